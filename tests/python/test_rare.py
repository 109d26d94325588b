"""Estimates of rare errors, also of a chain with a stage in Python."""
import math
import os
import unittest
from typing import Any
from unittest import mock

import linkloom
from linkloom import Random, component

LINK = {"ebn0_db": [0, 12], "rare": {"relative_error": 0.5},
        "chain": [{"source": {"bits": 2}}, {"modulator": "bpsk"}, {"channel": "awgn"}]}


@component("channel", "steered")
def steered(x: Any, n0: float, random: Random) -> Any:
    return x + random.noise(x, n0)


@mock.patch.dict(os.environ, LINKLOOM_GNUPLOT="")
class Rare(unittest.TestCase):
    def test_a_channel_in_python_gives_the_closed_form(self) -> None:
        counted, estimated = linkloom.rare(LINK, {"channel": "steered"})
        self.assertEqual((counted["standing"], estimated["standing"]), ("counted", "estimated"))
        width = math.log(estimated["fer_high"] / estimated["fer_low"])
        self.assertLess(abs(math.log(estimated["fer"] / math.erfc(10**0.6))), width)

    def test_estimates_and_patterns_load_as_they_were_made(self) -> None:
        linkloom.run(LINK, {"ebn0_db": 0}, out="both")
        made = linkloom.rare(LINK, out="both")
        loaded = linkloom.load("both/rare.json")
        self.assertEqual(loaded["fer"].tolist(), made["fer"].tolist())
        self.assertEqual(loaded.patterns[["weight", "distinct"]].tolist(), [(1, 2)])
        self.assertNotIn("standing", linkloom.load("both").dtype.names or ())
