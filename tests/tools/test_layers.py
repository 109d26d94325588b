"""The check of the layers finds each kind of fault, in a small tree that is made to have it."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LAYERS = Path(__file__).resolve().parents[2] / "tools/layers.py"
SOUND = {"core/host/base/low.c": "int low(void) { return 0; }",
         "core/study/high.h": "",
         "core/study/high.c": "int low(void); int high(void) { return low(); }"}


def complaints_about(files):
    with tempfile.TemporaryDirectory() as root:
        for name, text in {**SOUND, **files}.items():
            path = Path(root, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text + "\n")
            if path.suffix == ".c":
                subprocess.run(["cc", "-c", f"-I{root}/core", path, "-o",
                                path.with_name(f"lib_core-{path.stem}.o")], check=True)
        done = subprocess.run([sys.executable, LAYERS, root, root], capture_output=True, text=True)
        assert bool(done.returncode) == bool(done.stderr)
        return done.stderr


class Layers(unittest.TestCase):
    def test_a_call_downward_passes(self):
        self.assertEqual(complaints_about({}), "")

    def test_each_fault_is_named(self):
        for name, text, words in [
                ("core/host/base/a.c", '#include "study/high.h"', "it includes study/high.h"),
                ("plugins/a.c", '#include "study/high.h"', "it includes study/high.h"),
                ("core/host/base/a.c", "int high(void); int a(void) { return high(); }",
                 "it calls high"),
                ("core/host/base/a.c", "int fork(void); int a(void) { return fork(); }",
                 "the host must not"),
                ("core/study/high.c", "int other(void); int high(void) { return other(); }",
                 "in a circle"),
                ("core/new/a.c", '#include "study/high.h"', "has no place")]:
            other = {"core/study/other.c": "int high(void); int other(void) { return high(); }"}
            self.assertIn(words, complaints_about({**other, name: text}))
