"""Calls a function on made-up frames while it is wired. That shows what it returns, and whether a
frame's result depends on anything but that frame, which would make counts depend on the threads."""
from __future__ import annotations

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _plugin_h as h
from .._errors import InputError
from .definition import PRIORS
from .fingerprint import states_of_generators
from .lanes import Port
from .plan import FunctionPlan, are_alike, check_repeats, refusal_of_chance
from .returned import Arrays

_POINT = h.ll_point(ebn0_db=3, esn0_db=3, n0=0.5)
# Rows of the made-up frames. The second call has half of the first's, in other lanes.
_USUAL = np.arange(h.LANES)
_MIXED = np.arange(h.LANES // 2, h.LANES * 3 // 2)


def _generator(*label: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(label).encode()))


def _made_up(name: str, port: Port, rows: NDArray[Any]) -> Any:
    random, shape = _generator(name), (_MIXED[-1] + 1, *port.shape)
    if port.type == h.BITS:
        return random.integers(0, 2, shape, dtype=np.int32)[rows]
    if name.endswith("variance"):
        return (0.5 + random.random(shape, dtype=np.float32) / 2)[rows]
    values: Any
    if port.type == h.COMPLEX_SAMPLES:
        values = random.standard_normal((*shape, 2), dtype=np.float32).view(np.complex64)[..., 0]
    else:
        values = random.standard_normal(shape, dtype=np.float32)
    values[h.LANES:] *= 2  # so that a mean over the frames of a call would change
    return values[rows]


def _inputs(plan: FunctionPlan, rows: NDArray[Any]) -> dict[str, NDArray[Any] | None]:
    return {name: _made_up(name, port, rows) if port.length else None
            for name, port in plan.inputs.items()}


def call(plan: FunctionPlan, rows: NDArray[Any] = _USUAL, **given: NDArray[Any]) -> Arrays:
    def source(kind: int, first: int, count: int) -> Any:
        random, shape = _generator(kind, first), (_MIXED[-1] + 1, count)
        if kind == h.DRAW_NORMAL:
            return random.standard_normal(shape, dtype=np.float32)[rows]
        if kind == h.DRAW_UNIFORM:
            return random.random(shape, dtype=np.float32).clip(2**-24, None)[rows]
        if kind == h.DRAW_BITS:
            return random.integers(0, 2, shape, dtype=np.int32)[rows]
        return random.integers(0, 2**32, shape, dtype=np.uint32)[rows]

    arrays = plan.call({**_inputs(plan, rows), **given}, _POINT, source)
    return {name: array.copy() for name, array in arrays.items()}  # it may reuse its buffers


def check_frames_stand_alone(plan: FunctionPlan) -> None:
    before = states_of_generators(plan.signature.function)
    usual = call(plan)
    if states_of_generators(plan.signature.function) != before:
        raise refusal_of_chance("it uses a random generator of its own")
    mixed, half = call(plan, _MIXED), h.LANES // 2
    if not all(name in mixed and are_alike(usual[name][half:], mixed[name][:half])
               for name in usual):
        check_repeats(usual, call(plan))
        raise InputError("a frame's result depends on the other frames of the call, or on its "
                         "place among them",
                         "take means and maxima with axis=1, end an iteration for each frame on "
                         "its own, and take random numbers from the argument `random`")


def uses_own_prior(plan: FunctionPlan) -> bool:
    """Whether the LLR of a bit in the middle of the frame moves with that bit's prior."""
    port = plan.inputs.get(PRIORS[0])
    if not port or port.type != h.LLRS or not port.length:
        return False
    at, priors = port.length // 2, _made_up(PRIORS[0], port, _USUAL)
    priors[:, at] += 2
    usual, moved = (plan.output("data", each)[:, at]
                    for each in (call(plan), call(plan, prior=priors)))
    return bool(np.median(np.abs(np.nan_to_num(moved) - np.nan_to_num(usual))) > 0.5)
