"""Runs the installed manual's examples. docs/development.md says how a page marks its blocks."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from support import complaint_about, installed_folder, read_yaml

# Commands that need the checkout, root, a cluster or another simulator.
NOT_RUN = re.compile(r"^(\w+=\S* )*(\./dev|\.ci/run|autoreconf|dpkg-buildpackage"
                     r"|sudo|mpirun|aff3ct) (.*\\\n)*.*", re.MULTILINE)
NOT_CODE = {"", "text", "matlab"}
FILE_NAME = re.compile(r"(?:#|;|/\*|//) ([\w./-]+\.(?:yaml|ini|c|cpp|py))\b")
BLOCK = re.compile(r"^(?:<!-- (before|not run): (.*?) -->\n)?```(\w*)\n((?s:.*?))^```$",
                   re.MULTILINE)

# Stands before the program on the PATH, and ends each point of a run after one tile of frames,
# and "rare" after one population.
BRIEFLY = """#!/bin/sh
[ "$1" != run ] || set -- "$@" --set until.min_frames=0 --set until.max_frames=64
[ "$1" != rare ] || set -- "$@" --set rare.max_frames=1
exec {program} "$@"
"""


class Block(NamedTuple):
    line: int
    language: str
    text: str
    before: str

    def file_name(self) -> str:
        named = FILE_NAME.match(self.text)
        ending = "py" if self.language == "python" else self.language
        return named[1] if named else f"block-{self.line}.{ending}"


def pages() -> list[Path]:
    return sorted(installed_folder("manual").rglob("*.md"))


def blocks_of(page: Path) -> Iterator[Block]:
    text = page.read_text(encoding="utf-8")
    for found in BLOCK.finditer(text):
        mark, remark, language, body = found.groups("")
        if mark != "not run" and language not in NOT_CODE:
            yield Block(text.count("\n", 0, found.start(3)) + 1, language, body, remark)


def is_pipeline(block: Block) -> bool:
    return block.language == "yaml" and bool(re.search("^chain:", block.text, re.MULTILINE))


def command_that_tries(block: Block) -> str:
    name = block.file_name()
    compiler = "${CXX:-c++}" if block.language == "cpp" else "$CC -std=c11"
    if block.language == "yaml":
        return f"linkloom check {name}" if is_pipeline(block) else ""
    if block.language == "ini":
        return f"linkloom list source --settings {name}"
    if block.language == "python":
        return f"{shlex.quote(sys.executable)} -B {name}"
    if block.language == "octave":
        return f"octave-cli --norc --no-history {name}"
    if block.language not in ("c", "cpp"):
        raise ValueError(f"line {block.line}: no test knows the language {block.language}")
    if "main(" in block.text:
        return (f"{compiler} -Wall -Werror -o {name}.out {name} "
                f"$(pkg-config --cflags --libs linkloom) -lm; ./{name}.out")
    if "MODULE(" in block.text:
        return (f"mkdir {name}.d; {compiler} -Wall -Werror -shared -fPIC -o {name}.d/it.so {name} "
                f"$(pkg-config --cflags linkloom) -lm; linkloom check-plugin {name}.d/it.so")
    raise ValueError(f'line {block.line}: neither a program nor a plugin; mark it "not run"')


def script_of(blocks: list[Block]) -> str:
    """One shell for the page, so that a "cd" or an "export" lasts."""
    lines = ["set -e -o pipefail"]
    for block in blocks:
        lines += [f"echo '-- the block at line {block.line}'", block.before]
        if block.language == "sh":
            lines.append(NOT_RUN.sub("", block.text + " "))
        else:
            lines += [f"printf %s {shlex.quote(block.text)} >{block.file_name()}",
                      command_that_tries(block)]
    return "\n".join(lines)


def prose_of(page: Path) -> str:
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def test_the_blocks_of_each_page_run_in_order_in_an_empty_folder(self) -> None:
        shortcuts = Path(self.enterContext(tempfile.TemporaryDirectory()))
        program = shlex.quote(str(shutil.which("linkloom")))
        (shortcuts / "linkloom").write_text(BRIEFLY.format(program=program))
        (shortcuts / "linkloom").chmod(0o755)
        (shortcuts / "python3").symlink_to(sys.executable)
        variables = {**os.environ, "PATH": f"{shortcuts}:{os.environ['PATH']}",
                     "LINKLOOM": str(shortcuts / "linkloom"),  # for a plugin's Makefile
                     "PIPELINES": str(installed_folder("example pipelines")),
                     "LINKLOOM_GNUPLOT": ""}  # drawing is slow, so only the page on plots does
        self.assertGreater(sum(len(list(blocks_of(page))) for page in pages()), 20)
        for page in pages():
            with self.subTest(page.name), tempfile.TemporaryDirectory() as folder:
                shell = subprocess.run(
                    ["bash", "-c", script_of(list(blocks_of(page)))], cwd=folder,
                    env={**variables, "HOME": folder},
                    stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                    errors="replace")
                self.assertEqual(shell.returncode, 0, shell.stdout[-2000:])

    def test_the_pieces_of_pipelines_fit_the_schema(self) -> None:
        for page in pages():
            for block in blocks_of(page):
                if block.language == "yaml" and not is_pipeline(block):
                    piece = read_yaml(block.text)
                    keys = {"chain": piece} if isinstance(piece, list) else piece
                    with self.subTest(f"{page.name}:{block.line}"):
                        self.assertEqual(complaint_about({"chain": [{"sink": None}], **keys}), "")

    def test_relative_links_lead_to_a_file_and_its_heading(self) -> None:
        for page in pages():
            for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose_of(page)):
                with self.subTest(f"{page.name}: {path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))

    def test_the_readme_leads_to_every_page(self) -> None:
        manual = installed_folder("manual")
        linked = re.findall(r"\]\(docs/([^)#/]*)\)", prose_of(manual / "README.md"))
        self.assertEqual(set(linked), {page.name for page in manual.glob("docs/*.md")})
