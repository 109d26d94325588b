# Runs "make check" and adds up what its programs report.

# report_tests TREE: one line for each program, the logs of those that failed, and the sum.
report_tests() {
    local closing='[0-9]+%: Checks: ([0-9]+), Failures: ([0-9]+), Errors: ([0-9]+)'
    local passed=0 failed=0 result log line n_checks n_failed
    while read -r result; do
        log=${result%.trs}.log
        n_checks=1 n_failed=0 line=passed # a script counts as one test
        if [[ $(grep -aEx "$closing" "$log" | tail -n 1) =~ $closing ]]; then
            line=${BASH_REMATCH[0]}
            n_checks=${BASH_REMATCH[1]}
            n_failed=$((BASH_REMATCH[2] + BASH_REMATCH[3]))
        fi
        passed=$((passed + n_checks - n_failed))
        echo "== $(basename "$log" .log)"
        if grep -qx ':test-result: PASS' "$result"; then
            echo "$line"
        else
            cat "$log"
            [[ $line != passed ]] || passed=$((passed - 1))
            failed=$((failed + (n_failed ? n_failed : 1))) # a crash may leave no count
        fi
    done < <(find "$root/build/$1" -name '*.trs' | sort)
    echo "$passed passed, $failed failed"
    ((passed > 0 && failed == 0))
}

# run_tests TREE [PROGRAM...]
run_tests() {
    local tree=$1 folder=$root/build/$1 all test name chosen=() names=() status=0
    need_packages "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
    build_with_tests "$tree"
    read -ra all < <(make_in "$tree" print-tests)
    for test in "${all[@]}"; do
        name=$(basename "$test" .sh)
        names+=("$name")
        [[ $# -gt 1 && " ${*:2} " != *" $name "* ]] || chosen+=("$test")
    done
    for name in "${@:2}"; do
        [[ " ${names[*]} " == *" $name "* ]] ||
            refuse "there is no test program \"$name\"; there are: ${names[*]}"
    done
    say "testing in build/$tree"
    find "$folder" -name '*.trs' -delete
    make_in "$tree" check TESTS="${chosen[*]}" </dev/null >"$folder/check.log" 2>&1 || status=$?
    report_tests "$tree"
    ((status == 0)) || die "\"make check\" failed; its log is $folder/check.log"
}

# run_races [PROGRAM...]: without one, it builds only what the tests of threads and ranks need.
run_races() {
    local suite modules=(source_random modulator_bpsk spreader_ds channel_awgn
        sink_{errors,bursts,file})
    export CK_EXCLUDE_TAGS=long TSAN_OPTIONS=halt_on_error=1
    if (($#)); then
        run_tests races "$@"
        return
    fi
    need_packages "${BUILD_PACKAGES[@]}" check
    notice_libraries races CHECK
    exclusively races configure_tree races
    modules=("${modules[@]/#/modules/}")
    exclusively races quietly "$root/build/races/make.log" "building the runner in build/races" \
        make_in races test-programs/{saving,rare} modules/linked "${modules[@]/%/.la}"
    for suite in resume merge network; do
        CK_RUN_SUITE=$suite "$root/build/races/test-programs/saving"
    done
    CK_RUN_SUITE=rare_runs "$root/build/races/test-programs/rare"
}
