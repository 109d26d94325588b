"""linkloom on NumPy arrays: `run` simulates a pipeline, `encode` and `decode` apply its code.

A pipeline is the path of a file, YAML text, or a dict. Overrides are a dict such as
{"decoder.iterations": 4}, in which a string is read as YAML, as with `linkloom run --set`.
"""
from __future__ import annotations

import ctypes
import functools
import json
import os
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from ctypes import POINTER, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Callable, Mapping, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["run", "encode", "decode", "Progress", "Error", "InputError", "Interrupted"]

_Pipeline = Union[str, "os.PathLike[str]", Mapping[str, Any]]
_Folders = Union[str, "os.PathLike[str]", None]

# "make install" fills these in: the library's folder as seen from this file, and in full.
_INSTALLED_FOLDERS: list[str] = []
_LIBRARY = "liblinkloom.so.0"


class Error(Exception):
    """What went wrong (`cause`), where (`place`), and what would be right (`hint`)."""

    def __init__(self, cause: str, hint: str = "", place: str = "") -> None:
        super().__init__(cause, hint, place)
        self.cause, self.hint, self.place = cause, hint, place

    def __str__(self) -> str:
        text = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{text}\nhint: {self.hint}" if self.hint else text


class InputError(Error, ValueError):
    """A pipeline, an override or an array that the caller can mend."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `run`. `results` holds what had been counted."""

    def __init__(self, results: NDArray[np.void]) -> None:
        super().__init__()
        self.results = results


class Progress(NamedTuple):
    """The current point, for the variant that is furthest from its limits."""

    point: int  # from 0
    n_points: int
    fraction: float  # of this point
    seconds_left: float  # in this point; NaN at first
    variant: str
    ebn0_db: float
    frames: int
    frame_errors: int


# ---- <linkloom/linkloom.h>. Its structs grow only at the end, so their first members will do. ----

_OK, _BAD_INPUT, _INTERRUPTED = 0, 2, 3
_ENCODE, _DECODE = 0, 1
_LANES = 64


class _Error(ctypes.Structure):
    _fields_ = [("status", c_int), ("file", c_char * 1024), ("line", c_size_t),
                ("column", c_size_t), ("cause", c_char * 1024), ("hint", c_char * 1024)]


class _Variant(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("label", c_char_p), ("swept_values", POINTER(c_char_p))]


class _Experiment(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("n_variants", c_size_t),
                ("variants", POINTER(POINTER(_Variant))), ("n_swept_keys", c_size_t),
                ("swept_keys", POINTER(c_char_p))]


_COUNTS = ["frames", "frame_errors", "bit_errors", "bits"]
_PAIRS = ["paired_frames", "lost_alone", "lost_by_baseline_alone"]
_HARQ = ["mean_transmissions", "throughput", "throughput_low", "throughput_high"]
_COLUMNS = ["ebn0_db", "esn0_db", *_COUNTS, "ber", "fer", "ber_low", "ber_high", "fer_low",
            "fer_high", "mean_iterations", "seconds", "mbps"]


class _Result(ctypes.Structure):
    _fields_ = [("variant", c_size_t), ("ebn0_db", c_double), ("esn0_db", c_double),
                *((name, c_uint64) for name in _COUNTS),
                ("ber", c_double), ("ber_low", c_double), ("ber_high", c_double),
                ("fer", c_double), ("fer_low", c_double), ("fer_high", c_double),
                ("mean_iterations", c_double), ("seconds", c_double), ("mbps", c_double),
                ("finished", c_bool), *((name, c_uint64) for name in _PAIRS),
                ("n_statistics", c_size_t), ("statistics", c_void_p),
                ("n_failed_frames", c_size_t), ("failed_frames", c_void_p),
                *((name, c_double) for name in _HARQ)]


class _Progress(ctypes.Structure):
    _fields_ = [("point", c_size_t), ("n_points", c_size_t), ("result", POINTER(_Result)),
                ("fraction", c_double), ("seconds_left", c_double)]


_OnWarning = ctypes.CFUNCTYPE(None, c_void_p, POINTER(_Error))
_OnProgress = ctypes.CFUNCTYPE(c_bool, c_void_p, POINTER(_Progress))


class _ContextOptions(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("plugin_path", c_char_p), ("settings_file", c_char_p),
                ("isa", c_char_p), ("warn", _OnWarning), ("user", c_void_p)]


class _RunOptions(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("n_threads", c_size_t), ("on_result", c_void_p),
                ("on_progress", _OnProgress), ("user", c_void_p), ("folder", c_void_p),
                ("save_seconds", c_double), ("shard", ctypes.c_uint32 * 2), ("network", c_void_p)]


_FAULT = POINTER(_Error)
_PROTOTYPES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "ll_context_open": (c_void_p, POINTER(_ContextOptions), _FAULT),
    "ll_context_close": (None, c_void_p),
    "ll_pipeline_read_file": (c_void_p, c_char_p, _FAULT),
    "ll_pipeline_read_text": (c_void_p, c_char_p, c_char_p, _FAULT),
    "ll_pipeline_set": (c_int, c_void_p, c_char_p, _FAULT),
    "ll_pipeline_free": (None, c_void_p),
    "ll_experiment_wire": (c_void_p, c_void_p, c_void_p, _FAULT),
    "ll_experiment_describe": (POINTER(_Experiment), c_void_p),
    "ll_experiment_free": (None, c_void_p),
    "ll_run": (c_int, c_void_p, POINTER(_RunOptions), POINTER(c_void_p), _FAULT),
    "ll_results_count": (c_size_t, c_void_p),
    "ll_results_at": (POINTER(_Result), c_void_p, c_size_t),
    "ll_results_free": (None, c_void_p),
    "ll_codec_open": (c_void_p, c_void_p, c_void_p, c_char_p, c_int, _FAULT),
    "ll_codec_input_length": (c_size_t, c_void_p),
    "ll_codec_output_length": (c_size_t, c_void_p),
    "ll_codec_process": (c_int, c_void_p, c_void_p, c_size_t, c_void_p, _FAULT),
    "ll_codec_process_soft": (c_int, c_void_p, c_void_p, c_size_t, c_void_p, _FAULT),
    "ll_codec_is_asked_for_llrs": (c_bool, c_void_p),
    "ll_codec_close": (None, c_void_p),
}


def _library_path() -> str:
    here = Path(__file__).resolve().parent
    folders = _INSTALLED_FOLDERS or [f"../{tree}/lib/.libs"
                                     for tree in ("build/release", "build/strict", ".")]
    paths = [os.path.normpath(here / folder / _LIBRARY) for folder in folders]
    found = [path for path in paths if os.path.exists(path)]
    return os.environ.get("LINKLOOM_LIBRARY") or (found[0] if found else _LIBRARY)


@functools.lru_cache(maxsize=None)
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(_library_path(), mode=ctypes.RTLD_LOCAL)
    except OSError as reason:
        raise Error(f"cannot load the library: {reason}",
                    "build or install linkloom, or name the file in LINKLOOM_LIBRARY") from None
    for name, (result, *arguments) in _PROTOTYPES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


# ---- Opening a pipeline ----

def _to_c(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise InputError("a name or a text holds a NUL character", "remove it")
    return encoded


def _from_c(text: bytes) -> str:
    return text.decode(errors="replace")


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    raise InputError(f"a pipeline cannot hold {value!r}", "use numbers, text, lists and dicts")


def _as_yaml(value: object) -> str:
    return json.dumps(value, default=_plain, ensure_ascii=False)  # JSON is YAML


def _is_text(pipeline: str) -> bool:
    return any(mark in pipeline for mark in ("\n", ": ", "{")) and not os.path.exists(pipeline)


class _Session(ExitStack):
    """A context and a pipeline. On closing, it frees them and all else that it has made."""

    def __init__(self) -> None:
        super().__init__()
        self.c = _library()
        self.error = _Error()
        self.warnings: list[str] = []
        self.context = self.pipeline = 0
        self._has_lines = True
        self._on_warning = _OnWarning(
            lambda _, warning: self.warnings.append(str(self.exception(warning.contents))))

    def open(self, pipeline: _Pipeline, overrides: Mapping[str, Any] | None,
             plugin_path: _Folders) -> None:
        options = _ContextOptions(size=ctypes.sizeof(_ContextOptions), warn=self._on_warning,
                                  plugin_path=_to_c(plugin_path or ""))
        self.context = self.own(self.c.ll_context_open(options, self.error), "ll_context_close")
        self.pipeline = self.own(self._read(pipeline), "ll_pipeline_free")
        if not isinstance(overrides or {}, Mapping):
            raise InputError(f"overrides cannot be a {type(overrides).__name__}",
                             'write them like {"decoder.iterations": 4}')
        for key, value in (overrides or {}).items():
            assignment = f"{key}={value if isinstance(value, str) else _as_yaml(value)}"
            self.check(self.c.ll_pipeline_set(self.pipeline, _to_c(assignment), self.error))

    def _read(self, pipeline: _Pipeline) -> Any:
        if isinstance(pipeline, Mapping):
            self._has_lines = False  # the caller has never seen that text
            return self.c.ll_pipeline_read_text(_to_c(_as_yaml(pipeline)), None, self.error)
        if isinstance(pipeline, str) and _is_text(pipeline):
            return self.c.ll_pipeline_read_text(_to_c(pipeline), None, self.error)
        if isinstance(pipeline, (str, os.PathLike)):
            return self.c.ll_pipeline_read_file(_to_c(pipeline), self.error)
        raise InputError(f"a pipeline cannot be a {type(pipeline).__name__}",
                         "give a path, YAML text or a dict")

    def own(self, handle: int | None, free: str) -> int:
        if not handle:
            raise self.exception(self.error)
        self.callback(getattr(self.c, free), handle)
        return handle

    def check(self, status: int) -> None:
        if status not in (_OK, _INTERRUPTED):
            raise self.exception(self.error)

    def exception(self, error: _Error) -> Error:
        numbers = [str(n) for n in (error.line, error.column) if n and self._has_lines]
        place = ":".join([_from_c(error.file), *numbers])
        kind = InputError if error.status == _BAD_INPUT else Error
        return kind(_from_c(error.cause), _from_c(error.hint), place)

    def issue_warnings(self, stacklevel: int) -> None:
        while self.warnings:
            warnings.warn(self.warnings.pop(0), stacklevel=stacklevel + 1)


# ---- Running ----

def _as_numbers_if_possible(texts: list[str]) -> NDArray[Any]:
    for kind in (int, float):
        try:
            return np.array([kind(text) for text in texts], dtype=kind)
        except (ValueError, OverflowError):
            pass
    return np.array(texts, dtype=str)


def _table(info: _Experiment, rows: list[_Result]) -> NDArray[np.void]:
    variants = [info.variants[i].contents for i in range(info.n_variants)]
    of_rows = np.array([row.variant for row in rows], dtype=np.intp)

    def column(name: str) -> NDArray[Any]:
        kind = np.int64 if name in _COUNTS + _PAIRS else np.float64
        return np.array([getattr(row, name) for row in rows], dtype=kind)

    columns: dict[str, NDArray[Any]] = {
        "variant": np.array([_from_c(variant.name) for variant in variants])[of_rows]}
    columns.update((name, column(name)) for name in _COLUMNS)
    for i in range(info.n_swept_keys):
        values = _as_numbers_if_possible([_from_c(each.swept_values[i]) for each in variants])
        columns.setdefault(_from_c(info.swept_keys[i]), values[of_rows])  # ebn0_db can be swept
    columns.update((name, column(name)) for name in _PAIRS if len(variants) > 1)
    if not np.isnan(column("throughput")).all():
        columns.update((name, column(name)) for name in _HARQ)
    table = np.empty(len(rows), dtype=[(name, each.dtype) for name, each in columns.items()])
    for name, values in columns.items():
        table[name] = values
    return table


class _Run(_Session):
    """Works on a thread of its own, for ctypes would swallow a KeyboardInterrupt in a callback."""

    def __init__(self) -> None:
        super().__init__()
        self.cancelled = threading.Event()
        self.latest: Progress | None = None

    def simulate(self, n_threads: int) -> NDArray[np.void]:
        experiment = self.own(self.c.ll_experiment_wire(self.context, self.pipeline, self.error),
                              "ll_experiment_free")
        info = self.c.ll_experiment_describe(experiment).contents

        def on_progress(_: int | None, pointer: Any) -> bool:
            now, result = pointer.contents, pointer.contents.result.contents
            self.latest = Progress(now.point, now.n_points, now.fraction, now.seconds_left,
                                   _from_c(info.variants[result.variant].contents.label),
                                   result.ebn0_db, result.frames, result.frame_errors)
            return not self.cancelled.is_set()

        options = _RunOptions(size=ctypes.sizeof(_RunOptions), n_threads=n_threads,
                              on_progress=_OnProgress(on_progress))
        results = c_void_p()
        status = self.c.ll_run(experiment, options, ctypes.byref(results), self.error)
        self.own(results.value, "ll_results_free")
        self.check(status)
        return _table(info, [self.c.ll_results_at(results, i).contents
                             for i in range(self.c.ll_results_count(results))])


def run(pipeline: _Pipeline, overrides: Mapping[str, Any] | None = None, *,
        threads: int | None = None, progress: Callable[[Progress], object] | None = None,
        plugin_path: _Folders = None) -> NDArray[np.void]:
    """Simulates, and gives a structured array with the rows and columns of the CSV.

    `progress` is called up to 20 times a second, on the calling thread. If it returns False, the
    run ends and gives what it has counted. Ctrl-C raises `Interrupted`, which holds the same.
    """
    if threads is not None and not (isinstance(threads, (int, np.integer)) and 0 < threads < 2**31):
        raise InputError(f"threads cannot be {threads!r}", "it takes a whole number from 1")
    session = _Run()

    def work() -> NDArray[np.void]:
        with closing(session):
            session.open(pipeline, overrides, plugin_path)
            return session.simulate(int(threads or 0))

    pool = ThreadPoolExecutor(max_workers=1)
    future = None
    try:
        future = pool.submit(work)
        while not wait([future], timeout=0.05).done:
            session.issue_warnings(stacklevel=2)
            latest, session.latest = session.latest, None
            if progress and latest and not session.cancelled.is_set():
                answer = progress(latest)
                if isinstance(answer, (bool, np.bool_)) and not answer:
                    session.cancelled.set()
    except KeyboardInterrupt:
        session.cancelled.set()
        if future is None or future.exception():
            raise
        raise Interrupted(future.result()) from None
    finally:
        session.cancelled.set()
        pool.shutdown()
    session.issue_warnings(stacklevel=2)
    return future.result()


# ---- Coding ----

def _numbers(values: ArrayLike, what: str, kinds: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the frames of {what} differ in length", "give each the same") from None
    if array.dtype.kind not in kinds:
        raise InputError(f"{what} cannot be of type {array.dtype}", "give real numbers")
    return array


def _refuse_any(is_wrong: NDArray[np.bool_], array: NDArray[Any], name: str, hint: str) -> None:
    if is_wrong.any():
        index = np.unravel_index(is_wrong.argmax(), is_wrong.shape)
        raise InputError(f"{name}{[int(i) for i in index]} is {array[index]}", hint)


def _code(session: _Session, variant: str | None, direction: int,
          array: NDArray[Any]) -> NDArray[Any]:
    c = session.c
    label = None if variant is None else _to_c(variant)
    handle = c.ll_codec_open(session.context, session.pipeline, label, direction, session.error)
    session.issue_warnings(stacklevel=3)
    codec = session.own(handle, "ll_codec_close")
    n_in, n_out = c.ll_codec_input_length(codec), c.ll_codec_output_length(codec)
    if array.shape[-1:] != (n_in,):
        what = "bits" if direction == _ENCODE else "LLRs"
        raise InputError(f"a frame has {n_in} {what}, but the array's shape is {array.shape}",
                         f"give it the shape ({n_in},) or (frames, {n_in})")
    frames = np.require(array.reshape(-1, n_in), requirements=("C", "A"))
    is_soft = c.ll_codec_is_asked_for_llrs(codec)
    process = c.ll_codec_process_soft if is_soft else c.ll_codec_process
    output = np.empty((len(frames), n_out), dtype=np.float32 if is_soft else np.uint8)
    step = _LANES * max(1, 4096 // n_in)  # short calls let Ctrl-C through
    for first in range(0, len(frames), step):
        part = frames[first:first + step]
        session.check(process(codec, part.ctypes.data, len(part), output[first:].ctypes.data,
                              session.error))
    return output.reshape(*array.shape[:-1], n_out)


def encode(pipeline: _Pipeline, bits: ArrayLike, overrides: Mapping[str, Any] | None = None, *,
           variant: str | None = None, plugin_path: _Folders = None) -> NDArray[np.uint8]:
    """Applies the pipeline's coding stages to bits of 0 and 1. The last axis is one frame."""
    array = _numbers(bits, "bits", "biuf")
    _refuse_any((array != 0) & (array != 1), array, "bits", "a bit is 0 or 1")
    with closing(_Session()) as session:
        session.open(pipeline, overrides, plugin_path)
        return _code(session, variant, _ENCODE, array.astype(np.uint8, copy=False))


def decode(pipeline: _Pipeline, llrs: ArrayLike, overrides: Mapping[str, Any] | None = None, *,
           variant: str | None = None, plugin_path: _Folders = None) -> NDArray[Any]:
    """Decodes LLRs, ln(P(0)/P(1)), to bits, or to LLRs if the decoder has `output: llrs`.

    The last axis is one frame.
    """
    array = _numbers(llrs, "LLRs", "biuf")
    if array.dtype.kind in "bu":  # as 1 - 2 * bits is, which has wrapped around to 255
        raise InputError(f"LLRs cannot be of type {array.dtype}, which has no sign",
                         "bit 0 is positive and bit 1 negative, as in 4.0 - 8.0 * bits")
    _refuse_any(np.isnan(array), array, "llrs", "an LLR is a number, or infinite")
    if (array == 0).any() and np.isin(array, (0, 1, 255)).all():
        warnings.warn("these look like bits, but are taken as LLRs, where 0 means unknown; "
                      "for bits, pass 4.0 - 8.0 * bits", stacklevel=2)
    elif array.size and 0 <= array.min() < array.max():
        warnings.warn("no LLR is negative, so all say that their bit is 0; an LLR is "
                      "ln(P(0)/P(1)), not a probability or an unsigned value", stacklevel=2)
    with np.errstate(over="ignore"):  # what float32 cannot hold is as good as infinite
        array = array.astype(np.float32, copy=False)
    with closing(_Session()) as session:
        session.open(pipeline, overrides, plugin_path)
        return _code(session, variant, _DECODE, array)
