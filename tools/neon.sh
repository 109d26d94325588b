# Checks the NEON kernels on another CPU, with Debian's cross compiler and qemu-user.

require_every_operation_tested() {
    local list=tests/vector/primitives_kernel.h name
    while read -r name; do
        grep -qw "$name" "$root/$list" || die "the vector layer's $name is missing from $list"
    done < <(sed -nE 's/^#define (v[a-z][0-9]+_[a-z0-9_]+) .*/\1/p' "$root/common/vector/names.h")
}

check_neon_primitives() {
    local program=$root/build/neon-primitives folder=$root/build/neon-include
    require_every_operation_tested
    need_packages "${ARM_PACKAGES[@]}"
    mkdir -p "$folder/linkloom"
    ln -sfn "$root/common" "$folder/linkloom/sdk"
    quietly "$program.log" "building the vector layer for Arm" \
        aarch64-linux-gnu-gcc -std=c11 -O2 -ffp-contract=off -Wall -Wextra -Wconversion -Werror \
        -I"$root/core/include" -I"$folder" -I"$root/tests" -static \
        -o "$program" "$root/tests/vector/primitives.c" -lm
    qemu-aarch64 "$program" neon
}

# Installing them would bring the machine's own C library to the version of Arm's. So they are only
# unpacked, with lists of their own. The cross compiler has its own C library.
unpack_arm_libraries() {
    local state=$root/build/arm-packages package
    local apt=(apt-get -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
        -o Debug::NoLocking=true -o "APT::Sandbox::User=$(id -un)")
    [[ ! -e $arm_root/packages || $(<"$arm_root/packages") != "${ARM_LIBRARIES[*]}" ]] || return 0
    type -P apt-get >/dev/null || die "the libraries for Arm come from Debian, so this needs apt"
    say "unpacking Debian's libraries for Arm in build/arm-root"
    rm -rf "$state" "$arm_root"
    mkdir -p "$state/lists/partial" "$state/archives/partial" "$arm_root"
    touch "$state/status"
    logged "$state/log" "${apt[@]}" update
    logged "$state/log" "${apt[@]}" install --download-only --yes --no-install-recommends \
        "${ARM_LIBRARIES[@]}"
    for package in "$state"/archives/{lib,nettle}*.deb; do
        [[ $package =~ /lib(c6|c-|gcc|crypt) ]] || dpkg-deb --extract "$package" "$arm_root"
    done
    rm -rf "$state"
    echo "${ARM_LIBRARIES[*]}" >"$arm_root/packages"
}

# linkloom_on ISA ARGUMENT...: "native" is this machine's own program, and others are Arm's.
linkloom_on() {
    local arm=$root/build/arm
    if [[ $1 == native ]]; then
        "$root/build/$usual_tree/bin/linkloom" "${@:2}"
    else
        LINKLOOM_ISA=$1 qemu-aarch64 -L /usr/aarch64-linux-gnu \
            -E LD_LIBRARY_PATH="$arm/lib/.libs:$arm_libraries" \
            "$arm/bin/.libs/linkloom" "${@:2}"
    fi
}

# count_on ISA PIPELINE FILE: the counts without the times, and all statistics.
count_on() {
    logged "$3.log" linkloom_on "$1" run "$2" --settings /dev/null --threads "$jobs" \
        --csv "$3.csv" --statistics "$3.statistics"
    # Commas in a quoted name would shift the columns.
    awk -F '"' '{ for (i = 2; i <= NF; i += 2) gsub(",", ";", $i); print }' "$3.csv" |
        cut -d , -f 1,4-7,14 | cat - "$3.statistics" >"$3"
}

check_neon_links() {
    local folder=$root/build/arm/counts pipeline name isa others
    need_packages "${BUILD_PACKAGES[@]}" "${ARM_PACKAGES[@]}"
    exclusively packages unpack_arm_libraries
    build "$usual_tree"
    build arm
    mkdir -p "$folder"
    for pipeline in "$root"/tests/vector/{portable,with-libm}/*.yaml; do
        name=$(basename "$pipeline" .yaml) others=(c)
        [[ $pipeline != */portable/* ]] || others+=(native)
        count_on neon "$pipeline" "$folder/$name.neon"
        for isa in "${others[@]}"; do
            count_on "$isa" "$pipeline" "$folder/$name.$isa"
            diff "$folder/$name.neon" "$folder/$name.$isa" || die "$name: neon and $isa differ"
            echo "$name: neon gives the $(($(wc -l <"$folder/$name.neon.csv") - 1)) results of $isa"
        done
    done
}

# check_neon [PART...]
check_neon() {
    local part
    (($#)) || set -- primitives links
    for part; do
        [[ $part =~ ^(primitives|links)$ ]] ||
            refuse "neon has no part \"$part\"; there are: primitives links"
    done
    for part; do
        case $part in
        primitives) check_neon_primitives ;;
        links) check_neon_links ;;
        esac
    done
}
