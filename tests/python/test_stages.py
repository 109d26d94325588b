"""`Stage`: one stage on the caller's frames."""
import unittest
from typing import Callable

import numpy as np

import linkloom
from support import link

FADING = link("source: {bits: 50}, modulator: bpsk, channel: {type: rayleigh, antennas: 2}")


class Stages(unittest.TestCase):
    def test_a_demodulator_gives_the_closed_form_for_its_other_ports(self) -> None:
        demodulate = linkloom.Stage(link("source: {bits: 50}, modulator: bpsk"), "demodulator")
        y, gain, variance = np.random.default_rng(1).normal(size=(3, 2, 70, 50))
        np.testing.assert_allclose(demodulate(y, gain=gain, variance=variance**2 + 1),
                                   4 * gain * y / (variance**2 + 1), rtol=1e-5)
        np.testing.assert_allclose(demodulate(y[0, 0], gain=1, variance=2), 2 * y[0, 0], rtol=1e-5)

    def test_a_demodulator_weighs_the_points_by_the_priors(self) -> None:
        chain = "chain: [source: {bits: 3}, modulator: {type: psk, order: 8}]"
        labels = np.arange(8)[:, None] >> np.arange(3) & 1
        points, y, prior = linkloom.Stage(chain, "modulator")(labels)[:, 0], 0.3 - 0.4j, [1, -2, 3]
        odds = np.exp(-abs(y - points)**2 - labels @ prior)
        llrs = linkloom.Stage(chain, "demodulator")([y], prior=prior, esn0_db=0)
        np.testing.assert_allclose(llrs + prior, np.log(odds @ (1 - labels) / (odds @ labels)),
                                   atol=1e-3)

    def test_the_noise_level_can_be_set_and_then_holds(self) -> None:
        demodulate = linkloom.Stage("chain: [source: {bits: 2}, modulator: bpsk]", "demodulator")
        with self.assertRaisesRegex(linkloom.InputError, "pass ebn0_db"):
            demodulate([1, -1])
        for llrs in (demodulate([1, -1], esn0_db=10), demodulate([1, -1])):
            np.testing.assert_allclose(llrs, [40, -40], rtol=1e-6)

    def test_the_stages_in_turn_make_the_errors_of_a_run(self) -> None:
        source, modulate, channel, combine, demodulate, count = (
            linkloom.Stage(FADING, name)
            for name in ("source", "modulator", "channel", "combiner", "demodulator", "sink"))
        n_errors = 0
        for n_frames in (130, 70):  # the second call goes on with new frames
            bits = source(frames=n_frames)
            channel(modulate(bits))
            combine(**channel.outputs)
            n_errors += count(demodulate(**combine.outputs), sent=bits).sum()
        self.assertEqual(n_errors, linkloom.run(FADING)["bit_errors"][0])
        np.testing.assert_array_equal(source(frames=1, first_frame=131)[0], bits[1])

    def test_what_does_not_fit_is_refused_with_what_would(self) -> None:
        demodulate, y = linkloom.Stage(FADING, "demodulator"), np.ones(50)
        cases: dict[str, Callable[[], object]] = {
            r'(?s)needs the input "gain".*takes data \(50 real': lambda: demodulate(y, variance=1),
            'has no input "gian"': lambda: demodulate(y, gain=1, variance=1, gian=1),
            r"gain has the shape \(3,\)": lambda: demodulate(y, gain=[1, 2, 3], variance=1),
            "has 50 real samples": lambda: demodulate(y[1:], gain=1, variance=1),
            "of type complex": lambda: demodulate(1j * y, gain=1, variance=1),
            '"gain" is NaN': lambda: demodulate(y, gain=np.nan, variance=1),
            "frames cannot be None": linkloom.Stage(FADING, "source"),
            'no stage "decoder"': lambda: linkloom.Stage(FADING, "decoder"),
        }
        for words, call in cases.items():
            with self.subTest(words), self.assertRaisesRegex(linkloom.InputError, words):
                call()
