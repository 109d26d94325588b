"""`encode`, `decode` and `Codec`."""
import unittest
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

import linkloom
from support import FILE, program


def as_lines(bits: NDArray[np.uint8]) -> list[str]:
    return ["".join(map(str, frame)) for frame in bits]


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


class Codecs(unittest.TestCase):
    BITS = np.random.default_rng(3).integers(0, 2, (2, 35, 40))

    def test_soft_output_has_the_signs_of_the_bits_and_statistics_are_of_each_frame(self) -> None:
        codec = linkloom.Codec(FILE, {"decoder.stop": "hda", "sweep": {"decoder.iterations": [6]}})
        self.assertEqual((codec.n_bits, codec.n_code_bits), (40, 132))
        llrs = 4.0 - 8.0 * codec.encode(self.BITS)
        llrs[1] = np.random.default_rng(4).normal(size=llrs[1].shape)
        decoded = codec.decode(llrs)
        iterations = codec.statistics["iterations"]
        np.testing.assert_array_equal(decoded[0], self.BITS[0])
        self.assertEqual(iterations.shape, (2, 35))
        self.assertLess(iterations[0].max(), iterations[1].mean())
        soft = codec.decode(llrs, soft=True)
        self.assertEqual(soft.dtype, np.float32)
        np.testing.assert_array_equal(soft < 0, decoded)

    def test_a_crc_tells_which_frames_are_wrong(self) -> None:
        codec = linkloom.Codec("chain: [source: {bits: 40}, "
                               "encoder: {type: crc, polynomial: crc16}, "
                               "encoder: {type: convolutional, feedforward: [7, 5]}]")
        llrs = 4.0 - 8.0 * codec.encode(self.BITS)
        llrs[1, 7, :20] *= -1
        codec.decode(llrs)
        self.assertEqual(np.argwhere(codec.statistics["crc_failures"]).tolist(), [[1, 7]])

    def test_each_call_starts_at_its_first_frame(self) -> None:
        with linkloom.Codec("chain: [source: {bits: 40}, "
                            "interleaver: {type: random, per_frame: true}]") as codec:
            llrs = 1.0 - 2.0 * codec.encode(self.BITS[0])
            for _ in range(2):
                np.testing.assert_array_equal(codec.decode(llrs), self.BITS[0])
            np.testing.assert_array_equal(codec.decode(llrs[9], first_frame=9), self.BITS[0, 9])
        with self.assertRaisesRegex(linkloom.Error, "closed"):
            codec.decode(llrs)

    def test_a_decoder_without_soft_output_says_so(self) -> None:
        codec = linkloom.Codec("chain: [source: {bits: 1}, encoder: {type: convolutional, "
                               "feedforward: [2, 3]}, decoder: viterbi]")
        with self.assertRaisesRegex(linkloom.InputError, "gives bits, not LLRs"):
            codec.decode([1, -2, 3, 4], soft=True)
