"""The example study in Python, and the functions for Octave."""

import csv
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import installed_folder, output_of

SCRIPT = r"""
r = linkloom_run('it''s a link.yaml');
assert(isequal(r.variant, {'a, "b"'; '7'}) && all(isnan(r.mean_iterations)));
printf('%d\n', r.bit_errors);
assert(isequal(linkloom_code('encode', 'it''s a link.yaml', [0 1; 1 1]), [0 1; 0 1; 1 1; 1 1]));
soft = linkloom_code('decode', 'it''s a link.yaml', [1; 0.5; -Inf; 3], '--output', 'llrs');
assert(soft(1) == 1.5 && soft(2) < -100);
try
    linkloom_run('absent.yaml');
catch failure
    disp(failure.message);
end
"""


class Examples(unittest.TestCase):
    def setUp(self) -> None:
        self.examples = installed_folder("manual") / "examples"
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def output_in_folder(self, *command: object) -> str:
        return subprocess.run(list(map(str, command)), cwd=self.folder, check=True, text=True,
                              env={**os.environ, "LINKLOOM_GNUPLOT": ""},
                              stdout=subprocess.PIPE).stdout

    def test_the_study_finds_that_clipping_gains(self) -> None:
        output = self.output_in_folder(sys.executable, "-B", self.examples / "study.py")
        least_gains = [float(db) for db in re.findall(r"gains (\S+) to", output)]
        self.assertEqual(len(least_gains), 4)
        self.assertGreater(min(least_gains), 1)

    def test_octave_gets_the_programs_numbers_and_messages(self) -> None:
        pipeline = self.folder / "it's a link.yaml"
        pipeline.write_text("ebn0_db: 1\ncompare: {'a, \"b\"': {}, '7': {seed: 7}}\n"
                            "chain: [source: {bits: 2}, encoder: {type: repetition, times: 2}, "
                            "modulator: bpsk, channel: awgn]")
        rows = csv.DictReader(output_of("linkloom", "run", str(pipeline), "--quiet",
                                        "--csv=-").splitlines())
        lines = self.output_in_folder("octave-cli", "--norc", "--no-history", "--path",
                                      self.examples / "octave", "--eval", SCRIPT).splitlines()
        self.assertEqual(lines[:2], [row["bit_errors"] for row in rows])
        self.assertIn("absent.yaml:1:1: error: cannot read", lines[2])
