"""The kinds of component that a Python function can be."""
from __future__ import annotations

import difflib
from typing import NamedTuple

from .._errors import InputError
from .._plugin_h import (BITS, COMPLEX_SAMPLES, LLRS, REAL_SAMPLES, ROLE_CHANNEL, ROLE_RECEIVE,
                         ROLE_SINK, ROLE_SOURCE, ROLE_TRANSMIT)

SAMPLES = REAL_SAMPLES | COMPLEX_SAMPLES


class Kind(NamedTuple):
    role: int
    takes: int  # the types of port that its data may have
    receiver: str = ""  # the kind that undoes it
    sender: str = ""  # the kind that it undoes
    follows: tuple[str, ...] = ()


KINDS = {
    "source": Kind(ROLE_SOURCE, 0),
    "encoder": Kind(ROLE_TRANSMIT, BITS, receiver="decoder"),
    "interleaver": Kind(ROLE_TRANSMIT, BITS, receiver="deinterleaver"),
    "modulator": Kind(ROLE_TRANSMIT, BITS, receiver="demodulator"),
    "channel": Kind(ROLE_CHANNEL, BITS | SAMPLES),
    "estimator": Kind(ROLE_RECEIVE, SAMPLES, sender="channel", follows=("channel",)),
    "equalizer": Kind(ROLE_RECEIVE, SAMPLES, sender="channel", follows=("estimator",)),
    "despreader": Kind(ROLE_RECEIVE, SAMPLES, sender="spreader"),
    "combiner": Kind(ROLE_RECEIVE, SAMPLES, sender="channel",
                     follows=("despreader", "estimator", "equalizer")),
    "demodulator": Kind(ROLE_RECEIVE, SAMPLES, sender="modulator"),
    "decoder": Kind(ROLE_RECEIVE, BITS | LLRS, sender="encoder"),
    "sink": Kind(ROLE_SINK, BITS | LLRS),
}
# A kind of the user's own naming, which stays where the chain has it.
OTHER_RECEIVER = Kind(ROLE_RECEIVE, BITS | SAMPLES | LLRS)

_ONLY_IN_C = ["spreader", "scrambler", "descrambler", "deinterleaver", "siso", "check-node", "stop",
              "frozen", "analysis", "loop"]


def kind_named(name: str) -> Kind:
    if name in _ONLY_IN_C:
        raise InputError(f"a {name} cannot be written in Python",
                         f'these kinds can: {", ".join(KINDS)}; "linkloom new-plugin" starts '
                         "others in C")
    meant = difflib.get_close_matches(name.lower(), KINDS, n=1, cutoff=0.85)
    if meant and name not in KINDS:
        raise InputError(f'there is no kind "{name}"', f'did you mean "{meant[0]}"?')
    return KINDS.get(name, OTHER_RECEIVER)
