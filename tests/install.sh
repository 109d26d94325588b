#!/bin/sh
# An installed linkloom runs, and a plugin builds against it with no help from this tree.
# "make check" runs this in the build tree and sets the variables that it reads.
set -eux
: "${srcdir:?}" "${bindir:?}" "${pkgconfigdir:?}" "${MAKE:?}" "${CC:?}" "${PKG_CONFIG:?}"
: "${libdir:?}" "${datadir:?}" "${mandir:?}"

sources=$(cd "$srcdir" && pwd)
built=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
staged=$scratch/staged

MAKEFLAGS='' $MAKE --silent install DESTDIR="$staged" >/dev/null
cd "$scratch"

unset LINKLOOM_PLUGIN_PATH
export LINKLOOM_SETTINGS=/dev/null
export PKG_CONFIG_PATH="$staged$pkgconfigdir" PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1
sdk=$($PKG_CONFIG --variable=sdkdir linkloom)
plugins=$($PKG_CONFIG --variable=plugindir linkloom)
includes=$($PKG_CONFIG --cflags linkloom)

# Leaves the columns up to bit_errors in the file $1.
count_errors() {
    counts=$1
    shift
    "$staged$bindir/linkloom" run "$sources/pipelines/bpsk-awgn.yaml" --set ebn0_db=4 \
        --csv results.csv "$@" && cut -d , -f 1-6 results.csv >"$counts"
}

count_errors shipped
grep -E ',[1-9][0-9]*$' shipped

# Every file of the SDK is installed.
diff -r -x .deps -x .libs -x .dirstamp -x '*.o' -x '*.lo' "$built/include/linkloom/sdk" "$sdk"

"$sources/tests/library/installed.sh"

# Once is enough: the builds that run only the quick tests leave these out.
if [ "${CK_EXCLUDE_TAGS-}" != long ]; then
    PATH=$staged$bindir:$PATH "$sources/tests/new_plugin.sh"
    # The schema, the man page, the completion and the manual.
    PATH=$staged$bindir:$PATH LD_LIBRARY_PATH=$staged$libdir \
        PYTHONPATH=$($PKG_CONFIG --variable=pythondir linkloom) OPENBLAS_NUM_THREADS=1 \
        INSTALLED_DATA=$staged$datadir INSTALLED_MAN=$staged$mandir MAKEFLAGS='' \
        /usr/bin/python3 -B -m unittest discover --verbose -s "$sources/tests/installed"
fi

# Without its channel the link is refused, so the last run can only use the one built here.
rm "$plugins/channel_awgn.so"
status=0
count_errors none || status=$?
test "$status" = 2

mkdir channels own
cp "$sources/plugins/channels/awgn.c" "$sources/plugins/channels/awgn_kernel.h" channels
# shellcheck disable=SC2086 # each holds several words
$CC -std=c11 -ffp-contract=off ${CFLAGS-} $includes -I. -shared -fPIC \
    -o own/awgn.so channels/awgn.c -lm
count_errors rebuilt --plugin-path own
cmp shipped rebuilt
