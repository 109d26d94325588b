"""Saved results know a component by its code, and by all of the user's own that this leads to:
helpers, constants, arrays and the weights of a network. Other packages count by name only.

It takes the compiled code, since the file may have been edited since it was imported. So comments
and layout do not count, but the version of Python may.
"""
from __future__ import annotations

import collections
import functools
import hashlib
import logging
import os
import random
import re
import sys
import sysconfig
import types
from typing import Any, Callable, Iterator, Mapping, NamedTuple

import numpy as np

from .._errors import is_own_file

_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep
_GENERATORS = (np.random.Generator, np.random.RandomState, random.Random)
_SIMPLE = (type(None), bool, int, float, complex, str, bytes, bytearray, range, slice, np.generic,
           np.dtype, os.PathLike)


def _package_of(file: str) -> str:
    """Empty if it is not installed."""
    found = re.match(r".*/(site|dist)-packages/[^/]+", file)
    return found[0] if found else ""


class _Home(NamedTuple):
    """Tells the user's code from that of installed packages."""

    file: str  # that defines the component, which may itself be part of a package

    def has(self, file: str | None) -> bool:
        if not file or is_own_file(file):
            return False
        if _package_of(file):
            return _package_of(file) == _package_of(self.file)
        return not file.startswith((_STANDARD_LIBRARY, "<frozen"))

    def has_class(self, kind: type) -> bool:
        file = getattr(sys.modules.get(kind.__module__), "__file__", None)
        return kind.__module__ == "__main__" or self.has(file)  # a notebook has no file


def _names_in(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)


def _parts_of_function(function: types.FunctionType, home: _Home) -> list[Any]:
    if not home.has(function.__code__.co_filename):
        return [function.__qualname__, getattr(function, "__wrapped__", None)]
    names = sorted(set(_names_in(function.__code__)))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    for cell in function.__closure__ or ():
        try:
            used.append(cell.cell_contents)
        except ValueError:  # it is not assigned yet
            pass
    # Of a module it takes what the function names, which may also be a module that it imports.
    modules = [each for each in used if isinstance(each, types.ModuleType)]
    modules += [sys.modules[name] for name in names if name in sys.modules]
    unique = list({id(module): module for module in modules}.values())
    for module in unique:  # which grows
        if home.has(getattr(module, "__file__", None)) and module.__name__ != "__main__":
            members = [vars(module)[name] for name in names if name in vars(module)]
            unique += [each for each in members
                       if isinstance(each, types.ModuleType) and each not in unique]
            used += members
    return [function.__code__, function.__defaults__, function.__kwdefaults__, used]


def _parts_of(value: Any, home: _Home) -> list[Any]:
    if isinstance(value, types.FunctionType):
        return _parts_of_function(value, home)
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names,
                repr(value.co_varnames[:value.co_argcount + value.co_kwonlyargcount])]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, (staticmethod, classmethod)):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, type):
        members = [each for name, each in vars(value).items() if name not in (
            "__module__", "__firstlineno__", "__slotnames__")] if home.has_class(value) else []
        return [value.__qualname__, members, value.__bases__ if members else ()]
    if isinstance(value, (types.ModuleType, types.BuiltinFunctionType, np.ufunc)):
        return [value.__name__, getattr(value, "__self__", None)]
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=repr)
    if isinstance(value, (list, tuple, collections.deque)):
        return list(value)
    if isinstance(value, logging.Logger):  # which leads to all others of the process
        return []
    if hasattr(value, "_identity"):  # a Codec or a Stage
        return [value._identity]
    if hasattr(value, "detach") and hasattr(value, "cpu"):  # a tensor of PyTorch
        return [np.asarray(value.detach().cpu())]
    if hasattr(value, "__array__"):
        return [np.asarray(value).tolist() if isinstance(value, np.ndarray) else np.asarray(value)]
    slots = [getattr(value, name, None) for name in getattr(type(value), "__slots__", ())]
    return [type(value), getattr(value, "__dict__", None), slots]


def _walk(start: Any, home: _Home, visit: Callable[[Any], None]) -> None:
    """Visits the values that have no parts, in an order that is the same in every process."""
    seen: dict[int, Any] = {}  # they are kept, so that no id comes twice
    waiting = [start]
    while waiting:
        value = waiting.pop()
        is_array = isinstance(value, np.ndarray) and not value.dtype.hasobject
        if is_array or isinstance(value, _SIMPLE + _GENERATORS):
            visit(value)
        elif isinstance(value, (tuple, frozenset)) or id(value) not in seen:
            seen[id(value)] = value
            try:
                parts = _parts_of(value, home)
            except Exception:  # an object may answer any question with anything
                parts = [type(value).__qualname__]
            visit(len(parts))
            waiting += parts


def fingerprint_of(start: Any, file: str) -> str:
    digest = hashlib.sha256()

    def add(value: Any) -> None:
        if isinstance(value, np.ndarray):
            digest.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
        elif not isinstance(value, _GENERATORS):
            digest.update(ascii(value).encode() + b",")

    _walk(start, _Home(file), add)
    return digest.hexdigest()


def _state_of(generator: Any) -> Any:
    if isinstance(generator, np.random.Generator):
        return generator.bit_generator.state
    if hasattr(generator, "get_state"):
        return [np.asarray(part).tolist() for part in generator.get_state()]
    return None if isinstance(generator, random.SystemRandom) else generator.getstate()


def states_of_generators(function: Callable[..., Any]) -> list[str]:
    """Of those that it can reach. NumPy's global one counts if the function names np.random."""
    generators: list[Any] = []
    names: set[str] = set()

    def add(value: Any) -> None:
        if isinstance(value, _GENERATORS):
            generators.append(value)
        elif isinstance(value, str):
            names.add(value)

    _walk(function, _Home(""), add)
    if "random" in names:
        generators += [np.random, random]
    return [repr(_state_of(each)) for each in generators]
