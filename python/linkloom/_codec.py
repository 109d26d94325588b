"""A pipeline's coding stages, on the caller's frames."""
from __future__ import annotations

import ctypes
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import as_bits, as_frame_number, as_frames, as_llrs, refuse_any
from ._direct import Direct
from ._errors import InputError
from ._library import from_c, to_c
from ._linkloom_h import DECODE, ENCODE
from ._session import Overrides, Path, Pipeline, Session


class _Direction:
    """One ll_codec."""

    def __init__(self, session: Session, pipeline: int, variant: str | None, which: int) -> None:
        c = session.c
        self.session = session
        self.what = "bits" if which == ENCODE else "LLRs"
        label = None if variant is None else to_c(variant)
        self.handle = session.own(
            c.ll_codec_open(session.context, pipeline, label, which, session.error),
            "ll_codec_close")
        self.n_in: int = c.ll_codec_input_length(self.handle)
        self.n_out: int = c.ll_codec_output_length(self.handle)
        self.has_llrs: bool = c.ll_codec_has_llrs(self.handle)
        self.is_asked_for_llrs: bool = c.ll_codec_is_asked_for_llrs(self.handle)
        self.widths: dict[str, int] = {}  # of the statistics
        stage = ctypes.c_char_p()
        while form := c.ll_codec_statistic(self.handle, len(self.widths), stage):
            name = from_c(form.contents.name)
            while name in self.widths:
                name = f"{from_c(stage.value)}.{name}"
            self.widths[name] = form.contents.width

    def process(self, array: NDArray[Any], is_soft: bool,
                first_frame: int) -> tuple[NDArray[Any], dict[str, NDArray[np.int64]]]:
        c, shape = self.session.c, array.shape[:-1]
        frames = as_frames(array, (self.n_in,), self.what)
        output = np.empty((*shape, self.n_out), dtype=np.float32 if is_soft else np.uint8)
        records = np.empty((*shape, sum(self.widths.values())), dtype=np.int64)
        c.ll_codec_seek(self.handle, first_frame)
        c.ll_codec_bind_statistics(self.handle, records.ctypes.data)
        process = c.ll_codec_process_soft if is_soft else c.ll_codec_process
        self.session.check(process(self.handle, frames.ctypes.data, len(frames),
                                   output.ctypes.data, self.session.error))
        statistics, at = {}, 0
        for name, width in self.widths.items():
            statistics[name] = records[..., at] if width == 1 else records[..., at:at + width]
            at += width
        return output, statistics


class Codec(Direct):
    """The encoders and decoders of a pipeline, wired once. An array's last axis is one frame.

    Each call numbers its frames from `first_frame`. That matters only to a code that changes from
    frame to frame, such as one with a `per_frame` interleaver.
    """

    def __init__(self, pipeline: Pipeline, overrides: Overrides = None, *,
                 variant: str | None = None, plugin_path: Path | None = None) -> None:
        super().__init__(pipeline, overrides, variant)
        #: Those of the last `decode`, for each frame: "iterations", "crc_failures" and so on.
        self.statistics: dict[str, NDArray[np.int64]] = {}
        self._variant = variant
        self._directions: dict[str, _Direction] = {}
        self._perform(lambda: self._session.open(pipeline, overrides, plugin_path))
        self._perform(lambda: self._prepare(pipeline, overrides))

    def _prepare(self, pipeline: Pipeline, overrides: Overrides) -> None:
        self._direction("encode")
        # Read now, as the file or the dict may have changed by the time that it is needed.
        self._soft_pipeline = self._session.read(pipeline,
                                                 {**(overrides or {}), "decoder.output": "llrs"})

    def _direction(self, name: str) -> _Direction:
        if name not in self._directions:
            pipeline = self._soft_pipeline if name == "soft" else self._session.pipeline
            self._directions[name] = _Direction(self._session, pipeline, self._variant,
                                                ENCODE if name == "encode" else DECODE)
        return self._directions[name]

    def _decoder(self, soft: bool | None) -> _Direction:
        plain = self._direction("decode")
        if plain.has_llrs or not soft:
            return plain
        try:
            return self._direction("soft")
        except InputError:
            return plain  # which will say that it gives bits

    @property
    def n_bits(self) -> int:
        """Information bits in a frame."""
        return self._directions["encode"].n_in

    @property
    def n_code_bits(self) -> int:
        return self._directions["encode"].n_out

    def encode(self, bits: ArrayLike, *, first_frame: int = 0) -> NDArray[np.uint8]:
        """Takes 0 and 1, of any type."""
        array, first = as_bits(bits, "bits"), as_frame_number(first_frame)
        return self._perform(lambda: self._direction("encode").process(array, False, first)[0],
                             "encode", array.size)

    def decode(self, llrs: ArrayLike, *, soft: bool | None = None,
               first_frame: int = 0) -> NDArray[Any]:
        """Decodes LLRs, ln(P(0)/P(1)), to bits, or with `soft` to the LLRs of those bits.

        Unless `soft` is given, it follows the decoder's parameter `output`.
        """
        array, first = as_llrs(llrs), as_frame_number(first_frame)

        def work() -> NDArray[Any]:
            decoder = self._decoder(soft)
            output, self.statistics = decoder.process(
                array, decoder.is_asked_for_llrs if soft is None else soft, first)
            return output

        try:
            return self._perform(work, f"decode {soft}", array.size)
        except InputError as error:
            if "NaN" not in error.cause:
                raise
            refusal = error
        refuse_any(np.isnan(array), array, "llrs", "an LLR is a number, or infinite")
        raise refusal


class _ForOneCall(Codec):
    def _prepare(self, pipeline: Pipeline, overrides: Overrides) -> None:
        """It wires only what the call needs."""


def encode(pipeline: Pipeline, bits: ArrayLike, overrides: Overrides = None, *,
           variant: str | None = None, plugin_path: Path | None = None) -> NDArray[np.uint8]:
    """`Codec.encode`, for a single call."""
    return _ForOneCall(pipeline, overrides, variant=variant, plugin_path=plugin_path).encode(bits)


def decode(pipeline: Pipeline, llrs: ArrayLike, overrides: Overrides = None, *,
           variant: str | None = None, plugin_path: Path | None = None) -> NDArray[Any]:
    """`Codec.decode`, for a single call."""
    return _ForOneCall(pipeline, overrides, variant=variant, plugin_path=plugin_path).decode(llrs)
