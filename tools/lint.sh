# Format, static analysis and compiler warnings. Paths here are relative to the checkout.

clang_format=${CLANG_FORMAT:-clang-format-14}
clang_tidy=${CLANG_TIDY:-clang-tidy-14}

# <immintrin.h> alone costs clang-tidy more than most files do, and a kernel's text is the same for
# every instruction set. So only this file is read with them all, which covers the vector layer.
FILE_WITH_EVERY_ISA=plugins/channels/awgn.c
# The steps that the analyzer spends on one function; its own limit is 225000.
ANALYZER_NODES=10000

project_files() {
    find "$@" \( -path ./build -o -path ./build-aux -o -path ./.git \
        -o -path ./tests/frozen/releases \) -prune -o -type f \
        \( -name '*.[ch]' -o -name '*.cpp' -o -name '*.py' -o -name '*.sh' -o -name dev \
        -o -path '*.ci/run' \) -print | sed 's|^\./||' | sort
}

# A header is analysed as part of a source that includes it, or alone if none does.
includer_of() {
    local pending=("$1") seen=" " header folder includer
    while ((${#pending[@]})); do
        header=${pending[0]} pending=("${pending[@]:1}")
        folder=${header%/*}
        while read -r includer; do
            if [[ $includer != *.h ]]; then
                echo "$includer"
                return
            fi
            [[ $seen == *" $includer "* ]] || pending+=("$includer")
            seen+="$includer "
        done < <(grep -rlE --include='*.[ch]' --include='*.cpp' \
            "^#.*(${folder##*/}/|\")${header##*/}[\">]" "${header%%/*}" common core plugins tests templates)
    done
    echo "$1"
}

# tidy_one FILE: runs in a shell of its own, under xargs.
tidy_one() {
    local flags
    if [[ $1 == *.cpp ]]; then
        flags=(-std=c++17 -Wall -Wextra -Wpedantic -Wshadow -Wconversion)
    else
        # The C flags name folders from the build tree.
        read -ra flags <<<"-working-directory=$PWD/build/strict $c_flags"
        [[ $1 != tests/* ]] || read -ra flags <<<"${flags[*]} $test_flags"
        [[ $1 != *.h ]] || flags+=(-xc -Wno-unused-function)
        [[ $1 == "$FILE_WITH_EVERY_ISA" ]] || flags+=(-DLL_ISAS=0)
    fi
    "$clang_tidy" --quiet "$PWD/$1" -- "${flags[@]}" -Wno-error -fno-caret-diagnostics \
        -Xclang -analyzer-config -Xclang "max-nodes=$ANALYZER_NODES" \
        >"build/lint/${1//\//-}.log" 2>&1
}

tidy() {
    local file sources=() c_flags test_flags status=0
    for file; do
        case $file in
        common/vector/* | common/each_isa.h) sources+=("$FILE_WITH_EVERY_ISA") ;;
        *.h) sources+=("$(includer_of "$file")") ;;
        *) sources+=("$file") ;;
        esac
    done
    c_flags=$(make_in strict print-flags)
    test_flags=$(make_in strict print-test-flags)
    rm -rf build/lint
    mkdir build/lint
    (
        export -f tidy_one
        export c_flags test_flags clang_tidy FILE_WITH_EVERY_ISA ANALYZER_NODES
        # shellcheck disable=SC2016 # the inner shell expands it
        printf '%s\n' "${sources[@]}" | sort -u | xargs -P "$jobs" -n 1 bash -c 'tidy_one "$1"' -
    ) || status=1
    # A finding in a header comes once from each file that includes it.
    cat build/lint/*.log | { grep -E '(error|warning): ' || true; } |
        sed -E "s#^($root/)?(build/strict/)?(\.\./\.\./)?##; s#^include/common/linkloom/sdk#common#; s#^include/linkloom/sdk#plugins/sdk#" |
        sed 's/,-warnings-as-errors//' | awk '!seen[$0]++'
    ((status == 0)) || say "the logs in $root/build/lint show the path to each finding"
    return "$status"
}

# The files of tools/ share their variables, so they are read through ./dev, which sources them.
check_scripts() {
    printf '%s\n' "$@" | sed 's|^tools/.*|dev|' | sort -u | xargs shellcheck --check-sourced
}

# lint_with NAME PATTERN COMMAND...: gives the command those of `files` that match.
lint_with() {
    local matching
    mapfile -t matching < <(printf '%s\n' "${files[@]}" | grep -E "$2")
    ((${#matching[@]})) || return 0
    say "$1: ${#matching[@]} file(s)"
    "${@:3}" "${matching[@]}" || complaints+=("$1")
}

lint() {
    local c_code='\.([ch]|cpp)$' scripts='\.sh$|^dev$|^\.ci/run$' python='\.py$'
    local path paths=() files complaints=() packages=("${BUILD_PACKAGES[@]}" check python3 shellcheck)
    for path; do
        [[ -e $path ]] || refuse "there is no file \"$path\""
        paths+=("./$(realpath --relative-to="$root" -- "$path")")
    done
    cd "$root" || exit
    mapfile -t files < <(project_files "${paths[@]:-.}")
    ((${#files[@]})) || refuse "there is no C, C++, shell or Python code in: $*"

    [[ ${CLANG_FORMAT:-} ]] || packages+=("$clang_format")
    [[ ${CLANG_TIDY:-} ]] || packages+=("$clang_tidy")
    [[ "${files[*]} " != *".cpp "* ]] || packages+=("${ITPP_PACKAGES[@]}")
    [[ "${files[*]}" != */mpi/* ]] || packages+=("${MPI_PACKAGES[@]}")
    [[ "${files[*]} " != *".py "* ]] || packages+=(flake8 mypy)
    need_packages "${packages[@]}"
    if (($#)); then
        build strict
    else
        build_with_tests strict
    fi

    say "the order of the layers"
    python3 tools/layers.py . build/strict || complaints+=(layers)
    (($#)) || quietly build/layers.log "seeing that this check finds faults" \
        python3 -B -m unittest discover -s tests/tools
    lint_with clang-format "$c_code" "$clang_format" --dry-run --Werror
    lint_with clang-tidy "$c_code" tidy
    lint_with shellcheck "$scripts" check_scripts
    lint_with flake8 "$python" flake8 --max-line-length 100
    lint_with mypy '^(bench|python|tools)/.*\.py$' mypy --strict --no-error-summary \
        --cache-dir build/mypy
    ((${#complaints[@]} == 0)) || die "findings from: ${complaints[*]}"
    say "no findings"
}
