# Keeps the trees under build/ configured and built.

# A newer compiler's warning must not stop a user.
usual_tree=release
[[ ${CI:-} != true ]] || usual_tree=strict

arm_root=$root/build/arm-root
arm_libraries=$arm_root/usr/lib/aarch64-linux-gnu

configure_options() {
    local sanitizers="-fsanitize=address,undefined -fno-sanitize-recover=all"
    case $1 in
    strict) echo --enable-werror ;;
    sanitized) echo "CFLAGS=-O1 -g1 -fno-omit-frame-pointer $sanitizers" ;;
    races) printf '%s\n' CPPFLAGS=-DLL_ISAS=0 "CFLAGS=-O1 -g1 -fsanitize=thread" ;;
    fuzz)
        printf '%s\n' CC=clang-14 CPPFLAGS=-DLL_ISAS=0 \
            "CFLAGS=-O0 -g1 -fsanitize=fuzzer-no-link $sanitizers"
        ;;
    emulated) printf '%s\n' --enable-emulated-avx512 CFLAGS=-O1 ;;
    arm)
        printf '%s\n' --host=aarch64-linux-gnu --without-mpi CC=aarch64-linux-gnu-gcc CFLAGS=-O2 \
            "CPPFLAGS=-isystem $arm_root/usr/include" \
            "LDFLAGS=-L$arm_libraries -Wl,-rpath-link,$arm_libraries" \
            "PKG_CONFIG_LIBDIR=$arm_libraries/pkgconfig"
        ;;
    esac
}

check_checkout() {
    if [[ $root == *[[:space:]\"\#\$\&\'\`\\:\;\(\)]* ]]; then
        die "Libtool cannot build in \"$root\": move it to a path without spaces or shell symbols"
    fi
    if [[ -e $root/config.status ]]; then
        die "$root is configured in place; run \"make distclean\" there to use ./dev"
    fi
}

# Make would do this too, but not once a fragment that it knew is gone.
generate_configure() {
    local stamp=$root/build/generated
    if [[ ! -e $stamp || ! -e $root/configure || ! -e $root/Makefile.in || ! -d $root/build-aux ||
        $(find "$root" -mindepth 1 \( -name build -o -name .git \) -prune -o \
            \( -name '*.am' -o -name configure.ac \) -newer "$stamp" -print -quit) ]]; then
        quietly "$root/build/autoreconf.log" "running autoreconf" autoreconf --install "$root"
        touch "$stamp"
    fi
}

configure_tree() {
    local tree=$root/build/$1 options settings
    check_checkout
    exclusively generated generate_configure
    mapfile -t options < <(configure_options "$1")
    # Make doesn't rebuild for other flags, so a tree that had others starts again.
    settings="$root ${options[*]} ${CC:-} ${CPPFLAGS:-} ${CFLAGS:-} ${LDFLAGS:-}"
    if [[ ! -e $tree/settings || $(<"$tree/settings") != "$settings" ]]; then
        rm -rf "$tree"
        mkdir "$tree"
        echo "$settings" >"$tree/settings"
    fi
    if [[ ! -e $tree/Makefile || $root/build/generated -nt $tree/configure.log ]]; then
        rm -f "$tree/Makefile"
        quietly "$tree/configure.log" "configuring build/$1" \
            env --chdir "$tree" ../../configure "${options[@]}"
    fi
}

make_in() {
    make --no-print-directory -C "$root/build/$1" -j "$jobs" "${@:2}"
}

# make_tree TREE TARGET WHAT_IT_IS
make_tree() {
    configure_tree "$1"
    if ! make_in "$1" --question "$2" </dev/null >/dev/null 2>&1; then
        quietly "$root/build/$1/make.log" "building $3 in build/$1" make_in "$1" "$2"
    fi
}

build() {
    exclusively "$1" make_tree "$1" products linkloom
}

# notice_libraries TREE NAME...: they may have been installed since the tree was configured.
notice_libraries() {
    local makefile=$root/build/$1/Makefile name
    for name in "${@:2}"; do
        grep -qs "^${name}_LIBS = ." "$makefile" || rm -f "$makefile"
    done
}

build_with_tests() {
    notice_libraries "$1" CHECK MPI
    build "$1"
    exclusively "$1" make_tree "$1" test-products "the tests"
}
