#!/bin/sh
# The installed library: its symbols, the examples in C, and the Python module.
# tests/install.sh runs this once pkg-config finds its installed copy.
set -eux
: "${CC:?}" "${PKG_CONFIG:?}"
tests=$(cd "$(dirname "$0")" && pwd)
mkdir library
cd library

bindir=$($PKG_CONFIG --variable=bindir linkloom)
docdir=$($PKG_CONFIG --variable=docdir linkloom)
libdir=$($PKG_CONFIG --variable=libdir linkloom)
includedir=$($PKG_CONFIG --variable=includedir linkloom)

# The library exports the functions that its headers declare, those that it lends to linkloom's own
# programs, and nothing else.
for header in "$includedir"/linkloom/*.h "$tests/../../core/include/unstable.h"; do
    $CC -E -P -I"$includedir" "$header"
done >headers
sed -nE '/^(static|typedef)/d; s/^[a-z_][^(]*[ *](ll_[a-z0-9_]+)\(.*/\1/p' headers | sort -u >declared
grep -x ll_run declared
nm -D --defined-only "$libdir/liblinkloom.so" | awk '{print $3}' | sort >exported
diff declared exported

# Neither it nor a plugin has the means to print, to exit, or to change the state of the process.
# The exceptions are for the child processes of ll_check_plugin.
{
    nm -D --undefined-only "$libdir/liblinkloom.so" | grep -Evw '_exit|(__sysv_)?signal|sigaction|stdout'
    nm -D --undefined-only "$libdir"/linkloom/*.so
} | awk '{sub(/@.*/, "", $2); print $2}' | sort -u >imported
grep -x pthread_create imported
if grep -Ex '(__)?(std(in|out|err)|v?printf|puts|putchar|perror|_?exit|(sysv_)?signal|sigaction|setlocale|setenv|chdir|s?rand)(_chk)?' imported; then
    exit 1
fi

flags=$($PKG_CONFIG --cflags --libs linkloom)
for example in codec component run; do
    # shellcheck disable=SC2086 # each holds several words
    $CC -std=c11 -Wall -Wextra ${CFLAGS-} "$docdir/examples/$example.c" $flags \
        -Wl,-rpath,"$libdir" -o "$example"
done

./codec | grep -Fx '128 bits sent as 396, and decoded as "through the loom"'

# Of 64000 samples, four standard errors are 1.6% of the gain's power and 2.3% of the noise's.
./component | tr -d , >powers
awk 'function near(a, b, share) { return a > b * (1 - share) && a < b * (1 + share) }
    near($6, 1, 0.016) && near($9, 0.5 * 10 ^ (-$2 / 10), 0.023) { n++ } END { exit n != 2 }' powers

echo 'chain: [source: {bits: 100}, modulator: bpsk, channel: awgn]' >link.yaml
./run link.yaml 'ebn0_db=[4, 6]' | awk '{print $5 "," $7}' >from-example
"$bindir/linkloom" run link.yaml --set 'ebn0_db=[4, 6]' --quiet --csv - |
    awk -F , 'NR > 1 {print $5 "," $4}' | cmp - from-example

# Ctrl-C, once it has shown progress, ends a run that would take days.
./run link.yaml ebn0_db=20 until.max_frames=1e13 until.seconds=60 >counts 2>progress &
until [ -s progress ]; do sleep 0.02; done
kill -INT $!
status=0
wait $! || status=$?
test "$status" = 130
grep -E ': 0 of [0-9]+ frames lost.*unfinished' counts

# Python cannot load a library that was built with a sanitizer.
case ${CFLAGS-} in *-fsanitize*) exit ;; esac
PATH=$bindir:$PATH PYTHONPATH=$($PKG_CONFIG --variable=pythondir linkloom) \
    libdir=$libdir includedir=$includedir OPENBLAS_NUM_THREADS=1 \
    /usr/bin/python3 -B -m unittest discover --buffer -s "$tests/../python"
