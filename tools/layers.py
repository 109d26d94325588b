"""Checks that includes and calls in core/ follow the order of the layers, and form no circle.

usage: layers.py SOURCES BUILD
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

# Each folder may use only those before it. docs/architecture.md has the picture.
ORDER = [
    "core/include", "common",
    "core/host/base", "core/host/random", "core/host/document", "core/host/loader",
    "core/host/pipeline", "core/host/wiring", "core/host/executor", "core/host/direct",
    "core/study/statistics", "core/study/counts", "core/study/search", "core/study/results",
    "core/study/estimates", "core/study/threads", "core/study/analysis", "core/study/saving",
    "core/study/cluster", "core/study/rare", "core/study",
    "core/present/text", "core/present/schema", "core/present/plots", "core/present/report",
    "core/conformance", "core/cli", "core/mpi", "plugins",
]
# The host starts no thread or process, and writes no file.
BARRED_FROM_HOST = re.compile(
    r"pthread_create|v?fork|posix_spawnp?|exec[lv]p?e?|system|popen|"
    r"fwrite|write|creat|mkdir|rename|unlink|remove|truncate")

Use = tuple[str, str, str]  # a file, the file that it uses, and how


def rank_of(path: str) -> int:
    folder = "plugins" if path.startswith("plugins/") else str(Path(path).parent)
    for base in ["core/include", "common"]:
        folder = base if folder.startswith(base) else folder
    if folder not in ORDER:
        sys.exit(f"{path}: error: its folder has no place in ORDER, in tools/layers.py")
    return ORDER.index(folder)


def includes_in(sources: Path) -> Iterator[Use]:
    roots = ["core/", "core/include/", "plugins/"]
    for file in sorted(path for top in ["common", "core", "plugins"]
                       for path in (sources / top).rglob("*.[ch]")):
        for name in re.findall(r'^#\s*(?:include|define LL_KERNELS) ["<](.*?)[">]',
                               file.read_text(encoding="utf-8"), re.MULTILINE):
            places = [root + name for root in roots] + [
                name.replace("linkloom/sdk", folder) for folder in ["common", "plugins/sdk"]]
            for place in places:
                if (sources / place).is_file():
                    yield str(file.relative_to(sources)), place, f"includes {name}"


def symbols_in(sources: Path, build: Path) -> Iterator[tuple[str, str, str]]:
    """The source file, nm's letter and the name, for the objects of the library and the program."""
    for file in sorted((build / "core").rglob("*.o")):
        source = re.sub(r"\.libs/|\w+-", "", str(file.relative_to(build).with_suffix(".c")))
        is_ours = re.match(r"lib_|bin_linkloom-", file.name)
        if is_ours and (sources / source).is_file():
            listing = subprocess.run(["nm", "--extern-only", "--portability", file], check=True,
                                     capture_output=True, text=True).stdout
            for line in listing.splitlines():
                yield source, line.split()[1], line.split()[0]


def faults_in(includes: list[Use], symbols: list[tuple[str, str, str]]) -> Iterator[str]:
    home_of = {name: file for file, letter, name in symbols if letter != "U"}
    calls = [(file, home_of[name], f"calls {name}") for file, letter, name in symbols
             if letter == "U" and name in home_of]
    for file, used, how in includes + calls:
        is_private = file.startswith("plugins/") and re.match("core/(?!include/linkloom/)", used)
        if rank_of(used) > rank_of(file) or is_private:
            yield f"{file}: error: it {how}, against the order of the layers"
    for file, letter, name in symbols:
        if letter == "U" and file.startswith("core/host/") and BARRED_FROM_HOST.fullmatch(name):
            yield f"{file}: error: it calls {name}, which the host must not"
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for file, used, _ in calls:
        sorter.add(file, used)
    try:
        sorter.prepare()
    except graphlib.CycleError as circle:
        yield "error: these call one another in a circle: " + ", ".join(circle.args[1][1:])


def main() -> None:
    sources, build = map(Path, sys.argv[1:])
    symbols = list(symbols_in(sources, build))
    if not symbols:
        sys.exit(f"error: {build} holds no objects of core/")
    faults = sorted(set(faults_in(list(includes_in(sources)), symbols)))
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
