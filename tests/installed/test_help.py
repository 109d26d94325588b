"""The man page, the completion and the reference say what the program says."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import SOURCES, installed_folder, linkloom, output_of

DATA = Path(os.environ["INSTALLED_DATA"])
PAGE = Path(os.environ["INSTALLED_MAN"], "man1/linkloom.1")


def commands() -> list[str]:
    return re.findall(r"^  ([a-z]\S*) ", linkloom("--help"), re.MULTILINE)


def options_in(text: str) -> set[str]:
    return set(re.findall(r"^ +(--[a-z0-9-]+)", text, re.MULTILINE))


def completions(line: str, folder: str = ".") -> set[str]:
    """Of the last word. Like Bash, it makes a word of each "="."""
    words = ["linkloom", *re.sub(" $", " \0", line.replace("=", " = ")).split()]
    script = """cd "$1"; source "$2"; COMP_WORDS=("${@:3}"); COMP_CWORD=$(($# - 3))
        _linkloom; printf '%s\\n' "${COMPREPLY[@]}" """
    file = str(DATA / "bash-completion/completions/linkloom")
    return set(output_of("bash", "-c", script, "-", folder, file,
                         *(word.strip("\0") for word in words)).split())


class ManPage(unittest.TestCase):
    def test_it_has_each_command_with_its_options_and_renders_without_a_warning(self) -> None:
        groff = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n", PAGE],
                               check=True, capture_output=True, text=True)
        self.assertEqual(groff.stderr, "")
        common, *parts = re.split(r"^   linkloom ", groff.stdout, flags=re.MULTILINE)
        sections = {part.split()[0]: part for part in parts}
        self.assertEqual(list(sections), commands())
        for command, section in sections.items():
            self.assertEqual(options_in(common + section), options_in(linkloom(command, "--help")))

    def test_it_names_every_variable_that_the_help_does(self) -> None:
        self.assertEqual(set(re.findall(r"LINKLOOM_\w+", PAGE.read_text())),
                         set(re.findall(r"LINKLOOM_\w+", linkloom("--help"))))


class Completion(unittest.TestCase):
    def test_it_offers_the_commands_and_the_options_of_each(self) -> None:
        self.assertEqual(completions("p"), {"plot"})
        self.assertEqual(completions(" "), set(commands()))
        self.assertEqual(completions("run x.yaml --quiet --sh"), {"--shard"})
        self.assertEqual(completions("check --sh"), set())
        self.assertEqual(completions("exit -"), options_in(linkloom("exit", "--help")))

    def test_it_offers_kinds_types_and_parameters(self) -> None:
        self.assertEqual(completions("list de"),
                         {"decoder", "deinterleaver", "demodulator", "descrambler", "despreader"})
        self.assertEqual(completions("new-plugin de"), {"decoder", "demodulator", "despreader"})
        self.assertEqual(completions("list channel r"), {"rayleigh", "rice"})
        self.assertEqual(completions("list channel rice "), set())
        self.assertEqual(completions("run x.yaml --set sour"), {"source"})
        self.assertEqual(completions("run --set seed=2 --set source.b"), {"source.bits="})
        self.assertEqual(completions("encode --format=b"), {"binary"})

    def test_it_offers_the_files_that_fit(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "saved").mkdir()
            for name in "a.yaml", "b.csv":
                Path(folder, name).touch()
            self.assertEqual(completions("run --threads 2 ", folder), {"saved", "a.yaml"})
            self.assertEqual(completions("run a.yaml --out ", folder), {"saved"})
            self.assertEqual(completions("run a.yaml --csv b", folder), {"b.csv"})
            self.assertEqual(completions("plot saved ", folder), {"saved", "b.csv"})
            self.assertEqual(completions("run a.yaml --threads ", folder), set())


class Reference(unittest.TestCase):
    def test_it_is_what_the_parameter_tables_give(self) -> None:
        page = installed_folder("manual") / "docs/components.md"
        fresh = output_of(sys.executable, "-B", str(SOURCES / "tools/components.py"), "linkloom")
        self.assertEqual(page.read_text(encoding="utf-8"), fresh, 'run "./dev components"')
