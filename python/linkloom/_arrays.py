"""Checks the caller's arrays, and gives them the types that the library takes.

Large batches must not wait for this, so a good array is read as little as possible.
"""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError, warn


def _numbers(values: ArrayLike, what: str, kinds: str = "biuf") -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the frames of {what} differ in length", "give each the same") from None
    if array.dtype.kind not in kinds:
        raise InputError(f"{what} cannot be of type {array.dtype}",
                         "give numbers" if "c" in kinds else "give real numbers")
    return array


def refuse_any(is_wrong: NDArray[np.bool_], array: NDArray[Any], name: str, hint: str) -> None:
    if is_wrong.any():
        index = np.unravel_index(is_wrong.argmax(), is_wrong.shape)
        raise InputError(f"{name}{[int(i) for i in index]} is {array[index]}", hint)


def are_bits(array: NDArray[Any]) -> bool:
    if array.dtype.kind in "iu":
        return not array.size or 0 <= np.bitwise_or.reduce(array, axis=None) <= 1
    return array.dtype.kind == "b" or bool(((array == 0) | (array == 1)).all())


def as_bits(values: ArrayLike, name: str) -> NDArray[np.uint8]:
    array = _numbers(values, name)
    if not are_bits(array):
        refuse_any((array != 0) & (array != 1), array, name, "a bit is 0 or 1")
    return array.view(np.uint8) if array.itemsize == 1 else array.astype(np.uint8)


def _warn_if_no_llrs(array: NDArray[Any]) -> None:
    if not array.size or (array.flat[:4096] < 0).any() or array.min() < 0:
        return
    if (array == 0).any() and np.isin(array, (0, 1, 255)).all():
        warn("these look like bits, but are taken as LLRs, where 0 means unknown; "
             "for bits, pass 4.0 - 8.0 * bits")
    elif array.min() < array.max():
        warn("no LLR is negative, so all say that their bit is 0; an LLR is "
             "ln(P(0)/P(1)), not a probability or an unsigned value")


def as_llrs(values: ArrayLike) -> NDArray[np.float32]:
    """The library looks for NaN."""
    array = _numbers(values, "LLRs")
    if array.dtype.kind in "bu":  # as 1 - 2 * bits is, which has wrapped around to 255
        raise InputError(f"LLRs cannot be of type {array.dtype}, which has no sign",
                         "bit 0 is positive and bit 1 negative, as in 4.0 - 8.0 * bits")
    _warn_if_no_llrs(array)
    with np.errstate(over="ignore"):  # what float32 cannot hold is as good as infinite
        return array.astype(np.float32, copy=False)


def as_samples(values: ArrayLike, name: str, is_complex: bool) -> NDArray[Any]:
    array = _numbers(values, name, "ifc" if is_complex else "if")
    with np.errstate(over="ignore"):
        return array.astype(np.complex64 if is_complex else np.float32, copy=False)


def as_frames(array: NDArray[Any], shape: tuple[int, ...], what: str) -> NDArray[Any]:
    """One frame has `shape`. Gives them one after another in memory, along one first axis."""
    if array.shape[-len(shape):] != shape:
        sizes = ", ".join(map(str, shape))
        raise InputError(
            f"a frame has {' x '.join(map(str, shape))} {what}, but the array's shape is "
            f"{array.shape}", f"give it the shape {shape} or (frames, {sizes})")
    return np.require(array.reshape(-1, *shape), requirements=("C", "A"))


def as_frame_number(number: int) -> int:
    if not (isinstance(number, (int, np.integer)) and 0 <= number < 2**63):
        raise InputError(f"first_frame cannot be {number!r}", "it takes a whole number from 0")
    return int(number)
