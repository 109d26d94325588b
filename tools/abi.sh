# Compares the headers and the library with each release's snapshot, or adds a snapshot.

# check_abi [--freeze]
check_abi() {
    local frozen=$root/tests/frozen tree=$root/build/$usual_tree
    local library=$tree/lib/.libs/liblinkloom.so
    [[ $* == "" || $* == --freeze ]] || refuse "abi takes only --freeze, not \"$*\""
    need_packages "${BUILD_PACKAGES[@]}" abigail-tools python3
    exclusively "$usual_tree" make_tree "$usual_tree" lib/liblinkloom.la "the library"
    if (($#)); then
        python3 -B "$frozen/releases.py" freeze "$library" \
            "$(pkg-config --modversion "$tree/linkloom-uninstalled.pc")"
    else
        python3 -B "$frozen/releases.py" compare "$library"
        quietly "$tree/abi.log" "seeing that the comparisons find breaks" \
            python3 -B -m unittest discover -s "$frozen"
    fi
}
