# Installs the Debian packages that a command lacks.

BUILD_PACKAGES=(gcc libc6-dev make autoconf automake libtool pkg-config
    libltdl-dev libyaml-dev libinih-dev libjansson-dev nettle-dev librandom123-dev libfftw3-dev)
PLOT_PACKAGES=(gnuplot-nox)
MPI_PACKAGES=(openmpi-bin libopenmpi-dev)
MANUAL_PACKAGES=(python3-jsonschema python3-yaml groff-base jq octave)
TEST_PACKAGES=(check g++ locales python3-numpy libpython3-dev "${MANUAL_PACKAGES[@]}"
    "${MPI_PACKAGES[@]}" "${PLOT_PACKAGES[@]}")
DEB_PACKAGES=(build-essential debhelper dh-python fakeroot lintian)
PIP_PACKAGES=(python3-venv python3-pip python3-setuptools python3-wheel)
ITPP_PACKAGES=(g++ libitpp-dev)
ARM_PACKAGES=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user)
ARM_LIBRARIES=({libltdl,libyaml,libinih,libjansson,nettle,libfftw3}-dev)

# exclusively LOCK COMMAND...: two calls of ./dev may start at once, as in "encode | decode". Each
# tree has a lock of its name, so different trees can be built side by side.
exclusively() {
    mkdir -p "$root/build"
    {
        if ! flock --nonblock 9; then
            say "waiting for another ./dev"
            flock 9
        fi
        "${@:2}" 9>&-
    } 9>"$root/build/$1.lock"
}

missing_packages() {
    local installed package
    # shellcheck disable=SC2016 # dpkg-query expands these
    local entry=' ${db:Status-Status}:${Package}' architecture=':${Architecture} '
    installed=$(dpkg-query --show --showformat "$entry$entry$architecture" "$@" 2>/dev/null) ||
        true # it fails on a package that it has never seen
    for package; do
        # A program of the package's name will do, wherever it came from.
        if [[ $installed != *" installed:$package "* ]] && ! type -P "$package" >/dev/null; then
            echo "$package"
        fi
    done
}

install_missing() {
    local missing as_root=() log=$root/build/apt.log
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    say "installing Debian packages: ${missing[*]}"
    if ((EUID != 0)); then
        as_root=(sudo)
        if ! type -P sudo >/dev/null || ! sudo true </dev/null; then
            die "that needs root; as root, run: apt-get update && apt-get install ${missing[*]}"
        fi
    fi
    # One unreachable source fails the update, though the others may have all that we need.
    "${as_root[@]}" apt-get update </dev/null >"$log" 2>&1 || say "apt-get update failed; going on"
    logged "$log" "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install --yes --no-install-recommends -o DPkg::Lock::Timeout=120 "${missing[@]}"
}

# Without dpkg we can't tell what is there, so each list is named once.
name_packages() {
    local named=$root/build/packages-named
    if ! grep -qsxF -- "$*" "$named"; then
        say "this system has no apt, so install its equivalents of these Debian packages: $*"
        echo "$*" >>"$named"
    fi
}

need_packages() {
    if type -P apt-get dpkg-query >/dev/null; then
        exclusively packages install_missing "$@"
    else
        exclusively packages name_packages "$@"
    fi
}
