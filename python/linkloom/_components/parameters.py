"""A function's own arguments as parameters, which the host checks like those of any plugin."""
from __future__ import annotations

import collections.abc
import ctypes
import inspect
import json
import math
import os
import pathlib
import types
import typing
from typing import Any, Callable, NamedTuple

import numpy as np

from .. import _plugin_h as h
from .._library import from_c

_TYPES = {bool: h.BOOLEAN, int: h.INTEGER, float: h.REAL, str: h.TEXT, pathlib.Path: h.PATH}
_NONE = type(None)
NO_DEFAULT = inspect.Parameter.empty


class Parameter(NamedTuple):
    name: str
    type: int
    is_list: bool
    choices: tuple[str, ...]
    default: Any


def _annotation_of(argument: inspect.Parameter, function: Callable[..., Any]) -> Any:
    """Without its "or None"."""
    annotation = argument.annotation
    if isinstance(annotation, str):
        annotation = eval(annotation.removesuffix("| None"), getattr(function, "__globals__", {}))
    if typing.get_origin(annotation) in (typing.Union, getattr(types, "UnionType", typing.Union)):
        others = [each for each in typing.get_args(annotation) if each is not _NONE]
        return others[0] if len(others) == 1 else None
    return annotation


def _plain(value: Any) -> Any:
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    return [_plain(each) for each in value] if isinstance(value, (list, tuple)) else value


def _annotation_for(default: Any) -> Any:
    value = _plain(default)
    if not isinstance(value, list):
        return pathlib.Path if isinstance(value, pathlib.PurePath) else type(value)
    kinds = set(map(type, value))
    return list[int] if kinds == {int} else list[float] if kinds <= {int, float} else None


def parameter_for(argument: inspect.Parameter, function: Callable[..., Any]) -> Parameter | None:
    """None if no pipeline could give such a value."""
    is_annotated = argument.annotation is not inspect.Parameter.empty
    annotation = (_annotation_of(argument, function) if is_annotated else
                  _annotation_for(argument.default))
    origin, inner = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Literal and all(isinstance(each, str) for each in inner):
        return Parameter(argument.name, h.CHOICE, False, inner, argument.default)
    is_list = origin in (list, tuple, collections.abc.Sequence) and bool(inner)
    kind = inner[0] if is_list else annotation
    if kind not in _TYPES:
        return None
    return Parameter(argument.name, _TYPES[kind], is_list, (), argument.default)


def _preset(parameter: Parameter) -> bytes | None:
    """Without one, the function's own default holds."""
    value = _plain(parameter.default)
    values = value if isinstance(value, list) else [value]
    if parameter.default is NO_DEFAULT or not values or any(
            each is None or (isinstance(each, float) and not math.isfinite(each))
            for each in values):
        return None
    return json.dumps(value, default=os.fspath, ensure_ascii=False).encode()


def names_in_c(names: collections.abc.Sequence[str]) -> Any:
    return (ctypes.c_char_p * (len(names) + 1))(*(name.encode() for name in names))


def table_of(parameters: list[Parameter]) -> Any:
    table = [h.ll_parameter(
        size=ctypes.sizeof(h.ll_parameter), name=each.name.encode(), type=each.type,
        flags=h.LIST * each.is_list | h.REQUIRED * (each.default is NO_DEFAULT),
        preset=_preset(each), choices=names_in_c(each.choices) if each.choices else None,
        help=b"An argument of the Python function.") for each in parameters]
    pointers = [ctypes.pointer(each) for each in table]
    return (ctypes.POINTER(h.ll_parameter) * (len(table) + 1))(*pointers)


def _single(value: h.ll_value, kind: int) -> Any:
    if kind == h.PATH:
        return pathlib.Path(os.fsdecode(value.text))
    return {h.BOOLEAN: bool(value.integer), h.INTEGER: value.integer,
            h.REAL: value.real}.get(kind, from_c(value.text))


def values_of(parameters: list[Parameter], group: h.ll_value) -> dict[str, Any]:
    values = {}
    for index, each in enumerate(parameters):
        value = group.items[index].contents
        if not value.present:
            values[each.name] = each.default
        elif each.is_list:
            items = [_single(value.items[i].contents, each.type) for i in range(value.n_items)]
            values[each.name] = np.array(items) if isinstance(each.default, np.ndarray) else items
        else:
            values[each.name] = _single(value, each.type)
    return values
