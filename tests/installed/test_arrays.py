"""encode and decode read and write what NumPy does."""

import io
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np

# The decoder adds each bit's two LLRs, so its soft output shows every value that was read.
PIPELINE = "chain: [source: {bits: 3}, encoder: {type: repetition, times: 2}]"
VALUES = np.array([[1, 2, -3, -4, 5, 0], [-1, -1, 100, 27, -2, 6]])
SUMS = VALUES.reshape(2, 3, 2).sum(axis=2)


def as_file(array: Any, version: Any = None) -> bytes:
    file = io.BytesIO()
    write_array: Any = np.lib.format.write_array
    write_array(file, array, version)
    return file.getvalue()


def filtered(given: bytes, *arguments: str) -> "subprocess.CompletedProcess[bytes]":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "link.yaml")
        path.write_text(PIPELINE)
        return subprocess.run(["linkloom", *arguments, str(path)], input=given,
                              capture_output=True, check=False)


class Arrays(unittest.TestCase):
    def through(self, given: bytes, *arguments: str) -> Any:
        done = filtered(given, *arguments, "--format", "npy")
        self.assertEqual((done.returncode, done.stderr), (0, b""))
        return np.load(io.BytesIO(done.stdout))

    def test_values_that_are_no_llrs_or_of_another_width_get_a_warning(self) -> None:
        llrs = np.random.default_rng(1).normal(0, 8, 600)
        for values, name, words in [(llrs.astype("<f4"), "float64", b"unlikely LLRs"),
                                    (llrs.astype("<f8"), "binary", b"unlikely LLRs"),
                                    (llrs + 128, "float64", b"no LLR is negative")]:
            self.assertIn(words, filtered(values.tobytes(), "decode", "--format", name).stderr)
        for values in [llrs, llrs.astype("f4").astype("f8"), llrs.round(1), llrs.round()]:
            decoded = filtered(values.tobytes(), "decode", "--format", "float64")
            self.assertEqual(decoded.stderr, b"")

    def test_every_real_type_and_byte_order_gives_the_same_llrs(self) -> None:
        for code in ["f2", "f4", "f8", "g", "i1", "i2", "i4", "i8"]:
            for order in "<>":
                with self.subTest(order + code):
                    given = as_file(VALUES.astype(order + code))
                    sums = self.through(given, "decode", "--output", "llrs")
                    self.assertEqual((sums.dtype, sums.tolist()), (np.float32, SUMS.tolist()))

    def test_every_layout_gives_the_same_bits(self) -> None:
        for given in [as_file(np.asfortranarray(VALUES)), as_file(VALUES.ravel()),
                      as_file(VALUES.reshape(12, 1)), as_file(VALUES.reshape(1, 2, 6)),
                      as_file(VALUES, (2, 0)), as_file(VALUES, (3, 0))]:
            bits = self.through(given, "decode")
            self.assertEqual((bits.dtype, bits.tolist()), (np.uint8, (SUMS < 0).tolist()))
        self.assertEqual(self.through(as_file(VALUES[0]), "decode").shape, (3,))
        self.assertEqual(self.through(as_file(VALUES[:0]), "decode").shape, (0, 3))

    def test_bits_of_any_type_are_encoded_and_decoded(self) -> None:
        bits = SUMS < 0
        for code in ["?", "u1", ">u2", "u8", "f8"]:
            word = self.through(as_file(bits.astype(code)), "encode")
            self.assertEqual(word.tolist(), bits.repeat(2, axis=1).tolist())
            self.assertEqual(self.through(as_file(word * 255), "decode", "--hard").tolist(),
                             bits.tolist())

    def test_raw_llrs_come_back_in_their_own_type(self) -> None:
        for name, code in [("binary", "<f4"), ("float64", "<f8"), ("int8", "i1")]:
            done = filtered(VALUES.astype(code).tobytes(), "decode", "--format", name,
                            "--output", "llrs")
            self.assertEqual(done.stdout, SUMS.astype(code).tobytes())

    def test_an_array_that_holds_no_frames_is_refused_with_the_cause(self) -> None:
        for given, words in [(as_file(VALUES.T), b"the shape (6, 2)"),
                             (as_file(VALUES * 1j), b"complex numbers"),
                             (as_file(VALUES.astype("U3")), b"no plain numbers"),
                             (as_file(VALUES)[:-1], b"frame 2 ends after 47 bytes"),
                             (as_file(VALUES)[:40], b"damaged or cut short"),
                             (as_file(VALUES) * 2, b"more bytes follow")]:
            done = filtered(given, "decode", "--format", "npy")
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)
