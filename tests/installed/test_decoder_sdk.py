"""A decoder without a trellis, built from the installed example and SDK alone."""

import csv
import itertools
import math
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import output_of

ERASURE = 0.4
N_FRAMES = 40000
USUAL_KEYS = f"ebn0_db: 3\nuntil: {{max_frames: {N_FRAMES}, frame_errors: 1e9}}"


def variable(name):
    return output_of("pkg-config", f"--variable={name}", "linkloom").split()


def still_erased(cells):
    """Iterating fills every bit that is the only erasure of its row or column."""
    left = {cell for cell in cells
            if all(sum(other[axis] == cell[axis] for other in cells) > 1 for axis in (0, 1))}
    return left if left == cells else still_erased(left)


def exact_fer_of_erasures():
    """Sums over all 512 patterns. A data bit that stays erased is guessed right half the time."""
    square = list(itertools.product(range(3), repeat=2))
    fer = 0.0
    for count in range(10):
        for cells in itertools.combinations(square, count):
            n_guessed = sum(max(cell) < 2 for cell in still_erased(set(cells)))
            fer += ERASURE ** count * (1 - ERASURE) ** (9 - count) * (1 - 0.5 ** n_guessed)
    return fer


class ProductCode(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        output_of(*shlex.split(os.environ["CC"]), "-O1", "-shared",
                  f"{variable('docdir')[0]}/examples/product_code.c",
                  *output_of("pkg-config", "--cflags", "linkloom").split(),
                  *variable("plugin_cflags"), *variable("decoder_sources"), "-lm",
                  "-o", str(cls.folder / "product_code.so"))

    def run_chain(self, bits, rest, source="random", keys=USUAL_KEYS):
        (self.folder / "link.yaml").write_text(
            f"{keys}\n"
            f"chain: [source: {{type: {source}, bits: {bits}}}, encoder: product, {rest}]")
        return subprocess.run(["linkloom", "run", "link.yaml", "--plugin-path", ".", "--quiet",
                               "--csv", "-"],
                              cwd=self.folder, capture_output=True, text=True, check=False)

    def counts(self, *chain):
        done = self.run_chain(*chain)
        self.assertEqual(done.returncode, 0, done.stderr)
        row = next(csv.DictReader(done.stdout.splitlines()))
        return {key: float(row[key]) for key in ["frame_errors", "bit_errors", "mean_iterations"]}

    def test_erasures_are_lost_at_the_exact_rate_even_with_zeros(self):
        fer = exact_fer_of_erasures()
        for source in ["random", "zeros"]:
            counts = self.counts(4, f"channel: {{type: bec, p: {ERASURE}}}", source)
            self.assertAlmostEqual(counts["frame_errors"] / N_FRAMES, fer,
                                   delta=4 * math.sqrt(fer * (1 - fer) / N_FRAMES))

    def test_the_pool_changes_no_frame(self):
        """Frames keep their lanes while a sink watches the iterations."""
        for stop in ["fixed", "hda", "genie"]:
            link = f"modulator: bpsk, channel: awgn, decoder: {{type: product, stop: {stop}}}"
            pooled = self.counts(16, link)
            self.assertEqual(pooled, self.counts(16, link + ", sink: errors, sink: iterations"))
            self.assertTrue(1 < pooled["mean_iterations"] < 4, pooled)
            self.assertTrue(0 < pooled["frame_errors"] < N_FRAMES / 4, pooled)

    def test_its_extrinsics_help_a_demodulator_in_a_loop(self):
        link = ("interleaver: random, modulator: {type: psk, order: 8, labels: natural}, "
                "channel: awgn")
        keys = "ebn0_db: 7\nuntil: {max_frames: 1000, frame_errors: 1e9}\niterate: "
        plain, once, looped = (self.counts(64, link, "random", keys + loop)
                               for loop in ["none", "{passes: 1}", "{passes: 4}"])
        self.assertEqual(once, plain)
        self.assertLess(looped["frame_errors"],
                        plain["frame_errors"] - 4 * math.sqrt(plain["frame_errors"]))

    def test_check_plugin_finds_no_fault(self):
        self.counts(16, "modulator: {type: psk, order: 8}, channel: awgn", "random",
                    "ebn0_db: 5\nuntil: {max_frames: 64}\niterate: {passes: 2}")
        output_of("linkloom", "check-plugin", str(self.folder / "product_code.so"),
                  "--pipeline", str(self.folder / "link.yaml"))

    def test_a_rule_that_needs_other_llrs_is_refused(self):
        done = self.run_chain(
            16, "modulator: bpsk, channel: awgn, decoder: {type: product, stop: sdr}")
        self.assertEqual(done.returncode, 2)
        self.assertIn("asks for LLRs that this decoder does not have", done.stderr)
