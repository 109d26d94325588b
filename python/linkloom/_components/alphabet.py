"""A modulator's points: read from a plugin's, or found by trying a function."""
from __future__ import annotations

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _plugin_h as h
from .._errors import InputError
from . import trials
from .lanes import Port, read_tile, write_tile
from .plan import FunctionPlan

_MOST_BITS = 16


def _bits_of(labels: NDArray[Any], n_bits: int) -> NDArray[Any]:
    """A label has its symbol's first bit on top."""
    return np.asarray(labels[..., None] >> np.arange(n_bits)[::-1] & 1, dtype=np.int32)


def points_of(alphabet: h.ll_alphabet) -> NDArray[Any] | None:
    """By label, and real if the modulator's symbols are. None if it does not list them."""
    if alphabet.size < ctypes.sizeof(h.ll_alphabet) or not alphabet.points:
        return None
    parts = np.array(alphabet.points[:2 << alphabet.symbol_bits], dtype=np.float32)
    points = parts.view(np.complex64) if alphabet.is_complex else parts[::2]
    points.flags.writeable = False
    return points


def soft_symbols(extrinsic: NDArray[Any], points: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """The way back of a demodulator: the mean and the variance of each symbol."""
    n_bits = len(points).bit_length() - 1
    llrs = np.pad(extrinsic, ((0, 0), (0, -extrinsic.shape[1] % n_bits)))
    signs = 0.5 - _bits_of(np.arange(len(points)), n_bits).T
    scores = llrs.reshape(len(llrs), -1, n_bits) @ signs
    weights = np.exp(scores - scores.max(axis=2, keepdims=True))
    weights /= weights.sum(axis=2, keepdims=True)
    means = weights @ points
    return {"extrinsic": means,
            "extrinsic_variance": (weights @ abs(points)**2 - abs(means)**2).clip(0, None)}


def _points_by_trial(plan: FunctionPlan) -> NDArray[Any] | None:
    """None unless each symbol is a function of the next few bits alone."""
    n_symbols = plan.outputs["data"].length
    n_bits, rest = divmod(plan.n_taken, n_symbols)
    if rest or n_bits > _MOST_BITS or 2 << n_bits > h.LANES * n_symbols:
        return None
    order = np.random.default_rng(0).permutation(h.LANES * n_symbols)
    labels = order.reshape(h.LANES, n_symbols) % (1 << n_bits)
    symbols = plan.output("data", trials.call(
        plan, data=_bits_of(labels, n_bits).reshape(h.LANES, -1)))
    points = np.zeros(1 << n_bits, dtype=np.complex64)
    points[labels] = symbols
    return points if np.allclose(points[labels], symbols, atol=1e-5) else None


def _check_energy(energies: NDArray[Any], is_sample: bool) -> None:
    """Eb and Es rest on it."""
    mean = energies.mean()
    if abs(mean - 1) > 1e-3 + is_sample * 5 * energies.std() / np.sqrt(len(energies)):
        raise InputError(f"its symbols have a mean energy of {mean:.5g}, not 1",
                         f"divide them by np.sqrt({mean:.5g})")


def alphabet_of_modulator(plan: FunctionPlan) -> h.ll_alphabet | None:
    """Checks its energy too."""
    port = plan.outputs["data"]
    if port.axes:
        raise InputError(f"it gives {port}", "return one symbol for each position")
    points = _points_by_trial(plan)
    if points is None:
        _check_energy((abs(plan.output("data", trials.call(plan)))**2).mean(axis=1), True)
        return None
    _check_energy(abs(points)**2, False)
    n_bits, is_complex = plan.n_taken // port.length, port.type == h.COMPLEX_SAMPLES
    table = points if is_complex else points.real

    def map_symbols(_: int, bits: int, n_symbols: int, samples: int) -> None:
        groups = read_tile(bits, Port(h.BITS, n_symbols * n_bits)).reshape(h.LANES, -1, n_bits)
        labels = groups @ (1 << np.arange(n_bits)[::-1])
        write_tile(samples, Port(port.type, n_symbols), table[labels])

    parts = (ctypes.c_float * (2 * len(points)))(*points.view(np.float32))
    return h.ll_alphabet(ctypes.sizeof(h.ll_alphabet), n_bits, is_complex,
                         h.MapSymbols(map_symbols), port.length, parts, plan.n_taken)
