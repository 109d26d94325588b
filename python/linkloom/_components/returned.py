"""What a function returns: which ports and statistics that makes, and whether it is valid."""
from __future__ import annotations

from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from .._arrays import are_bits
from .._errors import InputError
from .._plugin_h import BITS, COMPLEX_SAMPLES, LANES, LLRS, REAL_SAMPLES
from .kinds import SAMPLES
from .lanes import Port

Arrays = dict[str, NDArray[Any]]

SIGNALS = ("data", "llrs", "extrinsic")
CHANNEL_STATE = ("gain", "variance", "extrinsic_variance")


def as_arrays(returned: Any, name: str) -> Arrays:
    """`name` is for an array that comes alone."""
    if returned is None or isinstance(returned, tuple):
        raise InputError(f"it returned {'a tuple' if returned else 'nothing'}",
                         'return an array, or a dict such as {"data": y, "variance": v}')
    named = returned if isinstance(returned, Mapping) else {name: returned}
    arrays = {str(key): np.asarray(values) for key, values in named.items()}
    for key, array in arrays.items():
        if array.dtype.kind not in "biufc":
            raise InputError(f'its "{key}" is of type {array.dtype}', "return numbers")
    return arrays


def type_of_signal(kind: str, name: str, array: NDArray[Any], taken: int) -> int:
    """`taken` is the type of port that the stage's data came on."""
    is_whole = array.dtype.kind in "biu"
    if kind in ("source", "encoder"):
        return BITS
    if name == "llrs" or kind == "demodulator" or not (kind == "modulator" or taken & SAMPLES):
        if not is_whole or name != "data":
            return LLRS
        if kind == "demodulator":
            raise InputError("it returned integers, where LLRs are wanted",
                             "for hard decisions, return 4.0 - 8.0 * bits")
        return BITS
    return COMPLEX_SAMPLES if array.dtype.kind == "c" else REAL_SAMPLES


def port_for(name: str, kind: int, array: NDArray[Any], known: list[Port]) -> Port:
    """Axes get their names from the `known` ports. A single new one counts antennas."""
    if array.ndim < 2 or len(array) != LANES:
        raise InputError(f'its "{name}" has the shape {array.shape}',
                         f"return ({LANES}, positions): it gets {LANES} frames in each call")
    sizes = array.shape[2:]
    for axes in [(), *(port.axes for port in known), ((b"antenna", array.shape[-1]),)]:
        if tuple(size for _, size in axes) == sizes and (kind & SAMPLES or not axes):
            return Port(kind, array.shape[1], axes)
    raise InputError(f'its "{name}" has the shape {array.shape}, with axes that are unknown',
                     f"reshape it to ({LANES}, -1)")


def width_of_statistic(name: str, array: NDArray[Any]) -> int:
    if array.dtype.kind not in "biu" or array.ndim not in (1, 2) or len(array) != LANES:
        raise InputError(
            f'its "{name}" is no port, and as {array.dtype} of shape {array.shape} no statistic',
            f"a statistic is integers of shape ({LANES},) or ({LANES}, width), so scale and round "
            f"other values; the ports are {', '.join(SIGNALS + CHANNEL_STATE[:2])}")
    return array.size // LANES


def check_values(name: str, port: Port, array: NDArray[Any]) -> None:
    if array.shape != (LANES, *port.shape):
        raise InputError(f'its "{name}" has the shape {array.shape}, but had '
                         f"{(LANES, *port.shape)} before", "return the same shape in every call")
    if array.dtype.kind == "c" and port.type != COMPLEX_SAMPLES:
        raise InputError(f'its "{name}" is complex, where {port.contents} are wanted',
                         "take the real part")
    if port.type == BITS:
        if not are_bits(array):
            raise InputError(f'its "{name}" holds other values than 0 and 1',
                             "integers are taken as bits, and a decoder's floats as LLRs")
    elif np.isnan(array).any() if port.type == LLRS else not np.isfinite(array).all():
        raise InputError(f'its "{name}" holds {"NaN" if np.isnan(array).any() else "infinity"}',
                         'np.seterr(all="raise") in the function shows where that arises')
    elif name == "variance" and not (array > 0).all():
        raise InputError('its "variance" is not above 0 everywhere', "set a small lower limit")


def check_llrs_are_no_bits(name: str, port: Port, array: NDArray[Any]) -> None:
    """For the trial, whose random input gives both bits."""
    if port.type == LLRS and name == "data" and 0 <= array.min() < array.max() <= 1:
        raise InputError("it returned floats from 0 to 1, which would be taken as LLRs",
                         "an LLR is ln(P(0)/P(1)); return bits as integers or booleans")
