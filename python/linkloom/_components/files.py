"""Runs the Python files that the library finds on the plugin path."""
from __future__ import annotations

import contextvars
import ctypes
import functools
import os
import sys
import types
from pathlib import Path
from typing import Any

from .._errors import Error, InputError
from .._linkloom_h import Loader
from .._plugin_h import BAD_INPUT
from . import Registry, of_loading_file
from .definition import Definition
from .descriptors import Descriptors, in_one_line, print_traceback

# A file may open a Codec as it loads, and that searches the plugin path again.
_being_loaded: contextvars.ContextVar[tuple[str, ...]] = contextvars.ContextVar(
    "being_loaded", default=())


def refuse_while_loading(function: str) -> None:
    if _being_loaded.get():
        raise InputError(f"it calls linkloom.{function} as it loads",
                         'put that under: if __name__ == "__main__":')


def _run_file(path: str) -> list[Definition]:
    registry: Registry = {}
    of_loading_file.set(registry)
    _being_loaded.set((*_being_loaded.get(), path))
    module = types.ModuleType(f"linkloom_plugin_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    if os.path.dirname(path) not in sys.path:
        sys.path.append(os.path.dirname(path))  # for the modules beside it
    exec(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return list(registry.values())


def _new_definitions(path: str, known: list[Definition]) -> list[Definition]:
    """A file that the caller has imported, or is running, does not run again."""
    def origin(each: Definition) -> tuple[str, str, str]:
        return os.path.realpath(each.file), each.kind_name, each.name

    origins = set(map(origin, known))
    script = os.path.realpath(getattr(sys.modules["__main__"], "__file__", None) or "")
    if path in (script, *_being_loaded.get(), *(file for file, _, _ in origins)):
        return []
    return [each for each in contextvars.copy_context().run(_run_file, path)
            if origin(each) not in origins]


def _load(descriptors: Descriptors, path: bytes, error: Any) -> int | None:
    try:
        real_path = os.path.realpath(os.fsdecode(path))
        return descriptors.describe(_new_definitions(real_path, descriptors.definitions))
    except Error as refusal:
        cause, hint = refusal.cause, refusal.hint
    except BaseException as exception:
        cause, hint = in_one_line(exception), ""
        if descriptors.prints_tracebacks:
            print_traceback(exception)
        else:
            hint = "import the file to see the traceback"
    error.contents.status = BAD_INPUT
    error.contents.cause, error.contents.hint = (
        text.encode(errors="replace")[:1000] for text in (cause, hint))
    return None


def loader_into(descriptors: Descriptors) -> Any:
    return Loader(functools.partial(_load, descriptors))


_of_all_contexts: list[Descriptors] = []  # a program does not tell when it closes one


def _load_for_program(path: bytes, error: Any) -> int | None:
    _of_all_contexts.append(Descriptors(needs_hashes=True, prints_tracebacks=True))
    return _load(_of_all_contexts[-1], path, error)


_LOADER_FOR_PROGRAMS = Loader(_load_for_program)


def loader_for_programs() -> int | None:
    """The bridge calls this, and gets the address of an ll_python_loader."""
    return ctypes.cast(_LOADER_FOR_PROGRAMS, ctypes.c_void_p).value
