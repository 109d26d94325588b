"""Copies between the host's tiles, in which 64 frames lie side by side, and arrays of frames."""
from __future__ import annotations

import ctypes
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._plugin_h import BITS, COMPLEX_SAMPLES, LANES, LLRS, REAL_SAMPLES, ll_port

_CONTENTS = {BITS: "bits", REAL_SAMPLES: "real samples", COMPLEX_SAMPLES: "complex samples",
             LLRS: "LLRs"}


class Port(NamedTuple):
    type: int
    length: int  # 0 if it is absent
    axes: tuple[tuple[bytes, int], ...] = ()

    @staticmethod
    def of(port: ll_port) -> Port:
        return Port(port.type, port.length,
                    tuple((axis.name, axis.size) for axis in port.axes[:port.n_axes]))

    @property
    def shape(self) -> tuple[int, ...]:
        """Of one frame."""
        return (self.length, *(size for _, size in self.axes))

    @property
    def dtype(self) -> DTypeLike:
        return {BITS: np.uint8, COMPLEX_SAMPLES: np.complex64}.get(self.type, np.float32)

    @property
    def contents(self) -> str:
        return _CONTENTS[self.type]

    def __str__(self) -> str:
        return " x ".join([f"{self.length} {self.contents}",
                           *(f"{size} {name.decode()}" for name, size in self.axes)])


def memory_at(address: int, dtype: DTypeLike, shape: tuple[int, ...]) -> NDArray[Any]:
    n_bytes = math.prod(shape) * np.dtype(dtype).itemsize
    memory: Any = (ctypes.c_char * n_bytes).from_address(address)
    return np.ndarray(shape, dtype, memory)


def slices_at(address: int, port: Port) -> NDArray[Any]:
    """The tile itself: a row for each value, which holds that value of all frames."""
    n_values = math.prod(port.shape) * (2 if port.type == COMPLEX_SAMPLES else 1)
    if port.type == BITS:
        return memory_at(address, np.uint8, (n_values, LANES // 8))
    return memory_at(address, np.float32, (n_values, LANES))


def read_tile(address: int, port: Port) -> NDArray[Any]:
    """Bits come as int32, in which 1 - 2 * bits does not wrap around."""
    slices = slices_at(address, port)
    if port.type == BITS:
        frames = np.unpackbits(slices, axis=1, bitorder="little").T.astype(np.int32, order="C")
    else:
        frames = slices.T.copy().view(port.dtype)
    return frames.reshape(LANES, *port.shape)


def write_tile(address: int, port: Port, frames: NDArray[Any]) -> None:
    values = np.ascontiguousarray(frames, dtype=port.dtype).reshape(LANES, -1)
    if port.type == BITS:
        slices_at(address, port)[:] = np.packbits(values.T.copy(), axis=1, bitorder="little")
    else:
        slices_at(address, port)[:] = values.view(np.float32).T
