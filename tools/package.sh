# Makes the tarball, the Debian packages and the wheel from the last commit, and tries each way of
# installing with its sources deleted. All of it happens in a scratch folder, unless --system is given.

DEBS=(linkloom linkloom-mpi liblinkloom0 liblinkloom-dev python3-linkloom)

# in_sources LOG WHAT_IT_DOES COMMAND...
in_sources() {
    quietly "$products/$1.log" "$2" env --chdir "$scratch/sources" "${@:3}"
}

clone_sources() {
    git clone --quiet "file://$root" "$scratch/sources"
    in_sources autoreconf "running autoreconf in a clone" autoreconf --install
}

unpack_sources() {
    mkdir "$scratch/sources"
    tar -xf "$products"/linkloom-*.tar.gz -C "$scratch/sources" --strip-components 1
}

# make_tarball dist|distcheck
make_tarball() {
    clone_sources
    in_sources configure "configuring it" ./configure
    in_sources "$1" "make $1" CK_EXCLUDE_TAGS=long VERBOSE=1 make -j "$jobs" "$1" \
        DISTCHECK_CONFIGURE_FLAGS="$(configure_options "$usual_tree")"
    mv "$scratch"/sources/linkloom-*.tar.gz "$products"
    rm -rf "$scratch/sources"
}

# try_copy ROUTE PREFIX [VARIABLE=VALUE...]: what a new user does first.
try_copy() {
    local folder=$scratch/user-$1 pipelines
    local as_user=(env --chdir "$folder" -u LINKLOOM_PLUGIN_PATH LINKLOOM_SETTINGS=/dev/null
        "PATH=$2/bin:$PATH" "${@:3}")
    rm -rf "$scratch/sources"
    mkdir "$folder"
    pipelines=$("${as_user[@]}" linkloom --help | sed -n 's/^example pipelines: //p')
    [[ $pipelines == "$(realpath "$2")"/* ]] || die "$1: the help names no examples under $2"
    quietly "$products/$1-umts.log" "$1: the UMTS example" "${as_user[@]}" \
        linkloom run "$pipelines/umts-awgn.yaml" --threads "$jobs" --csv umts.csv
    # At 0 dB this code loses most frames, and at 1 dB about one in a thousand.
    awk -F , '$2 == 0 && $9 > 0.3 { n++ } $2 == 1 && $9 > 0 && $9 < 0.01 { n++ }
        END { exit n != 2 }' "$folder/umts.csv" || die "$1: see the rates in $products/$1-umts.log"
    quietly "$products/$1-plugins.log" "$1: a new plugin of every kind" "${as_user[@]}" \
        "$scratch/new_plugin.sh"
}

# install_sources ROUTE
install_sources() {
    local prefix=$scratch/$1
    in_sources "$1-configure" "$1: configuring" ./configure --prefix="$prefix"
    in_sources "$1-make" "$1: building" make -j "$jobs"
    in_sources "$1-install" "$1: installing into $prefix" make install
    try_copy "$1" "$prefix" "PKG_CONFIG_PATH=$prefix/lib/pkgconfig"
}

make_debs() {
    local version
    unpack_sources
    version=$(dpkg-parsechangelog --file "$scratch/sources/debian/changelog" --show-field Version)
    [[ -e $products/linkloom-$version.tar.gz ]] ||
        die "debian/changelog has the version $version, and configure.ac another"
    in_sources deb-build "deb: building the packages" \
        DEB_BUILD_OPTIONS="nocheck parallel=$jobs ${DEB_BUILD_OPTIONS:-}" \
        dpkg-buildpackage --build=binary --no-sign
    cp "$scratch"/*.deb "$products"
    quietly "$products/lintian.log" "deb: running lintian" \
        lintian --fail-on error,warning "$scratch"/*.changes
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# try_debs [--system]
try_debs() {
    local name files=() prefix=/usr variables=() libraries
    for name in "${DEBS[@]}"; do
        files+=("$products/$name"_*.deb)
    done
    if [[ $1 ]]; then
        say "deb: installing ${DEBS[*]} on this system, until this command ends"
        has_installed_debs=true
        logged "$products/deb-install.log" as_root apt-get install --yes --no-install-recommends \
            -o DPkg::Lock::Timeout=120 "${files[@]}"
    else
        printf '%s\0' "${files[@]}" | xargs -0 -I FILE dpkg-deb --extract FILE "$scratch/deb"
        prefix=$scratch/deb/usr
        libraries=$prefix/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
        variables=("LD_LIBRARY_PATH=$libraries" "PKG_CONFIG_PATH=$libraries/pkgconfig"
            "PYTHONPATH=$prefix/lib/python3/dist-packages")
    fi
    try_copy deb "$prefix" "${variables[@]}"
    try_python deb "$prefix" /usr/bin/python3 "$prefix/share/doc/linkloom" "${variables[@]}"
}

# try_python ROUTE PREFIX PYTHON MANUAL [VARIABLE=VALUE...]: after try_copy. The example study runs
# in Python, and then its components serve the command.
try_python() {
    local as_user=(env --chdir "$scratch/user-$1" -u LINKLOOM_PLUGIN_PATH -u LINKLOOM_LIBRARY
        -u LINKLOOM_PYTHON LINKLOOM_SETTINGS=/dev/null "PATH=$2/bin:$PATH" "${@:5}")
    quietly "$products/$1-study.log" "$1: the example study in Python" "${as_user[@]}" \
        "$3" -B "$4/examples/study.py"
    quietly "$products/$1-component.log" "$1: a Python file on the plugin path" "${as_user[@]}" \
        linkloom run "$4/pipelines/bpsk-awgn.yaml" --plugin-path "$4/examples" \
        --set channel=impulsive --set until.max_frames=64
}

# A git URL, a checkout and a wheel differ only in how pip comes by the sources, so one build will do.
# The environment takes setuptools and NumPy from Debian, and asks no index for anything.
try_pip() {
    local venv=$scratch/pip options=(--no-index --no-deps --no-cache-dir) prefix
    quietly "$products/pip-venv.log" "pip: making a virtual environment" \
        /usr/bin/python3 -m venv --system-site-packages --without-pip "$venv"
    quietly "$products/pip-wheel.log" "pip: building the wheel from the git URL" \
        env "JOBS=$jobs" "LINKLOOM_CONFIGURE=$(configure_options "$usual_tree")" \
        "$venv/bin/python" -m pip wheel --verbose --no-build-isolation "${options[@]}" \
        --wheel-dir "$products" "git+file://$root@$(git -C "$root" rev-parse HEAD)"
    quietly "$products/pip-install.log" "pip: installing it" \
        "$venv/bin/python" -m pip install --ignore-installed "${options[@]}" "$products"/*.whl
    try_copy pip "$venv" PYTHONPATH=
    prefix=("$venv"/lib/python*/site-packages/linkloom/prefix)
    try_python pip "$venv" python "${prefix[0]}/share/doc/linkloom" PYTHONPATH=
}

clean_up_packaging() {
    chmod -R u+w "$scratch" # distcheck leaves its sources read-only when it fails
    rm -rf "$scratch"
    if $has_installed_debs; then
        say "deb: removing ${DEBS[*]} from this system"
        logged "$products/deb-remove.log" as_root dpkg --purge "${DEBS[@]}"
    fi
}

# package [ROUTE...] [--system]
package() {
    local word routes='' system='' target=dist packages=("${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}")
    for word; do
        case $word in
        tarball | deb | clone | pip) routes+=" $word" ;;
        --system) system=$word ;;
        *) refuse "there is no route \"$word\"; there are: tarball deb clone pip" ;;
        esac
    done
    routes=${routes:-tarball deb clone pip}
    [[ -e $root/.git ]] || refuse "it packages the last commit, and $root is no Git checkout"
    if [[ $system && $(dpkg-query --list "${DEBS[@]}" 2>/dev/null) == *$'\n'?i\ * ]]; then
        refuse "linkloom's packages are installed, and --system would remove them"
    fi
    [[ $routes != *tarball* ]] || target=distcheck
    [[ $routes != *deb* ]] || packages+=("${DEB_PACKAGES[@]}")
    [[ $routes != *pip* ]] || packages+=("${PIP_PACKAGES[@]}")
    need_packages git "${packages[@]}"
    [[ ! $(git -C "$root" status --porcelain) ]] || say "changes that are not committed are left out"

    products=$root/build/package has_installed_debs=false
    rm -rf "$products"
    mkdir "$products"
    scratch=$(mktemp -d)
    trap clean_up_packaging EXIT
    install -m 755 <(git -C "$root" show HEAD:tests/new_plugin.sh) "$scratch/new_plugin.sh"
    [[ $routes != *tarball* && $routes != *deb* ]] || make_tarball "$target"
    if [[ $routes == *tarball* ]]; then
        unpack_sources
        install_sources tarball
    fi
    if [[ $routes == *deb* ]]; then
        make_debs
        try_debs "$system"
    fi
    if [[ $routes == *clone* ]]; then
        clone_sources
        install_sources clone
    fi
    [[ $routes != *pip* ]] || try_pip
    say "every copy works; the products and logs are in $products"
}
