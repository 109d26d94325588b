"""The host's random numbers."""
from __future__ import annotations

import ctypes
import math
from typing import Any, Callable, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _plugin_h as h
from .._errors import InputError
from .lanes import Port, read_tile

Shape = Union[int, Sequence[int]]
# Takes the kind of draw, the first position and a count. Gives [frame][position].
Source = Callable[[int, int, int], NDArray[Any]]


class Random:
    """The argument `random` of a component. Each number is a function of the seed, the point, the
    stage, the frame and what was drawn before it in this call.

    A size is a count for each frame, or a whole shape such as `x.shape`, with the frames first.
    """

    def __init__(self, source: Source, frames: tuple[int, ...] = (h.LANES,)) -> None:
        self._source = source
        self._frames = frames  # none for an interleaver
        self._n_drawn = [0] * 4

    def _draw(self, kind: int, size: Shape) -> NDArray[Any]:
        shape = (*self._frames, int(size)) if isinstance(size, (int, np.integer)) else tuple(size)
        if shape[:len(self._frames)] != self._frames or min(shape, default=0) < 0:
            raise InputError(f"random numbers cannot have the size {size}",
                             f"give a count for each frame, or a shape that starts with {h.LANES} "
                             "frames")
        first, count = self._n_drawn[kind], math.prod(shape[len(self._frames):])
        self._n_drawn[kind] += count
        return self._source(kind, first, count).reshape(shape)

    def bits(self, size: Shape) -> NDArray[np.int32]:
        return self._draw(h.DRAW_BITS, size)

    def uniform(self, size: Shape) -> NDArray[np.float32]:
        """Between 0 and 1, and never either."""
        return self._draw(h.DRAW_UNIFORM, size)

    def normal(self, size: Shape) -> NDArray[np.float32]:
        """With mean 0 and variance 1."""
        return self._draw(h.DRAW_NORMAL, size)

    def permutation(self, length: int) -> NDArray[np.intp]:
        """0 to length - 1, in a random order."""
        words = self._draw(h.DRAW_WORDS, (*self._frames, length, 2)).view(np.uint64)
        return np.argsort(words[..., 0], kind="stable")

    def noise(self, like: ArrayLike, variance: ArrayLike) -> NDArray[Any]:
        """Gaussian, of the shape of `like`, and complex if that is. Each real part gets half of
        the variance. As a channel's first normal draw, it is the very noise that `awgn` adds."""
        deviation = np.sqrt(np.asarray(variance, dtype=float) / 2).astype(np.float32)
        if np.iscomplexobj(like):
            unit = self.normal((*np.shape(like), 2)).view(np.complex64)[..., 0]
            return np.asarray(deviation * unit)
        return np.asarray(deviation * self.normal(np.shape(like)))


def _as_drawn(kind: int, values: NDArray[Any]) -> NDArray[Any]:
    return values.view(np.uint32) if kind == h.DRAW_WORDS else values


def source_of_tile(worker: h.ll_worker, first_frame: int) -> Source:
    def source(kind: int, first: int, count: int) -> NDArray[Any]:
        room = np.empty(count * h.LANES * 4 + h.ALIGNMENT, dtype=np.uint8)
        address = room.ctypes.data + -room.ctypes.data % h.ALIGNMENT
        host = worker.host.contents
        host.draw_lanes(ctypes.addressof(host), worker.stream, kind, first_frame, first, count,
                        address)
        port = Port(h.BITS if kind == h.DRAW_BITS else h.REAL_SAMPLES, count)
        return _as_drawn(kind, read_tile(address, port))

    return source


def source_of_wiring(config: h.ll_config) -> Source:
    """For what is drawn once, from the seed."""
    def source(kind: int, first: int, count: int) -> NDArray[Any]:
        values = np.empty(count, dtype=np.uint8 if kind == h.DRAW_BITS else np.float32)
        host = config.host.contents
        host.draw_frame(ctypes.addressof(host), config.stream, kind, 0, first, count,
                        values.ctypes.data)
        return values.astype(np.int32) if kind == h.DRAW_BITS else _as_drawn(kind, values)

    return source


def remembering(source: Source) -> Source:
    """So that a function can be called again, while the host is asked for each number once."""
    drawn: dict[tuple[int, int, int], NDArray[Any]] = {}

    def remembered(kind: int, first: int, count: int) -> NDArray[Any]:
        if (kind, first, count) not in drawn:
            drawn[kind, first, count] = source(kind, first, count)
        return drawn[kind, first, count].copy()

    return remembered
