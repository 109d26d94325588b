"""A function that would give wrong or unrepeatable counts is refused, with the cause."""
import itertools
import traceback
import unittest
from typing import Any, Callable

import numpy as np

import linkloom
from linkloom import component
from support import link

CODED = ("source: {bits: 8}, encoder: {type: convolutional, feedforward: [7, 5]}, "
         "modulator: bpsk, channel: awgn, decoder: bcjr")


def run_with(kind: str, function: Callable[..., Any], keys: str = "") -> None:
    name = f"faulty-{kind}"
    component(kind, name)(function)
    linkloom.run(link(CODED, keys), {kind: name}, threads=2)


class Refusals(unittest.TestCase):
    def assert_refused(self, cases: list[tuple[str, str, Callable[..., Any]]]) -> None:
        for words, kind, function in cases:
            with self.subTest(words), self.assertRaisesRegex(linkloom.Error, words):
                run_with(kind, function)

    def test_chance_and_state_of_its_own(self) -> None:
        generator, calls = np.random.default_rng(), itertools.count()

        def fresh(seed: int | None, x: Any) -> Any:
            return np.random.default_rng(seed).normal(size=x.shape)

        self.assert_refused([
            ("generator of its own", "channel", lambda x, n0: x + (generator.random() < 1e-9)),
            ("generator of its own", "channel", lambda x, n0: x + (np.random.rand() < 1e-9)),
            ("other results for the same", "channel", lambda x, n0: x + fresh(None, x)),
            ("other results for the same", "channel", lambda x, n0: x + next(calls)),
            ("other results for the same", "channel", lambda x, n0: x + (n0 > 1) * fresh(None, x)),
            ("place among them", "channel", lambda x, n0: x + fresh(1, x)),
            ("other frames of the call", "demodulator", lambda y: y / y.std()),
        ])

    def test_what_it_returns(self) -> None:
        component("demodulator", "faulty-modulator")(lambda y: y)
        component("decoder", "faulty-encoder")(lambda llrs: llrs)
        self.assert_refused([
            ("mean energy of 4", "modulator", lambda bits: 2 - 4 * bits),
            ("mean energy of", "modulator", lambda bits: bits.cumsum(axis=1) % 3),
            ("other values than 0 and 1", "encoder", lambda bits: 2 * bits),
            ("floats from 0 to 1", "decoder", lambda llrs: 1.0 * (llrs[:, :8] < 0)),
            ("returned integers", "demodulator", lambda y: y < 0),
            ("is complex", "demodulator", lambda y: 1j * y),
            ("returned nothing", "channel", lambda x: None),
            (r"shape \(20,\)", "channel", lambda x: x[0]),
            ("holds NaN", "channel", lambda x, n0: x + (np.nan if n0 > 1 else 0)),
            ("but had", "channel", lambda x, n0: x[:, n0 > 1:]),
            ("no statistic", "sink", lambda bits, sent: (bits != sent).mean(axis=1)),
        ])
        component("interleaver", "faulty")(lambda length: [0] * length)
        with self.assertRaisesRegex(linkloom.InputError, "no permutation"):
            linkloom.Codec("chain: [source: {bits: 4}, interleaver: faulty]")

    def test_real_noise_on_complex_samples(self) -> None:
        self.assert_refused([
            ("noise is real", "channel", lambda x, n0, random: 1j * x + random.noise(x, n0)),
            ("noise is real", "channel",
             lambda x, n0, random: random.noise(1j * x, 1) * x + random.noise(x, n0))])
        run_with("channel", lambda x, n0, random: 1j * x + random.noise(1j * x, n0))
        run_with("channel",
                 lambda x, n0, random: x + random.noise(x, n0) + 1j * random.noise(x, n0))

    def test_how_it_is_declared(self) -> None:
        self.assert_refused([
            ('did you mean "equalizer"', "equaliser", lambda y: y),
            ("cannot be written in Python", "siso", lambda y: y),
            ('nothing to pass as "noise"', "channel", lambda x, noise: x),
            ('nothing to pass as "noise"', "demodulator", lambda y, noise: y),
            ('cannot be called "type"', "channel", lambda x, type=1: x),
            ("takes no input", "channel", lambda: 0),
        ])

    def test_a_loop_that_it_cannot_close(self) -> None:
        component("demodulator", "soft")(lambda y, prior: y)
        component("encoder", "same")(lambda bits: bits)
        component("decoder", "same")(lambda llrs: llrs)
        stages = ("source: {bits: 8}, encoder: same, modulator: bpsk, channel: awgn, "
                  "demodulator: soft")
        with self.assertRaisesRegex(linkloom.InputError, "returns no extrinsics"):
            linkloom.run(link(stages, "iterate: {}"))
        stages = stages.replace("encoder", "encoder: {type: repetition, times: 2, id: r}, encoder")
        with self.assertRaisesRegex(linkloom.InputError, 'decoder "same" has no way back'):
            linkloom.run(link(f"{stages}, decoder: {{for: r, id: last}}", "iterate: {to: last}"))

    def test_an_llr_that_follows_its_own_prior_gets_a_warning(self) -> None:
        with self.assertWarnsRegex(UserWarning, "own prior"):
            run_with("demodulator", lambda y, prior: y if prior is None else y + prior,
                     "iterate: {}")


class Exceptions(unittest.TestCase):
    def test_one_from_wiring_or_from_a_worker_comes_back_with_its_traceback(self) -> None:
        for limit in (0, 1):  # N0 is 0.5 in the trials, and 1.6 in the run
            def breaks(x: Any, n0: float) -> Any:
                return {}["key"] if n0 > limit else x  # type: ignore[var-annotated]

            try:
                run_with("channel", breaks)
                self.fail()
            except KeyError as error:
                self.assertEqual(traceback.extract_tb(error.__traceback__)[-1].name, "breaks")

    def test_an_input_error_is_a_refusal_with_the_stages_place(self) -> None:
        def refuses(x: Any) -> Any:
            raise linkloom.InputError("100% wrong", "mend it")

        with self.assertRaisesRegex(linkloom.InputError, 'channel": 100% wrong\nhint: mend it'):
            run_with("channel", refuses)
