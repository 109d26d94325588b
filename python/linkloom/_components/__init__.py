"""Components that are Python functions. To the host they are plugins like any other.

definition.py reads a function's signature, and descriptors.py makes an ll_component of it.
wiring.py is its `configure`, and plan.py its `process`.
"""
from __future__ import annotations

import contextvars
import sys
from typing import Any, Callable, Optional, TypeVar

from .definition import Definition, define

F = TypeVar("F", bound=Callable[..., Any])
Registry = dict[tuple[str, str], Definition]

_everywhere: Registry = {}
# While a file on the plugin path is run, its components go here, and not to all later runs.
of_loading_file: contextvars.ContextVar[Optional[Registry]] = contextvars.ContextVar(
    "of_loading_file", default=None)


def component(kind: str, name: str, *, undoes: str | None = None,
              way_back: Callable[..., Any] | None = None) -> Callable[[F], F]:
    """Makes a function the component `kind: name` of all later pipelines, in place of an earlier.

    It gets arrays of 64 frames, and asks for all else by the names of its arguments: `n0`,
    `random`, `gain`, `variance`, `prior` and more. The rest are parameters for the pipeline.

    `undoes` is the type of transmit stage that a decoder, demodulator or despreader belongs to.
    `way_back` carries a decoder's extrinsics back through a stage that lies inside a loop.
    """
    file = sys._getframe(1).f_code.co_filename

    def register(function: F) -> F:
        loading = of_loading_file.get()
        registry = _everywhere if loading is None else loading
        registry[kind, name] = define(kind, name, function, file, undoes, way_back)
        return function

    return register


def defined_so_far() -> list[Definition]:
    return list(_everywhere.values())
