"""Compares a library's ABI with a release's, through abidw and abidiff."""

import re
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from headers import FINAL, structs_in

ROOT = Path(__file__).resolve().parents[2]


def hide_private_parts(corpus: ElementTree.Element, public_structs: set[str]) -> None:
    """abidw's own options tell headers by their base names, which private headers share."""
    unstable_header = (ROOT / "core/include/unstable.h").read_text()
    unstable = re.findall(r"^\w[^(\n]*\b(ll_\w+)\(", unstable_header, re.M)
    for part in corpus:
        part[:] = [item for item in part if item.get("name") not in unstable]
    for struct in corpus.iter("class-decl"):
        if struct.get("name") not in public_structs:
            del struct[:]
            struct.attrib.pop("size-in-bits", None)
            struct.set("is-declaration-only", "yes")


def drop_unreached_types(corpus: ElementTree.Element) -> None:
    units = corpus.findall("abi-instr")
    reached: set[str | None] = {None}  # functions have no id
    n_reached = 0
    while len(reached) > n_reached:
        n_reached = len(reached)
        reached |= {part.get("type-id") for unit in units for item in unit
                    if item.get("id") in reached for part in item.iter()}
    for unit in units:
        unit[:] = [item for item in unit if item.get("id") in reached]
        if len(unit) == 0:
            corpus.remove(unit)


def describe(library: Path, public_text: str) -> ElementTree.Element:
    """Its public ABI, with no folder's name in it. `public_text` is the preprocessed headers."""
    corpus = ElementTree.fromstring(subprocess.check_output(
        ["abidw", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs", "--short-locs",
         "--no-architecture", "--no-elf-needed", "--drop-undefined-syms", "--type-id-style", "hash",
         "--exported-interfaces-only", library]))
    if corpus.find(".//data-member") is None:
        raise SystemExit(f"{library} has no debugging information; build it with -g")
    hide_private_parts(corpus, set(structs_in(public_text)))
    drop_unreached_types(corpus)
    return corpus


def drop_appended_members(release: ElementTree.Element, today: ElementTree.Element) -> None:
    """abidiff's own has_data_member_inserted_at would hide other changes to those structs too."""
    old_structs = {struct.get("name"): struct for struct in release.iter("class-decl")
                   if len(struct) and struct.get("name") not in FINAL}
    for struct in today.iter("class-decl"):
        old = old_structs.get(struct.get("name"))
        if old is not None and len(struct) > len(old):
            del struct[len(old):]
            struct.set("size-in-bits", old.attrib["size-in-bits"])


def write(corpus: ElementTree.Element, path: Path) -> None:
    ElementTree.indent(corpus)
    path.write_text(ElementTree.tostring(corpus, encoding="unicode") + "\n")


def breaks_between(baseline: Path, today: ElementTree.Element) -> list[str]:
    today = ElementTree.fromstring(ElementTree.tostring(today))
    drop_appended_members(ElementTree.parse(baseline).getroot(), today)
    with tempfile.TemporaryDirectory() as scratch:
        write(today, Path(scratch, "today.abi"))
        done = subprocess.run(["abidiff", "--no-default-suppression", "--no-added-syms", baseline,
                               f"{scratch}/today.abi"], text=True, capture_output=True, check=False)
    return [done.stdout + done.stderr] if done.returncode else []
