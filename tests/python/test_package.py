"""The package finds its library, and its declarations are those of the headers."""
import ctypes
import os
import runpy
import shlex
import subprocess
import unittest
from pathlib import Path

import numpy as np

import linkloom
from linkloom import _linkloom_h, _plugin_h
from support import UNCODED

SOURCES = Path(__file__).resolve().parents[2]


class Finding(unittest.TestCase):
    def test_the_module_has_loaded_the_library_that_was_installed_with_it(self) -> None:
        linkloom.encode(UNCODED, np.zeros(100))
        loaded = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()
                  if "/liblinkloom.so" in line}
        self.assertEqual({Path(path).parent for path in loaded},
                         {Path(os.environ["libdir"]).resolve()})

    def test_the_module_of_a_checkout_finds_the_library_of_its_build(self) -> None:
        copy = Path("checkout/python/linkloom/_location.py")
        built = Path("checkout/build/release/lib")
        for folder in (copy.parent, built):
            folder.mkdir(parents=True)
        (built / ".libs").symlink_to(os.environ["libdir"])
        copy.write_bytes((SOURCES / "python/linkloom/_location.py").read_bytes())
        found = runpy.run_path(str(copy))["library_path"]()
        self.assertEqual(Path(found).parent, built.resolve() / ".libs")

    def test_every_file_of_the_package_is_installed(self) -> None:
        def files_in(folder: Path) -> set[Path]:
            return {file.relative_to(folder) for file in folder.rglob("*")
                    if file.suffix in (".py", ".typed")}

        self.assertEqual(files_in(Path(linkloom.__file__).parent),
                         files_in(SOURCES / "python/linkloom"))


class Declarations(unittest.TestCase):
    def test_members_and_constants_are_those_of_the_headers(self) -> None:
        headers = ["linkloom/plots.h", "linkloom/sdk/alphabet.h", "linkloom/sdk/permutation.h",
                   "linkloom/rare.h", "linkloom/sdk/radio.h", "linkloom/sdk/row.h",
                   str(SOURCES / "core/include/unstable.h")]
        facts = []
        for name, value in {**vars(_plugin_h), **vars(_linkloom_h)}.items():
            if isinstance(value, int) and name.isupper():
                facts.append(f"LL_{name} == {value}")
            if isinstance(value, type) and issubclass(value, ctypes.Structure):
                for member, _ in getattr(value, "_fields_", ()):
                    field = getattr(value, member)
                    facts += [f"offsetof({name}, {member}) == {field.offset}",
                              f"sizeof((({name} *)0)->{member}) == {field.size}"]
        self.assertGreater(len(facts), 500)
        lines = [*(f'#include "{header}"' for header in headers),
                 *(f'_Static_assert({fact}, "");' for fact in facts)]
        subprocess.run([*shlex.split(os.environ["CC"]), "-fsyntax-only", "-xc", "-",
                        "-I", os.environ["includedir"]],
                       input="\n".join(lines), text=True, check=True)
