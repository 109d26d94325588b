"""A context and a pipeline, with the errors and warnings that come of them."""
from __future__ import annotations

import ctypes
import json
import os
from contextlib import ExitStack
from typing import Any, Mapping, Optional, Union

import numpy as np

from . import _linkloom_h as h
from ._components import defined_so_far
from ._components.descriptors import Descriptors
from ._components.files import loader_into
from ._errors import Error, InputError, warn
from ._library import from_c, library, text_written_by, to_c
from ._plugin_h import BAD_INPUT, OK

Path = Union[str, "os.PathLike[str]"]
Pipeline = Union[Path, Mapping[str, Any]]
Overrides = Optional[Mapping[str, Any]]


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


def thread_count(threads: int | None) -> int:
    """0 leaves the choice to the library."""
    if threads is not None and not (isinstance(threads, (int, np.integer)) and 0 < threads < 2**31):
        raise InputError(f"threads cannot be {threads!r}", "it takes a whole number from 1")
    return int(threads or 0)


class Session(ExitStack):
    """On closing, it frees all that it owns."""

    def __init__(self, is_saved: bool = False) -> None:
        super().__init__()
        self.c = library()
        self.error = h.ll_error()
        self.is_cancelled = ctypes.c_bool()  # the library looks at it between stages and batches
        self.components = Descriptors(needs_hashes=is_saved)
        self.context = self.pipeline = 0
        self._warnings: list[str] = []
        self._has_lines = True
        self._loader = loader_into(self.components)
        self.on_warning = h.OnWarning(
            lambda _, warning: self._warnings.append(str(self._error_of(warning.contents))))

    def open(self, pipeline: Pipeline, overrides: Overrides, plugin_path: Path | None) -> None:
        options = h.ll_context_options(size=ctypes.sizeof(h.ll_context_options),
                                       warn=self.on_warning, plugin_path=to_c(plugin_path or ""))
        python = h.ll_python(self.components.describe(defined_so_far()), self._loader,
                             ctypes.pointer(self.is_cancelled))
        self.context = self.own(self.c.ll_context_open_for_python(options, python, self.error),
                                "ll_context_close")
        self.pipeline = self.read(pipeline, overrides)

    def read(self, pipeline: Pipeline, overrides: Overrides) -> int:
        handle: int = self.own(self._read_unchanged(pipeline), "ll_pipeline_free")
        if not isinstance(overrides or {}, Mapping):
            raise InputError(f"overrides cannot be a {type(overrides).__name__}",
                             'write them like {"decoder.iterations": 4}')
        for key, value in (overrides or {}).items():
            assignment = f"{key}={value if isinstance(value, str) else _as_yaml(value)}"
            self.check(self.c.ll_pipeline_set(handle, to_c(assignment), self.error))
        return handle

    def _read_unchanged(self, pipeline: Pipeline) -> Any:
        if isinstance(pipeline, Mapping):
            self._has_lines = False  # the caller has never seen that text
            return self.c.ll_pipeline_read_text(to_c(_as_yaml(pipeline)), None, self.error)
        if isinstance(pipeline, str) and _is_text(pipeline):
            return self.c.ll_pipeline_read_text(to_c(pipeline), None, self.error)
        if isinstance(pipeline, (str, os.PathLike)):
            return self.c.ll_pipeline_read_file(to_c(pipeline), self.error)
        raise InputError(f"a pipeline cannot be a {type(pipeline).__name__}",
                         "give a path, YAML text or a dict")

    def identity(self, variant: str | None) -> list[object]:
        """All that decides what the pipeline's stages do, with the Python functions among them."""
        label = None if variant is None else to_c(variant)
        n_warnings = len(self._warnings)
        text = text_written_by(lambda file: self.c.ll_write_identity(
            file, self.context, self.pipeline, label, h.ll_error()))
        del self._warnings[n_warnings:]  # the wiring gives them again
        # Without a text, as when an input is a pipe, it is like no other.
        return [text or os.urandom(16),
                *((each.forward.function, each.way_back and each.way_back.function)
                  for each in self.components.definitions if f'"{each.name}"' in text)]

    def own(self, handle: Any, free: str) -> Any:
        if not handle:
            raise self.exception()
        self.callback(getattr(self.c, free), handle)
        return handle

    def check(self, status: int) -> None:
        if status != OK:
            raise self.exception()

    def exception(self) -> BaseException:
        """The library's last error, or what a component in Python raised to cause it."""
        error = self._error_of(self.error)
        return self.components.exception_behind(error) or error

    def _error_of(self, error: h.ll_error) -> Error:
        numbers = [str(n) for n in (error.line, error.column) if n and self._has_lines]
        place = ":".join([from_c(error.file), *numbers])
        kind = InputError if error.status == BAD_INPUT else Error
        return kind(from_c(error.cause), from_c(error.hint), place)

    def keep_warning(self, text: str) -> None:
        """From any thread. The caller's thread issues it."""
        self._warnings.append(text)

    def issue_warnings(self) -> None:
        while self._warnings:
            warn(self._warnings.pop(0))
