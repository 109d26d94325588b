"""A wired stage: calls its function on each tile of 64 frames."""
from __future__ import annotations

import ctypes
from typing import Any, Mapping, Optional

import numpy as np
from numpy.typing import NDArray

from .. import _plugin_h as h
from .._errors import InputError
from .definition import NOISE_LEVELS, PRIORS, Signature
from .draws import Random, remembering, source_of_tile
from .fingerprint import changeable_objects
from .lanes import Port, memory_at, read_tile, write_tile
from .returned import CHANNEL_STATE, Arrays, as_arrays, check_values
from .turns import turn_with

Inputs = Mapping[str, Optional[NDArray[Any]]]

_HARD_LLR = np.float32(4)  # as for "linkloom decode --hard"
LARGEST_EXTRINSIC = 1e4  # they must be finite; the shipped decoders have this limit too


def tile_of(buffer: Any, tile: int) -> int:
    """0 if the port is absent."""
    port = buffer.contents
    return int(port.data + tile * port.tile_bytes) if port.data else 0


class Plan:
    """What the host's `plan` of a stage leads to."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}  # of its parameters
        self.n_taken = 0  # positions of its data
        self.type_taken = 0
        self.kept: list[object] = []  # what the host holds pointers to

    def process(self, worker: h.ll_worker, work: h.ll_work) -> None:
        raise NotImplementedError


def are_alike(a: NDArray[Any], b: NDArray[Any]) -> bool:
    """But for rounding, which may differ from call to call on a GPU, and may turn a decision."""
    if a.shape != b.shape or np.array_equal(a, b):
        return a.shape == b.shape
    if a.dtype.kind in "biu":
        return bool(np.mean(a != b) < 1e-3)
    scale = float(np.abs(a[np.isfinite(a)]).mean()) if np.isfinite(a).any() else 0
    return bool(np.isclose(a, b, rtol=1e-3, atol=1e-3 * scale, equal_nan=True).all())


def check_repeats(first: Arrays, again: Arrays) -> None:
    if not all(name in again and are_alike(first[name], again[name]) for name in first):
        raise refusal_of_chance("it gave other results for the same frames")


def refusal_of_chance(cause: str) -> InputError:
    return InputError(f"{cause}, so counts could not be repeated",
                      "take all random numbers from the argument `random`, keep no state, and put "
                      "a neural network into its mode for evaluation")


class FunctionPlan(Plan):
    def __init__(self, kind: str, signature: Signature, result_name: str) -> None:
        super().__init__()
        self.kind = kind
        self.signature = signature
        self.result_name = result_name  # of an array that is returned alone
        self.facts: dict[str, Any] = {}  # the arguments that the wiring has settled
        self.inputs: dict[str, Port] = {}  # in the order that the host has them; data first
        self.outputs: dict[str, Port] = {}
        self.statistics: dict[str, int] = {}  # their widths
        self.n_padding = 0  # LLRs of a demodulator's last symbol that stand for no bit
        self._checked_points: set[bytes] = set()
        self._shared = changeable_objects(signature.function)  # kept, so that their ids last
        self._shared_ids = frozenset(map(id, self._shared))

    def _channel_state(self, name: str, inputs: Inputs, n0: float) -> NDArray[Any]:
        """With a value for each sample, if it has fewer that share them out evenly."""
        data, values = inputs["data"], inputs.get(name)
        assert data is not None
        if values is None:
            values = np.full((h.LANES, 1), 1 if name == "gain" else n0, dtype=np.float32)
        if data.shape[1] % values.shape[1] == 0 and data.shape[1] > values.shape[1]:
            values = values.repeat(data.shape[1] // values.shape[1], axis=1)
        return values.reshape(values.shape + (1,) * (data.ndim - values.ndim))

    def _argument(self, name: str, inputs: Inputs, point: h.ll_point, random: Random) -> Any:
        if name in NOISE_LEVELS:
            return getattr(point, name)
        if name in ("gain", "variance"):
            return self._channel_state(name, inputs, point.n0)
        values = inputs.get("data" if name == "llrs" else name)
        if name in PRIORS and values is not None and self.n_padding:
            return np.pad(values, ((0, 0), (0, self.n_padding)))
        return random if name == "random" else self.facts.get(name, values)

    def _data(self, data: Any, random: Random) -> Any:
        if self.kind == "decoder" and self.type_taken == h.BITS:
            return _HARD_LLR - 2 * _HARD_LLR * data.astype(np.float32)
        if self.kind == "sink" and self.type_taken == h.LLRS:  # ties as the shipped sinks have them
            return np.where(data == 0, random.bits(data.shape), data < 0).astype(np.int32)
        return data

    def _result_of(self, data: list[Any], wanted: dict[str, Any]) -> Arrays:
        def result() -> Arrays:
            return as_arrays(self.signature.function(*data, **wanted, **self.values),
                             self.result_name)

        if not self._shared:
            return result()
        with turn_with(self._shared_ids):
            return {name: array.copy(order="K") for name, array in result().items()}

    def call(self, inputs: Inputs, point: h.ll_point, random: Random) -> Arrays:
        """The function may change the arrays that it gets."""
        data = [self._data(values, random) for values in list(inputs.values())[:1]]
        wanted = {name: self._argument(name, inputs, point, random)
                  for name in self.signature.wants}
        arrays = self._result_of(data, wanted)
        if self.kind == "source" and "data" in arrays and arrays["data"].ndim == 1:
            arrays["data"] = np.tile(arrays["data"], (h.LANES, 1))
        signals = [arrays[name] for name in ("data", "extrinsic") if name in arrays] + data
        for name in set(CHANNEL_STATE) & set(arrays):
            if arrays[name].shape in ((), (h.LANES, 1)) and signals and signals[0].ndim > 1:
                arrays[name] = np.broadcast_to(arrays[name], (h.LANES, signals[0].shape[1]))
        return arrays

    def output(self, name: str, arrays: Arrays) -> NDArray[Any]:
        """The values for that port, checked."""
        port = self.outputs[name]
        array = arrays.get(name, arrays.get("llrs") if name == "data" else None)
        if array is None:
            raise InputError(f'it returned no "{name}", as it did before',
                             "return the same names in every call")
        if name == "data" and self.n_padding and array.ndim == 2:
            array = array[:, :-self.n_padding]
        check_values(name, port, array)
        if name == "extrinsic" and port.type == h.LLRS:
            return array.clip(-LARGEST_EXTRINSIC, LARGEST_EXTRINSIC)
        return array

    def _read(self, work: h.ll_work, tile: int, n_frames: int) -> Inputs:
        inputs: dict[str, NDArray[Any] | None] = {}
        for index, (name, port) in enumerate(self.inputs.items()):
            address = tile_of(work.inputs[index], tile)
            inputs[name] = frames = read_tile(address, port) if address else None
            if frames is not None:
                frames[n_frames:] = frames[0]  # nobody counts these, but they must raise nothing
        return inputs

    def _write(self, work: h.ll_work, tile: int, arrays: Arrays) -> None:
        for index, (name, port) in enumerate(self.outputs.items()):
            if address := tile_of(work.outputs[index], tile):
                with np.errstate(over="ignore"):
                    write_tile(address, port, self.output(name, arrays))
        for index, (name, width) in enumerate(self.statistics.items()):
            values = arrays.get(name)
            if values is None or values.dtype.kind not in "biu" or values.size != h.LANES * width:
                raise InputError(f'its statistic "{name}" has changed its type or shape',
                                 "return the same in every call")
            records = memory_at(work.statistics[index], np.int64, (work.n_tiles, h.LANES, width))
            records[tile] = values.reshape(h.LANES, width)

    def process(self, worker: h.ll_worker, work: h.ll_work) -> None:
        state = ctypes.string_at(worker.state, ctypes.sizeof(h.ll_point))
        point = h.ll_point.from_buffer_copy(state)
        for tile in range(work.n_tiles):
            n_frames = work.n_frames - tile * h.LANES
            source = source_of_tile(worker, work.first_frame + tile * h.LANES)
            if state in self._checked_points:
                arrays = self.call(self._read(work, tile, n_frames), point, Random(source))
            else:  # real frames may take a path through the function that the trial did not
                self._checked_points.add(state)
                source = remembering(source)
                first = self.call(self._read(work, tile, n_frames), point, Random(source))
                first = {name: array.copy() for name, array in first.items()}
                arrays = self.call(self._read(work, tile, n_frames), point, Random(source))
                check_repeats(first, arrays)
            self._write(work, tile, arrays)
