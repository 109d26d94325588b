"""The installed Python module, against the program. installed.sh says where both lie."""
import csv
import importlib.util
import os
import signal
import subprocess
import threading
import unittest
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

import linkloom

TEXT = """
ebn0_db: [0.5, 1.5]
until: {frame_errors: 20}
chain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, modulator: bpsk, channel: awgn]
sweep: {decoder.iterations: [1, 3]}
compare: {exact: {}, "fast, é": {decoder.siso: max-log-map}}
"""
FILE = Path("turbo.yaml")
UNCODED = {"ebn0_db": 3,
           "chain": [{"source": {"bits": 100}}, {"modulator": "bpsk"}, {"channel": "awgn"}]}
ENDLESS = {"ebn0_db": 20, "until": {"max_frames": 1e13, "seconds": 60}}


def setUpModule() -> None:
    FILE.write_text(TEXT, encoding="utf-8")


def program(*arguments: str, frames: NDArray[Any] | None = None) -> list[str]:
    text = "" if frames is None else "\n".join(" ".join(map(str, frame)) for frame in frames)
    return subprocess.run(["linkloom", *arguments], input=text, encoding="utf-8", check=True,
                          stdout=subprocess.PIPE).stdout.splitlines()


def as_lines(bits: NDArray[np.uint8]) -> list[str]:
    return ["".join(map(str, frame)) for frame in bits]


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


class Coding(unittest.TestCase):
    def test_encode_and_decode_equal_the_program(self) -> None:
        random = np.random.default_rng(1)
        bits = random.integers(0, 2, (70, 40))
        coded = linkloom.encode(FILE, bits)
        self.assertEqual(as_lines(coded), program("encode", str(FILE), frames=bits))
        llrs = (1.0 - 2.0 * coded + random.normal(0, 1.3, coded.shape)).round(2)
        variant = "fast, é decoder.iterations=3"
        decoded = linkloom.decode(FILE, llrs, variant=variant)
        self.assertEqual(as_lines(decoded),
                         program("decode", str(FILE), "--variant", variant, frames=llrs))
        self.assertTrue(0 < np.mean(decoded != bits) < 0.3)

    def test_decode_gives_llrs_on_request_and_warns_of_bits(self) -> None:
        link = {"chain": [{"source": {"bits": 1}},
                          {"encoder": {"type": "convolutional", "feedforward": [2, 3]}},
                          {"decoder": {"type": "bcjr", "siso": "max-log-map", "output": "llrs"}}]}
        self.assertEqual(linkloom.decode(link, [1, -2, 0.5, -4]).tolist(), [-5.0])
        with self.assertWarnsRegex(UserWarning, "look like bits"):
            linkloom.decode(link, [1, 0, 1, 1])

    def test_the_last_axis_is_the_frame_whatever_the_shape_and_the_order(self) -> None:
        code = "chain: [source: {bits: 3}, encoder: {type: repetition, times: 2}]"
        many = np.random.default_rng(2).integers(0, 2, (3, 50000, 2), dtype=np.uint8).T
        for bits in (many, many[0, 0], many[0, :0], many[0, :9:2] > 0):
            coded = linkloom.encode(code, bits)
            np.testing.assert_array_equal(coded, np.repeat(bits, 2, axis=-1))
            llrs = np.where(coded, -np.inf, 1e300)
            np.testing.assert_array_equal(linkloom.decode(code, llrs), bits)

    def test_what_makes_no_sense_is_refused_with_its_cause(self) -> None:
        code = "chain: [source: {bits: 3}]"
        wrong: Any = [1]
        cases: dict[str, Callable[[], object]] = {
            r"has 3 bits, but .* \(3, 2\)": lambda: linkloom.encode(code, np.zeros((3, 2))),
            r"has 3 LLRs, but .* \(\)": lambda: linkloom.decode(code, 1.0),
            r"bits\[1, 2\] is 256": lambda: linkloom.encode(code, [[0, 0, 0], [0, 1, 256]]),
            r"bits\[0\] is 0.5": lambda: linkloom.encode(code, [0.5, 0, 0]),
            "differ in length": lambda: linkloom.encode(code, [[0, 0, 0], [0]]),
            "of type <U3": lambda: linkloom.encode(code, "010"),
            r"llrs\[1\] is nan": lambda: linkloom.decode(code, [0, np.nan, 0]),
            "of type complex": lambda: linkloom.decode(code, [1j, 0, 0]),
            "has no sign": lambda: linkloom.decode(code, np.ones(3, dtype=np.uint8)),
            'no variant "x"': lambda: linkloom.encode(code, [0, 0, 0], variant="x"),
            "absent.yaml": lambda: linkloom.run("absent.yaml"),
            "NUL": lambda: linkloom.run(code + "\0"),
            "cannot hold {1}": lambda: linkloom.run({"ebn0_db": {1}}),
            "pipeline cannot be a list": lambda: linkloom.run(wrong),
            "overrides cannot be a list": lambda: linkloom.run(code, wrong),
            "threads cannot be -1": lambda: linkloom.run(code, threads=-1),
        }
        for words, call in cases.items():
            with self.subTest(words), self.assertRaisesRegex(linkloom.InputError, words):
                call()


class Finding(unittest.TestCase):
    def test_the_module_has_loaded_the_library_that_was_installed_with_it(self) -> None:
        linkloom.encode(UNCODED, np.zeros(100))
        loaded = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()
                  if "/liblinkloom.so" in line}
        self.assertEqual({Path(path).parent for path in loaded},
                         {Path(os.environ["libdir"]).resolve()})

    def test_the_module_of_a_checkout_finds_the_library_of_its_build(self) -> None:
        copy = Path("checkout/python/linkloom.py")
        built = Path("checkout/build/release/lib")
        for folder in (copy.parent, built):
            folder.mkdir(parents=True)
        (built / ".libs").symlink_to(os.environ["libdir"])
        copy.write_bytes((Path(__file__).parents[2] / "python/linkloom.py").read_bytes())
        spec = importlib.util.spec_from_file_location("of_checkout", copy)
        assert spec and spec.loader
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        self.assertEqual(Path(module._library_path()).parent, built.resolve() / ".libs")


if __name__ == "__main__":
    unittest.main()
