"""Saved folders, the tables beside the error rates, and the analyses."""
import math
import os
import pickle
import unittest
from pathlib import Path
from unittest import mock

import numpy as np

import linkloom
from support import FILE, UNCODED, csv_of, link

RIVALS = link("source: {bits: 100}, modulator: bpsk, channel: awgn",
              "target: {ber: 0.02}\n"
              "compare: {bpsk: {}, '<8psk>': {modulator: {type: psk, order: 8}}}",
              frames=640).replace("ebn0_db: 2", "ebn0_db: [2, 3, 4, 5, 6, 7]")


@mock.patch.dict(os.environ, LINKLOOM_GNUPLOT="")
class Folders(unittest.TestCase):
    def test_a_folder_goes_on_to_the_counts_of_one_run_and_loads_as_it_ran(self) -> None:
        linkloom.run(UNCODED, {"until.max_frames": 64}, out="saved")
        longer = {"until": {"min_frames": 300, "max_frames": 300}}
        tables = [linkloom.run(UNCODED, longer, out="saved"), linkloom.load("saved"),
                  linkloom.load(Path("saved/results.json"))]
        for table in tables:
            self.assertEqual(table["bit_errors"], linkloom.run(UNCODED, longer)["bit_errors"])
        self.assertTrue(Path("saved/report.html").exists())
        with self.assertRaises(linkloom.InputError):
            linkloom.run(UNCODED, {"seed": 9}, out="saved")
        linkloom.run(UNCODED, {"seed": 9}, out="saved", fresh=True)
        with self.assertRaisesRegex(linkloom.InputError, "nowhere"):
            linkloom.load("nowhere")


class Tables(unittest.TestCase):
    def test_targets_and_the_verdict_agree_with_the_closed_form(self) -> None:
        results = linkloom.run(RIVALS)
        bpsk, psk8 = results.targets
        low, high = (math.erfc(10**(bpsk[end] / 20)) / 2 for end in ("ebn0_high", "ebn0_low"))
        self.assertTrue(low < 0.02 < high < 1.2 * low)
        self.assertAlmostEqual(psk8["esn0_db"] - psk8["ebn0_db"], 10 * math.log10(3), delta=0.1)
        (verdict,) = results.verdict
        self.assertEqual(verdict[["variant", "baseline", "finding", "gap_of", "gap_at"]].tolist(),
                         ("<8psk>", "bpsk", "worse", "ber", 0.02))
        self.assertAlmostEqual(verdict["gap_db"], psk8["ebn0_db"] - bpsk["ebn0_db"], delta=0.05)
        at_4_db = results.paired_tests[results.paired_tests["ebn0_db"] == 4]
        self.assertEqual(at_4_db["lost_alone"], results[results["ebn0_db"] == 4]["lost_alone"][1])

    def test_a_target_outside_the_points_has_one_bound(self) -> None:
        # By the Q function, the BER is 0.023 at 3 dB and 0.0125 at 4 dB.
        results = linkloom.run(UNCODED, {"ebn0_db": [3, 4], "sweep": {"target.ber": [0.3, 1e-6]}})
        self.assertEqual(results.targets[["ebn0_low", "ebn0_high"]].tolist(),
                         [(-math.inf, 3), (4, math.inf)])
        self.assertTrue(np.isnan(results.targets["ebn0_db"]).all())
        for axes in ({"x": "target.ber"}, {"y": "required"}):
            with self.assertRaisesRegex(linkloom.InputError, "add out=FOLDER"):
                results.figure(**axes)

    def test_statistics_are_those_of_the_program(self) -> None:
        expected = csv_of("run", str(FILE), "--quiet", "--statistics=-")
        table = linkloom.run(FILE).statistics
        self.assertEqual(list(table.dtype.names or ()), list(expected[0]))
        for name in ("variant", "stage", "statistic", "sum", "decoder.iterations"):
            self.assertEqual(list(map(str, table[name])), [row[name] for row in expected])

    def test_results_are_still_a_structured_array(self) -> None:
        results = linkloom.run(RIVALS)
        self.assertIs(type(results["fer"]), np.ndarray)
        self.assertIs(type(results == results), np.ndarray)
        self.assertEqual(len(np.concatenate([results, results[:2]])), len(results) + 2)
        for copy in (pickle.loads(pickle.dumps(results)), results.copy()):
            self.assertEqual(copy.verdict["finding"].tolist(), ["worse"])
            self.assertEqual(str(copy), str(results))

    def test_a_notebook_gets_a_table_and_a_figure(self) -> None:
        results = linkloom.run(RIVALS)
        page = results._repr_html_()
        self.assertIn("<td>&lt;8psk&gt;</td>", page)
        self.assertNotIn("<8psk>", page)
        self.assertIn("data:image/svg+xml", page)
        with mock.patch.dict(os.environ, LINKLOOM_GNUPLOT=""):
            self.assertIn("No figure", results._repr_html_())


class Analyses(unittest.TestCase):
    def test_the_first_table_is_that_of_the_program(self) -> None:
        Path("code.yaml").write_text(link(
            "source: {bits: 20}, encoder: {type: convolutional, feedforward: [7, 5]}, "
            "modulator: bpsk, channel: awgn", db=6))
        expected = csv_of("bound", "code.yaml", "--csv=-")
        table = next(iter(linkloom.analyse("code.yaml", "bound").values()))
        self.assertEqual(list(table.dtype.names or ()), list(expected[0]))
        for name in list(expected[0])[2:]:
            np.testing.assert_allclose(table[name], [float(row[name]) for row in expected], 1e-7)
