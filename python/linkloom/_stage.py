"""Any one stage of a pipeline, on the caller's frames."""
from __future__ import annotations

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import as_bits, as_frame_number, as_frames, as_llrs, as_samples
from ._components.lanes import Port
from ._components.plan import LARGEST_EXTRINSIC
from ._direct import Direct
from ._errors import InputError
from ._library import from_c, to_c
from ._linkloom_h import items
from ._plugin_h import BITS, COMPLEX_SAMPLES, LLRS, REAL_SAMPLES, ll_port
from ._session import Overrides, Path, Pipeline, Session

Arrays = dict[str, NDArray[Any]]


def _as_input(values: ArrayLike, name: str, port: Port) -> NDArray[Any]:
    if port.type == BITS:
        return as_bits(values, name)
    if port.type == LLRS and name == "prior":
        return as_samples(values, name, False).clip(-LARGEST_EXTRINSIC, LARGEST_EXTRINSIC)
    if port.type == LLRS:
        return as_llrs(values)
    array = as_samples(values, name, port.type == COMPLEX_SAMPLES)
    if name == "variance" and array.size and array.min() <= 0:
        raise InputError(f"a variance cannot be {array.min()}", "it must be above 0")
    return array


def _spread(array: NDArray[Any], name: str, shape: tuple[int, ...]) -> NDArray[Any]:
    """One gain or variance may stand for many."""
    try:
        return np.broadcast_to(array, shape)
    except ValueError:
        raise InputError(f"{name} has the shape {array.shape}, which does not fit the data",
                         f"give it the shape {shape}, or one that broadcasts to that") from None


class _Unit:
    """One ll_unit."""

    def __init__(self, session: Session, variant: str | None, stage: str,
                 further: dict[str, Port]) -> None:
        c = session.c
        self.session = session
        ports = [ctypes.pointer(ll_port(ctypes.sizeof(ll_port), name.encode(), port.type,
                                        length=port.length)) for name, port in further.items()]
        self._ports = (ctypes.POINTER(ll_port) * (len(ports) + 1))(*ports) if ports else None
        label = None if variant is None else to_c(variant)
        self.handle = session.own(
            c.ll_unit_open_with_ports(session.context, session.pipeline, label, to_c(stage),
                                      self._ports, session.error), "ll_unit_close")
        info = c.ll_unit_describe(self.handle).contents
        self.kind = from_c(info.component.contents.kind)
        self.name = f'{self.kind} "{from_c(info.component.contents.type)}"'
        self.inputs = {from_c(port.name): Port.of(port)
                       for port in items(info.inputs, info.n_inputs)}
        self.outputs = {from_c(port.name): Port.of(port)
                        for port in items(info.outputs, info.n_outputs)}
        self.widths = {from_c(form.name): form.width
                       for form in items(info.statistics, info.n_statistics)}

    def __repr__(self) -> str:
        def listed(ports: dict[str, Port]) -> str:
            return ", ".join(f"{name} ({port})" for name, port in ports.items()) or "nothing"

        return f"<{self.name}: takes {listed(self.inputs)}; gives {listed(self.outputs)}>"

    def further_ports(self) -> dict[str, Port]:
        """Those that a demodulator may take although the chain has none."""
        if self.kind != "demodulator" or self.inputs["data"].type == LLRS:
            return {}
        data = self.inputs["data"]
        ports = {"gain": Port(data.type, data.length), "variance": Port(REAL_SAMPLES, data.length),
                 "prior": Port(LLRS, self.outputs["data"].length)}
        return {name: port for name, port in ports.items() if name not in self.inputs}

    def checked(self, given: dict[str, ArrayLike],
                frames: int | None) -> tuple[tuple[int, ...], Arrays]:
        """Gives the axes that count the frames, and each input with one axis in their place."""
        if set(given) != set(self.inputs):
            name = min(set(given) - set(self.inputs) or set(self.inputs) - set(given))
            raise InputError(f'the {self.name} {"has no" if name in given else "needs the"} input '
                             f'"{name}"', f"in this chain it is {self!r}")
        is_count = isinstance(frames, (int, np.integer)) and frames >= 0
        if frames is not None if given else not is_count:
            raise InputError(f"frames cannot be {frames!r}",
                             "it tells a stage without inputs how many to make, as in frames=100")
        counts: tuple[int, ...] = (frames or 0,)
        arrays: Arrays = {}
        for name, port in self.inputs.items():  # the data comes first
            array = _as_input(given[name], name, port)
            if arrays:
                array = _spread(array, name, counts + port.shape)
            else:
                counts = array.shape[:-len(port.shape)]
            arrays[name] = as_frames(array, port.shape, port.contents)
        return counts, arrays

    def set_noise_level(self, level: tuple[str, float] | None) -> None:
        session, c = self.session, self.session.c
        if level:
            session.check(getattr(c, f"ll_unit_set_{level[0]}")(self.handle, level[1],
                                                                session.error))
        elif c.ll_unit_process(self.handle, None, 0, None, session.error):  # nothing else can fail
            raise InputError(f"the {self.name} needs a noise level",
                             "pass ebn0_db or esn0_db, or give the pipeline one")

    def process(self, first_frame: int, counts: tuple[int, ...],
                inputs: Arrays) -> tuple[Arrays, Arrays]:
        session, c = self.session, self.session.c
        outputs = {name: np.empty(counts + port.shape, dtype=port.dtype)
                   for name, port in self.outputs.items()}
        statistics = {name: np.empty(counts + ((width,) if width > 1 else ()), dtype=np.int64)
                      for name, width in self.widths.items()}
        for bind, arrays in ((c.ll_unit_bind_input, inputs), (c.ll_unit_bind_output, outputs),
                             (c.ll_unit_bind_statistic, statistics)):
            for name, array in arrays.items():
                if name != "data" or arrays is statistics:
                    session.check(bind(self.handle, to_c(name), array.ctypes.data, session.error))
        data_in, data_out = (each["data"].ctypes.data if "data" in each else None
                             for each in (inputs, outputs))
        c.ll_unit_seek(self.handle, first_frame)
        session.check(c.ll_unit_process(self.handle, data_in, math.prod(counts), data_out,
                                        session.error))
        return outputs, statistics


class Stage(Direct):
    """`stage` is an id, a kind or "kind: type", of a written or an implied stage.

    Arrays are [frame][position][axis]..., where any number of axes, or none, may count the frames.
    Frames are numbered on from call to call, so a channel draws new noise each time.
    """

    def __init__(self, pipeline: Pipeline, stage: str, overrides: Overrides = None, *,
                 variant: str | None = None, plugin_path: Path | None = None) -> None:
        super().__init__()
        #: All ports that the last call gave, such as a channel's "gain".
        self.outputs: dict[str, NDArray[Any]] = {}
        #: Those of the last call, for each frame.
        self.statistics: dict[str, NDArray[np.int64]] = {}
        self._variant, self._stage = variant, stage
        self._next_frame = 0
        self._level: tuple[str, float] | None = None
        self._units: dict[tuple[str, ...], _Unit] = {}  # by the further ports that they take
        self._open(pipeline, overrides, plugin_path, variant, stage)
        self._usual = self._unit_with({})

    def _unit_with(self, further: dict[str, Port]) -> _Unit:
        if tuple(further) not in self._units:
            self._units[tuple(further)] = self._perform(
                lambda: _Unit(self._session, self._variant, self._stage, further))
        return self._units[tuple(further)]

    def __repr__(self) -> str:
        return repr(self._usual)

    def __call__(self, data: ArrayLike | None = None, *, frames: int | None = None,
                 ebn0_db: float | None = None, esn0_db: float | None = None,
                 first_frame: int | None = None, **ports: ArrayLike) -> NDArray[Any]:
        """Gives the data; or if the stage has none, its first other output or statistic.

        The other inputs, such as `gain`, are keywords. A noise level holds for later calls too.
        """
        levels = [(name, float(db)) for name, db in (("ebn0", ebn0_db), ("esn0", esn0_db))
                  if db is not None]
        if len(levels) > 1:
            raise InputError("both ebn0_db and esn0_db are given", "keep one of them")
        unit = self._unit_with({name: port for name, port in self._usual.further_ports().items()
                                if name in ports})
        counts, inputs = unit.checked(ports if data is None else {"data": data, **ports}, frames)

        def work() -> NDArray[Any]:
            level = levels[0] if levels else self._level
            unit.set_noise_level(level)
            first = self._next_frame if first_frame is None else as_frame_number(first_frame)
            self.outputs, self.statistics = unit.process(first, counts, inputs)
            self._level, self._next_frame = level, first + math.prod(counts)
            return [*self.outputs.values(), *self.statistics.values()][0]

        return self._perform(work, "call", math.prod(counts))
