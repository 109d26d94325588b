# Builds the libFuzzer targets of tests/fuzz/ and runs them, one at a time.

FUZZ_PACKAGES=(clang-14 libclang-rt-14-dev)
# An input that is slow, or takes much memory, is a finding too.
FUZZ_LIMITS=(-timeout=10 -malloc_limit_mb=128 -rss_limit_mb=1536 -max_len=4096)

# fuzz_one TARGET SECONDS [OPTION...]: the corpus grows under build/, and the seeds stay as they are.
fuzz_one() {
    local folder=$root/build/fuzz material=$root/tests/fuzz
    local corpus=$root/build/corpus/$1 log=$folder/$1.log dictionary=$material/$1.dict
    local seeds=("$material/seeds/$1")
    [[ -e $dictionary ]] || dictionary=$material/data.dict
    [[ $1 != pipeline ]] || seeds+=("$root/pipelines")
    mkdir -p "$corpus"
    quietly "$log" "fuzzing $1 for $2 s" "$folder/fuzzers/$1" "${FUZZ_LIMITS[@]}" "${@:3}" \
        -max_total_time="$2" -dict="$dictionary" -artifact_prefix="$root/build/finding-$1-" \
        "$corpus" "${seeds[@]}"
    echo "$1: no finding; $(grep -a '^Done' "$log" | sed 's/^Done //')"
}

# fuzz [TARGET...] [--seconds N] [--seed N]
fuzz() {
    local seconds=600 seed=0 chosen=() all target
    while (($#)); do
        case $1 in
        --seconds | --seed)
            [[ ${2:-} =~ ^[1-9][0-9]{0,8}$ ]] || refuse "$1 takes a whole number from 1"
            printf -v "${1#--}" %s "$2"
            shift
            ;;
        -*) refuse "fuzz has no option \"$1\"; it takes --seconds N and --seed N" ;;
        *) chosen+=("$1") ;;
        esac
        shift
    done
    need_packages "${BUILD_PACKAGES[@]}" "${FUZZ_PACKAGES[@]}"
    exclusively fuzz configure_tree fuzz
    read -ra all < <(make_in fuzz print-fuzzers | sed 's|fuzzers/||g')
    for target in "${chosen[@]}"; do
        [[ " ${all[*]} " == *" $target "* ]] ||
            refuse "there is no fuzz target \"$target\"; there are: ${all[*]}"
    done
    exclusively fuzz make_tree fuzz fuzz-products "the fuzz targets"
    ((${#chosen[@]})) || chosen=("${all[@]}")
    for target in "${chosen[@]}"; do
        fuzz_one "$target" "$seconds" -seed="$seed"
    done
}
