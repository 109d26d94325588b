"""usage: releases.py compare LIBRARY | releases.py freeze LIBRARY VERSION

Each folder of releases/ holds one release's frozen headers and the ABI of its library."""

import shutil
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import headers
import library

RELEASES = Path(__file__).resolve().parent / "releases"
BASELINE = "liblinkloom.abi"
FROZEN_SDK = ["alphabet", "check", "check_node", "code", "direct_sequence", "exit", "frozen",
              "iterations", "pairwise", "parity_check", "permutation", "polar_code", "quantizer",
              "radio", "refinement", "row", "siso", "stop", "trace", "trellis"]


def copy_todays_headers(folder: Path) -> None:
    shutil.copytree(library.ROOT / "core/include/linkloom", folder / "linkloom")
    (folder / "linkloom/sdk").mkdir()
    for name in FROZEN_SDK:
        home = "common" if (library.ROOT / f"common/{name}.h").exists() else "plugins/sdk"
        shutil.copy(library.ROOT / f"{home}/{name}.h", folder / "linkloom/sdk")


def describe(built: Path, folder: Path) -> ElementTree.Element:
    return library.describe(built, headers.compile_text(headers.includes_of(folder), folder, "-E",
                                                        "-P"))


def freeze(built: Path, today: Path, version: str) -> None:
    library.write(describe(built, today), today / BASELINE)
    shutil.rmtree(RELEASES / version, ignore_errors=True)
    shutil.copytree(today, RELEASES / version)
    print(f"wrote {RELEASES / version}")


def compare(built: Path, today: Path) -> bool:
    corpus = describe(built, today)
    verdicts = []
    for release in sorted(RELEASES.iterdir()):
        breaks = (headers.breaks_between(release, today) +
                  library.breaks_between(release / BASELINE, corpus))
        print(f"{release.name}: {'BROKEN' if breaks else 'compatible'}", *breaks, sep="\n")
        verdicts.append(not breaks)
    return bool(verdicts) and all(verdicts)


def main(command: str, built: str, version: str = "") -> int:
    with tempfile.TemporaryDirectory() as scratch:
        today = Path(scratch, "today")
        copy_todays_headers(today)
        if command == "freeze":
            freeze(Path(built), today, version)
        return 0 if compare(Path(built), today) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
