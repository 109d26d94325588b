"""Ctrl-C gets through while the library is at work, and so do other threads.

Each test's work is stuck in a component until the test has seen the interrupt, so none passes by
being quick.
"""
import os
import signal
import threading
import unittest
from typing import Any, Callable

import numpy as np

import linkloom
from support import link


class Interrupts(unittest.TestCase):
    def setUp(self) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        self.is_released = threading.Event()
        self.addCleanup(self.is_released.set)

    def interrupt(self, call: Callable[[], object], while_wiring: bool = False) -> Any:
        waits: list[bool] = []

        @linkloom.component("channel", "stuck")
        def stuck(x: Any, n0: float, random: linkloom.Random) -> Any:
            is_wiring = not (abs(x) == 1).all()  # its trials get no symbols of BPSK
            if is_wiring == while_wiring and not waits:
                waits.append(False)
                os.kill(os.getpid(), signal.SIGINT)
                waits.append(self.is_released.wait(60))
            return x + random.noise(x, n0)

        with self.assertRaises(KeyboardInterrupt) as caught:
            call()
        self.assertEqual(waits, [False])
        self.is_released.set()
        return caught.exception

    LINK = link("source: {bits: 40}, encoder: {type: turbo, standard: lte}, modulator: bpsk, "
                "channel: stuck", frames=10**12)

    def test_while_a_run_is_wired(self) -> None:
        self.assertEqual(len(self.interrupt(lambda: linkloom.run(self.LINK), True).results), 0)

    def test_in_a_run(self) -> None:
        interruption = self.interrupt(lambda: linkloom.run(self.LINK, threads=1))
        self.assertLess(interruption.results["frames"].sum(), 10**12)

    def test_in_an_analysis(self) -> None:
        self.interrupt(lambda: linkloom.analyse(self.LINK, "exit", threads=1))

    def test_in_a_batch_after_which_the_stage_still_works(self) -> None:
        stages = []

        def call() -> None:
            stages.append(linkloom.Stage(self.LINK, "channel"))
            stages[0](np.ones((1000, 132)))

        self.interrupt(call)
        np.testing.assert_allclose(stages[0](np.ones(132), ebn0_db=100), 1, atol=1e-3)

    def test_in_minutes_of_decoding_in_c_which_then_stops(self) -> None:
        codec = linkloom.Codec("chain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, "
                               "decoder: {type: turbo, iterations: 1000}]")
        llrs = np.full((200000, 132), -0.1, dtype=np.float32)

        def interrupt_once_at_work() -> None:
            while not codec._lock.locked() and not self.is_released.wait(0.01):
                pass
            os.kill(os.getpid(), signal.SIGINT)

        with self.assertRaises(KeyboardInterrupt):
            threading.Thread(target=interrupt_once_at_work).start()
            codec.decode(llrs)
        codec.close()  # waits for the work to end
        self.assertEqual(codec.statistics, {})  # which a finished call would have set
