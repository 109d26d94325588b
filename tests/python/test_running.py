"""`run`, against the program."""
import csv
import os
import signal
import threading
import unittest
from pathlib import Path

import numpy as np

import linkloom
from support import ENDLESS, FILE, UNCODED, program


class Running(unittest.TestCase):
    def test_results_have_the_columns_and_values_of_the_csv(self) -> None:
        header, *rows = csv.reader(program("run", str(FILE), "--set=seed=5", "--quiet", "--csv=-"))
        results = linkloom.run(FILE, {"seed": 5}, threads=2)
        self.assertEqual(list(results.dtype.names or []), header)
        self.assertEqual(len(rows), 8)
        for name, texts in zip(header, zip(*rows)):
            if name == "variant":
                self.assertEqual(tuple(results[name]), texts)
            elif name not in ("seconds", "mbps"):
                expected = [float(text or 0) for text in texts]
                np.testing.assert_allclose(results[name], expected, rtol=1e-6, err_msg=name)

    def test_a_path_a_text_and_a_dict_are_one_pipeline(self) -> None:
        text = "ebn0_db: [0, 1]\nchain: [source: {bits: 7}, modulator: bpsk, channel: awgn]"
        Path("short.yaml").write_text(text)
        tables = [linkloom.run("short.yaml"), linkloom.run(text),
                  linkloom.run({**UNCODED, "ebn0_db": range(2)}, {"source.bits": np.int64(7)}),
                  linkloom.run(UNCODED, {"ebn0_db": np.arange(2.0), "source": "{bits: 7}"})]
        for table in tables:
            self.assertEqual(list(table["bits"]), list(7 * tables[0]["frames"]))
            self.assertEqual(list(table["bit_errors"]), list(tables[0]["bit_errors"]))

    def test_a_swept_noise_level_is_one_column(self) -> None:
        results = linkloom.run(UNCODED, {"sweep": {"ebn0_db": [1, 2]}})
        self.assertEqual(list(results["ebn0_db"]), [1, 2])

    def test_progress_comes_on_the_calling_thread_and_false_ends_the_run(self) -> None:
        seen: list[tuple[linkloom.Progress, int]] = []

        def watch(progress: linkloom.Progress) -> bool:
            seen.append((progress, threading.get_ident()))
            return progress.frames == 0

        results = linkloom.run(UNCODED, ENDLESS, threads=1, progress=watch)
        last, thread = seen[-1]
        self.assertEqual((last.point, last.n_points, last.ebn0_db), (0, 1, 20))
        self.assertEqual(thread, threading.get_ident())
        self.assertGreaterEqual(results["frames"][0], last.frames)
        self.assertLess(results["seconds"][0], 60)

    def test_ctrl_c_ends_the_run_and_keeps_its_counts(self) -> None:
        def interrupt(progress: linkloom.Progress) -> None:
            if progress.frames:
                os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        with self.assertRaises(linkloom.Interrupted) as caught:
            linkloom.run(UNCODED, ENDLESS, threads=1, progress=interrupt)
        self.assertGreater(caught.exception.results["frames"][0], 0)
        self.assertLess(caught.exception.results["seconds"][0], 60)

    def test_an_exception_in_the_callback_reaches_the_caller(self) -> None:
        with self.assertRaises(ZeroDivisionError):
            linkloom.run(UNCODED, ENDLESS, threads=1, progress=lambda now: 1 / now.point)

    def test_an_error_has_place_cause_and_hint(self) -> None:
        with self.assertRaises(linkloom.InputError) as caught:
            linkloom.run("ebn0_db: 1\nchain: [source: {bitz: 7}]")
        self.assertEqual(caught.exception.place, "pipeline:2:18")
        self.assertIn("bitz", caught.exception.cause)
        self.assertEqual(caught.exception.hint, 'did you mean "bits"?')

    def test_a_warning_of_the_library_is_one_of_python(self) -> None:
        with self.assertWarnsRegex(UserWarning, "nowhere: cannot search") as caught:
            linkloom.run(UNCODED, plugin_path="nowhere")
        self.assertEqual(caught.filename, __file__)
