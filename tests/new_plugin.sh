#!/bin/sh
# With the linkloom on PATH, a new plugin of every kind builds, passes its checks and runs, and so
# does one in C++. It needs nothing of the source tree. Arguments name the kinds, if not all.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset LINKLOOM_PLUGIN_PATH PKG_CONFIG_PATH MAKEFLAGS CFLAGS CXXFLAGS
export LINKLOOM_SETTINGS=/dev/null

fail() {
    echo "new_plugin.sh: $*" >&2
    exit 1
}

# quietly COMMAND...: its output is left in the file "log".
quietly() {
    "$@" >log 2>&1 || {
        cat log >&2
        fail "this failed in $PWD: $*"
    }
}

build() {
    quietly "${MAKE:-make}" CFLAGS='-O2 -Wall -Wextra -Werror' CXXFLAGS='-O2 -Wall -Werror' "$@"
}

run_example() {
    quietly linkloom run example.yaml --plugin-path . --threads 1 --set until.max_frames=64 \
        --csv results.csv --statistics statistics.csv "$@"
}

# The columns from Eb/N0 to bit_errors.
counts_of() {
    grep "^$1," results.csv | cut -d , -f 2-6
}

# assert_same_counts VARIANT VARIANT [OPTION...]
assert_same_counts() {
    ours=$1 theirs=$2
    shift 2
    run_example "$@"
    counts_of "$ours" | grep -qE ',[1-9][0-9]*$' || fail "$ours has no errors to compare"
    [ "$(counts_of "$ours")" = "$(counts_of "$theirs")" ] || fail "$ours differs from $theirs ($*)"
}

assert_short() {
    [ "$(wc -l <"$name.c")" -le "$1" ] || fail "$name.c has more than $1 lines"
}

# assert_caught EDIT: after this sed command it uses a symbol's own prior, and fails that check.
assert_caught() {
    sed -i "$1" "$name.c"
    build
    ! linkloom check-plugin "$name.so" --pipeline example.yaml >log 2>&1 || fail "$name passed"
    grep -q 'hands its prior back' log || fail "$name failed for another reason: $(cat log)"
}

# own_against TYPE VALUES: an option that compares a shipped type with the new one, set so.
own_against() {
    echo "--set=compare={$1: {$kind: $1}, $name: {$kind: {type: $name, $2}}}"
}

try_kind() {
    name=my-$kind
    quietly linkloom new-plugin "$kind" "$name"
    cd "$name"
    grep -q 'CHANGE HERE' "$name.c" || fail "$name.c marks no line to change"
    build
    quietly linkloom list "$(echo "$kind" | tr - _)" "$name" --plugin-path .
    build check
    case $kind in
    siso)
        assert_short 30
        for precision in float int16 int8; do
            assert_same_counts "$name" linear-log-map --set ebn0_db=0.25 \
                --set decoder.precision=$precision
        done
        ;;
    check-node)
        assert_short 40
        assert_same_counts "$name" min-sum --set ebn0_db=1 --set "compare={min-sum: \
            {decoder.check_node: min-sum}, $name: {decoder.check_node: {type: $name, height: 0}}}"
        ;;
    stop | frozen) assert_short 40 ;;
    channel) assert_short 60 ;;
    decoder) assert_same_counts "$name" viterbi "$(own_against viterbi 'limit: 1e6')" ;;
    combiner)
        assert_same_counts "$name" mrc "$(own_against mrc 'within_db: 100')"
        assert_same_counts "$name" selection "$(own_against selection 'within_db: 0')"
        ;;
    despreader)
        assert_same_counts "$name" rake --set source.users=1 --set iterate.passes=1
        assert_caught 's/continue;//'
        ;;
    demodulator)
        assert_same_counts "$name" psk "--set=compare={psk: {demodulator: {type: psk, llrs: \
            max-log}}, $name: {demodulator: $name}}"
        assert_caught 's/symbol, label, bit)/symbol, label, SIZE_MAX)/'
        ;;
    equalizer)
        assert_same_counts "$name" mmse --set 'channel.taps=[1]' --set ebn0_db=2
        assert_caught 's/neighbour != symbol && //'
        ;;
    esac
    cd ..
    echo "ok: $kind"
}

# It replaces the C file of a new sink, and uses each macro that C++ has its own form of.
try_cxx() {
    quietly linkloom new-plugin sink cxx
    cd cxx
    rm cxx.c
    cat >cxx.cpp <<'END'
#include <linkloom/plugin.h>

#include <numeric>
#include <string>

static ll_status configure(ll_config *config) {
    const ll_port *sent = config->host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    if (!sent) {
        return LL_BAD_INPUT;
    }
    const std::string name = ll_member(ll_member(config->parameters, "show"), "as")->text;
    config->host->statistic(config,
                            LL_STATISTIC_FORM(.name = name.c_str(), .trials = sent->length));
    return LL_OK;
}

static ll_status process(ll_worker *, const ll_work *work) {
    const auto *bits = static_cast<const uint8_t *>(work->inputs[0]->data);
    *work->statistics[0] = std::accumulate(bits, bits + work->inputs[0]->count, 0);
    return LL_OK;
}

static const ll_component sink = {
    .size = sizeof(ll_component), .kind = "sink", .type = "cxx", .summary = "Counts ones",
    .version = "1", .role = LL_ROLE_SINK,
    .parameters = LL_TABLE(LL_PARAMETER(
        .name = "show", .type = LL_GROUP, .preset = "{}",
        .members = LL_TABLE(LL_PARAMETER(
            .name = "as", .type = LL_CHOICE, .preset = "weight",
            .choices = LL_NAMES("ones", "weight"), .help = "The name.")),
        .help = "How to show the count.")),
    .configure = configure, .process = process};

LL_MODULE(&sink);
END
    build check
    run_example
    grep -qE 'weight,.*,0\.(49|50)' statistics.csv || fail "half of the bits should be ones"
    build install PLUGINDIR="$scratch/installed"
    quietly linkloom list sink cxx --plugin-path "$scratch/installed"
    cd ..
    echo "ok: C++"
}

[ $# -gt 0 ] || set -- source encoder interleaver modulator spreader channel estimator combiner \
    equalizer despreader demodulator decoder siso check-node stop frozen sink c++
for kind; do
    if [ "$kind" = c++ ]; then try_cxx; else try_kind; fi
done
