"""Components in Python make the very errors of the shipped ones that they restate."""
import os
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Literal

import numpy as np

import linkloom
from linkloom import Random, component
from linkloom._components.fingerprint import changeable_objects
from support import link, write

BCJR = "encoder: {type: convolutional, feedforward: [7, 5]}"
QAM = "modulator: {type: qam, order: 16}"


@component("source", "fair")
def fair(random: Random, bits: int) -> Any:
    return random.bits(bits)


@component("channel", "gaussian")
def gaussian(x: Any, n0: float, random: Random) -> Any:
    return x + random.noise(x, n0)


@component("encoder", "copies")
def copy_bits(bits: Any, times: int = 2) -> Any:
    return bits.repeat(times, axis=1)


def copy_back(extrinsic: Any, times: int) -> Any:
    return extrinsic.repeat(times, axis=1)


@component("decoder", "copies", way_back=copy_back)
def add_copies(llrs, times):  # type: ignore[no-untyped-def]
    sums = llrs.reshape(len(llrs), -1, times).sum(axis=2)
    return {"data": sums, "extrinsic": sums.repeat(times, axis=1) - llrs}


@component("decoder", "sums", undoes="repetition")
def add_up(llrs: Any, length: int) -> Any:
    return llrs.reshape(len(llrs), length, -1).sum(axis=2) < 0


@component("interleaver", "columns")
def by_columns(length: int, columns: int = 4) -> Any:
    return np.arange(length).reshape(-1, columns).T.ravel()


@component("modulator", "qpsk")
def qpsk(bits: Any, scale: float = 0.5**0.5) -> Any:
    return scale * (1 - 2 * bits[:, ::2] + 1j * (1 - 2 * bits[:, 1::2]))


@component("demodulator", "qpsk")
@component("demodulator", "exact")
def demodulate(y: Any, gain: Any, variance: Any, points: Any, prior: Any) -> Any:
    n_bits = len(points).bit_length() - 1
    signs = 0.5 - (np.arange(len(points))[:, None] >> np.arange(n_bits)[::-1] & 1)
    scores = -abs(y[..., None] - gain[..., None] * points)**2 / variance[..., None]
    priors = np.zeros((*y.shape, n_bits)) if prior is None else prior.reshape(*y.shape, n_bits)
    scores = scores + priors @ signs.T
    llrs = [np.logaddexp.reduce(scores[..., sign > 0], axis=2) -
            np.logaddexp.reduce(scores[..., sign < 0], axis=2) for sign in signs.T]
    return (np.stack(llrs, axis=2) - priors).reshape(len(y), -1)


@component("combiner", "weighed")
def combine(y: Any, gain: Any, n0: float) -> Any:
    gain = gain.reshape(*y.shape[:2], -1)
    power = (abs(gain)**2).sum(axis=2)
    return {"data": (gain.conj() * y.reshape(gain.shape)).sum(axis=2) / power,
            "variance": n0 / power}


@component("estimator", "genie")
def estimate(y: Any, gain: Any) -> Any:
    return gain


@component("equalizer", "peeling")
def peel(y: Any, gain: Any, delays: Any, length: int, prior: Any, prior_variance: Any,
         n0: float) -> Any:
    """Takes the echo of the last symbol from each sample."""
    echo = np.roll(gain[..., 1], delays[1], axis=1)
    if prior is None:
        return {"data": y[:, :length], "gain": gain[..., 0], "variance": n0 + abs(echo)**2}
    mean, variance = (np.pad(each, ((0, 0), (1, 0)))[:, :-1] for each in (prior, prior_variance))
    return {"data": y[:, :length] - echo * mean, "gain": gain[..., 0],
            "variance": n0 + abs(echo)**2 * variance}


@component("channel", "limit")
def limit(x: Any, level: float = 9) -> Any:
    return x.clip(-level, level)


lengths_measured: set[int] = set()


@component("channel", "measure")
def measure(x: Any) -> Any:
    lengths_measured.add(x.shape[1])
    return x


@component("sink", "wrong")
def count_wrong(bits: Any, sent: Any) -> Any:
    return {"wrong_bits": (bits != sent).sum(axis=1), "by_place": (bits != sent)[:, :3]}


class Twins(unittest.TestCase):
    def assert_twins(self, stages: str, *changes: dict[str, Any], keys: str = "",
                     db: float = 2) -> linkloom.Results:
        """Rounding may turn a rare decision."""
        variants = {"c": {}, **{f"python{i}": change for i, change in enumerate(changes)}}
        results = linkloom.run(link(stages, keys, db), {"compare": variants}, threads=2)
        errors = results["bit_errors"]
        self.assertGreater(errors[0], 40)
        np.testing.assert_allclose(errors, errors[0], atol=2)
        return results

    def test_a_source_and_a_channel_draw_what_the_shipped_ones_do(self) -> None:
        for modulator in ("modulator: bpsk", QAM):
            self.assert_twins(f"source: {{bits: 36}}, {modulator}, channel: awgn",
                              {"source": {"type": "fair", "bits": 36}}, {"channel": "gaussian"})

    def test_a_channel_without_noise_leaves_the_noise_of_the_next_as_it_is(self) -> None:
        self.assert_twins("source: {bits: 300}, modulator: bpsk, channel: {type: none, id: first}, "
                          "channel: awgn", {"first": "limit"})

    def test_a_channel_before_or_after_the_noise_gets_a_spreaders_chips(self) -> None:
        sender = "source: {bits: 8}, modulator: bpsk, spreader: {type: ds, length: 31}"
        for channels in ("channel: measure, channel: awgn", "channel: awgn, channel: measure"):
            lengths_measured.clear()
            linkloom.run(link(f"{sender}, {channels}"))
            self.assertEqual(lengths_measured, {8 * 31})

    def test_a_code_and_a_decoder_of_a_shipped_code(self) -> None:
        self.assert_twins("source: {bits: 30}, encoder: {type: repetition, times: 3}, "
                          "modulator: bpsk, channel: awgn",
                          {"encoder": {"type": "copies", "times": 3}}, {"decoder": "sums"})

    def test_a_modulator_and_a_demodulator_and_a_combiner_over_fading(self) -> None:
        self.assert_twins("source: {bits: 30}, modulator: {type: qam, order: 4}, "
                          "channel: {type: rayleigh, antennas: 2}",
                          {"modulator": "qpsk"}, {"demodulator": "exact"}, {"combiner": "weighed"},
                          {"estimator": "genie"})

    def test_a_demodulator_of_symbols_that_the_bits_do_not_fill(self) -> None:
        self.assert_twins(f"source: {{bits: 31}}, {QAM}, channel: awgn", {"demodulator": "exact"})

    def test_an_interleaver_in_the_chain_and_in_a_turbo_code(self) -> None:
        write("order.txt", " ".join(map(str, by_columns(40))))
        table = "{type: file, path: order.txt}"
        self.assert_twins(f"source: {{bits: 40}}, interleaver: {table}, {QAM}, channel: awgn",
                          {"interleaver": "columns"})
        self.assert_twins("source: {bits: 40}, encoder: {type: turbo, feedback: 7, feedforward: 5, "
                          f"interleaver: {table}}}, modulator: bpsk, channel: awgn",
                          {"encoder.interleaver": "columns"}, db=0)

    def test_a_sink_counts_what_the_shipped_one_does(self) -> None:
        results = linkloom.run(link("source: {bits: 3}, modulator: bpsk, channel: awgn, "
                                    "sink: wrong"))
        for name in ("wrong_bits", "by_place"):
            rows = results.statistics[results.statistics["statistic"] == name]
            self.assertEqual(rows["sum"].sum(), results["bit_errors"][0])

    def test_priors_come_in_and_extrinsics_go_back_through_each_kind(self) -> None:
        write("order.txt", " ".join(map(str, by_columns(128))))
        stages = (f"source: {{bits: 62}}, {BCJR}, interleaver: {{type: file, path: order.txt}}, "
                  f"{QAM}, channel: awgn, decoder: bcjr")
        looped = self.assert_twins(stages, {"demodulator": "exact"}, {"interleaver": "columns"},
                                   keys="iterate: {passes: 3}")
        self.assertGreater(abs(linkloom.run(link(stages))["bit_errors"] - looped["bit_errors"][0]),
                           10)
        self.assert_twins(f"source: {{bits: 30}}, encoder: {{type: repetition, times: 2}}, {QAM}, "
                          "channel: awgn", {"encoder": "copies"}, keys="iterate: {passes: 3}")

    def test_a_demodulator_inside_a_loop_gives_soft_symbols_back(self) -> None:
        self.assert_twins(f"source: {{bits: 30}}, {BCJR}, interleaver: random, modulator: {{type: "
                          "qam, order: 4}, channel: {type: isi, taps: [0.8, 0.6]}, "
                          "equalizer: mmse, decoder: bcjr", {"demodulator": "exact"},
                          {"modulator": "qpsk"}, keys="iterate: {passes: 3}")

    def test_an_equalizer_gains_from_the_priors_of_symbols(self) -> None:
        results = linkloom.run(link(
            f"source: {{bits: 62}}, {BCJR}, interleaver: random, "
            "modulator: {type: qam, order: 4}, channel: {type: isi, taps: [0.8, 0.6]}, "
            "equalizer: peeling, decoder: bcjr",
            "iterate: {}\nsweep: {iterate.passes: [1, 4]}", db=6))
        self.assertLess(3 * results["bit_errors"][1], results["bit_errors"][0])

    def test_retransmissions_meet_new_noise(self) -> None:
        self.assert_twins("source: {bits: 30}, modulator: bpsk, channel: awgn",
                          {"channel": "gaussian"}, {"demodulator": "exact"},
                          keys="harq: {transmissions: 3, ack: genie}", db=-3)

    def test_a_decoder_does_not_clip_llrs_of_another_scale(self) -> None:
        component("demodulator", "loud")(lambda y: 1024 * y)
        results = linkloom.run(
            link("source: {bits: 40}, encoder: {type: turbo, standard: lte}, modulator: bpsk, "
                 "channel: awgn, demodulator: loud, decoder: {siso: max-log-map}", db=1),
            {"sweep": {"decoder.precision": ["auto", "float", "int16"]}})
        automatic, wide, narrow = results["bit_errors"]
        self.assertTrue(automatic == wide < narrow / 2)

    def test_they_serve_a_codec_too(self) -> None:
        codec = linkloom.Codec("chain: [source: {bits: 2}, encoder: copies]")
        self.assertEqual(codec.encode([0, 1]).tolist(), [0, 0, 1, 1])
        self.assertEqual(codec.decode([1, 2, -4, 3], soft=True).tolist(), [3, -1])


class Threads(unittest.TestCase):
    def test_a_function_may_reuse_its_buffer(self) -> None:
        buffer = np.zeros((64, 8), dtype=np.float32)

        @component("demodulator", "in-place")
        def in_place(y: Any) -> Any:
            np.multiply(y, 2, out=buffer)
            time.sleep(0.001)  # lets the other thread in
            return buffer

        chain = link("source: {bits: 8}, modulator: bpsk, channel: awgn, demodulator: in-place")
        samples = np.arange(2 * 640 * 8).reshape(2, 640, 8) / 1024
        with ThreadPoolExecutor(2) as pool:
            llrs = list(pool.map(lambda y: linkloom.Stage(chain, "demodulator")(y), samples))
        np.testing.assert_array_equal(llrs, 2 * samples)

    def test_only_what_could_be_a_buffer_makes_calls_take_turns(self) -> None:
        weights, lock = np.ones(4), threading.Lock()
        self.assertEqual(changeable_objects(gaussian), [])
        self.assertIn(lock, changeable_objects(lambda: lock))
        self.assertIs(changeable_objects(lambda y: np.tanh(y * weights))[0], weights)
        weights.setflags(write=False)
        self.assertEqual(changeable_objects(lambda y: np.tanh(y * weights)), [])


class Parameters(unittest.TestCase):
    def test_each_type_arrives_as_its_signature_says(self) -> None:
        seen = []

        @component("probe", "all")
        def probe(y: Any, file: Path, mode: Literal["a", "b"] = "a", gain: float = 2,
                  taps: tuple[float, ...] = (1.0,), is_on: bool = False, limit: float = np.inf,
                  name: str | None = None) -> Any:
            seen.append((file, mode, gain, taps, is_on, limit, name))
            return y

        stages = "source: {bits: 1}, modulator: bpsk, channel: awgn, probe: {type: all, %s}"
        linkloom.run(link(stages % f"file: {os.devnull}, mode: b, taps: [1, 2.5], is_on: yes"))
        self.assertEqual(seen[-1], (Path(os.devnull), "b", 2, [1, 2.5], True, np.inf, None))
        for text, words in (("mode: a", 'needs "file"'), ("file: f, mode: c", "mode cannot be")):
            with self.assertRaisesRegex(linkloom.InputError, words):
                linkloom.run(link(stages % text))
