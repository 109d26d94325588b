"""Python files on the plugin path, and saved results of components in Python."""
import os
import subprocess
import sys
import unittest
import warnings
from typing import Any
from unittest import mock

import numpy as np

import linkloom
from support import csv_of, link, write

PLUGIN = '''
    import linkloom

    FACTOR = %s

    @linkloom.component("channel", "from-file")
    def noisy(x, n0, random, limit=9.0):
        print("this must not reach the CSV") if limit == 8 else None
        assert n0 < limit, "too much noise"
        return x + random.noise(x, FACTOR * n0)
'''
LINK = link("source: {bits: 30}, modulator: bpsk, channel: awgn",
            "compare: {c: {}, python: {channel: from-file}}")


def command(*arguments: str, **variables: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["linkloom", *arguments], capture_output=True, text=True,
                          env={**os.environ, **variables})


@mock.patch.dict(os.environ, LINKLOOM_GNUPLOT="", LINKLOOM_PYTHON=sys.executable)
class Files(unittest.TestCase):
    def setUp(self) -> None:
        write("link.yaml", LINK)
        write("plugins/noisy.py", PLUGIN % 1)
        write("plugins/other_script.py", "import linkloom\nraise SystemExit('it was run')")

    def test_the_program_and_the_module_share_a_folder_until_the_code_changes(self) -> None:
        write("link.yaml", LINK.replace("from-file", "{type: from-file, limit: 8}"))
        rows = csv_of("run", "link.yaml", "--plugin-path=plugins", "--out=shared", "--threads=2",
                      "--quiet", "--csv=-")
        self.assertEqual([row["bit_errors"] for row in rows], [rows[0]["bit_errors"]] * 2)
        write("plugins/noisy.py", PLUGIN % "1  # a comment changes nothing")
        linkloom.run("link.yaml", plugin_path="plugins", out="shared")
        write("plugins/noisy.py", PLUGIN % 2)
        with self.assertRaisesRegex(linkloom.InputError, 'channel "from-file"'):
            linkloom.run("link.yaml", plugin_path="plugins", out="shared")

    def test_rare_steers_the_noise_of_a_channel_as_it_does_that_of_awgn(self) -> None:
        in_c, in_python = csv_of("rare", "link.yaml", "--plugin-path=plugins", "--quiet", "--csv=-",
                                 "--set=ebn0_db=11", "--set=rare.relative_error=0.5")
        self.assertTrue(0 < float(in_c["fer"]) < 1e-4)
        self.assertAlmostEqual(float(in_python["fer"]) / float(in_c["fer"]), 1, delta=0.01)

    def test_the_program_prints_a_traceback(self) -> None:
        ended = command("run", "link.yaml", "--plugin-path=plugins", "--set=ebn0_db=-20")
        self.assertEqual(ended.returncode, 1)
        self.assertRegex(ended.stderr, r'(?s)noisy.py", line 9, in noisy.*"from-file" failed: '
                         "AssertionError at noisy.py:9: too much noise")

    def test_without_python_only_the_pipelines_that_need_it_are_refused(self) -> None:
        arguments = ["check", "link.yaml", "--plugin-path=plugins"]
        ended = command(*arguments, LINKLOOM_PYTHON="false")
        self.assertEqual(ended.returncode, 2)
        self.assertIn('LINKLOOM_PYTHON is "false"', ended.stderr)
        write("link.yaml", LINK.replace("from-file", "awgn"))
        self.assertEqual(command(*arguments, LINKLOOM_PYTHON="false").returncode, 0)

    def test_a_file_that_fails_or_runs_a_study_as_it_loads_costs_one_warning(self) -> None:
        for line, words in (("1 / 0", "ZeroDivisionError at a.py"),
                            ("linkloom.run('link.yaml')", "calls linkloom.run as it loads")):
            write("broken/a.py", f"import linkloom\n{line}\nlinkloom.component('sink', 'a')")
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                linkloom.run("link.yaml", plugin_path="broken:plugins")
            self.assertEqual([words in str(each.message) for each in caught], [True])

    def test_weights_that_a_function_reaches_through_an_object_count_as_its_code(self) -> None:
        class Network:
            weights = np.ones(2)

            def __call__(self, y: Any) -> Any:
                return y * self.weights[0]

        network = Network()
        linkloom.component("demodulator", "network")(lambda y: network(y))
        pipeline = link("source: {bits: 30}, modulator: bpsk, channel: awgn, demodulator: network")
        for _ in range(2):
            linkloom.run(pipeline, out="trained")
        network.weights[1] = 3
        with self.assertRaisesRegex(linkloom.InputError, 'demodulator "network"'):
            linkloom.run(pipeline, out="trained")
        with self.assertWarnsRegex(UserWarning, "more than one build"):
            linkloom.run(pipeline, out="trained", ignore_plugin_changes=True)
            linkloom.load("trained")

    def test_the_code_of_an_installed_package_and_the_file_of_a_parameter_count_too(self) -> None:
        os.makedirs("site-packages/mine")
        text = """
            import pathlib, linkloom

            @linkloom.component("demodulator", "installed")
            def scaled(y, file: pathlib.Path):
                return %d * y
        """
        pipeline = link("source: {bits: 30}, modulator: bpsk, channel: awgn, "
                        "demodulator: {type: installed, file: weights}")

        def run(factor: int, weights: str) -> None:
            write("site-packages/mine/scaled.py", text % factor)
            write("weights", weights)
            linkloom.run(pipeline, plugin_path="site-packages/mine", out="installed")

        run(1, "1")
        for factor, weights, words in ((2, "1", '"installed"'), (1, "2", "SHA-256")):
            with self.assertRaisesRegex(linkloom.InputError, words):
                run(factor, weights)
