"""Reads from a function's signature what it takes from the host, and what from the pipeline."""
from __future__ import annotations

import inspect
import re
from typing import Any, Callable, NamedTuple

from .._errors import InputError
from .._plugin_h import ROLE_RECEIVE, ROLE_SOURCE
from .kinds import Kind, kind_named
from .parameters import NO_DEFAULT, Parameter, parameter_for

NOISE_LEVELS = ("n0", "ebn0_db", "esn0_db")
PRIORS = ("prior", "prior_variance")
_FOR_ALL = ("random", *NOISE_LEVELS)
_FOR_RECEIVERS = (*_FOR_ALL, "gain", "variance", *PRIORS, "length", "points", "delays", "sent")
_FOR_WAY_BACK = (*_FOR_ALL, "extrinsic_variance", "length", "points")
_FOR_KIND = {"source": _FOR_ALL, "encoder": _FOR_ALL, "modulator": _FOR_ALL, "channel": _FOR_ALL,
             "interleaver": ("random",), "sink": (*_FOR_ALL, "sent", "llrs")}
_HOST_KEYS = ("type", "id", "stream")


class Signature(NamedTuple):
    function: Callable[..., Any]
    wants: tuple[str, ...]  # from the host
    parameters: list[Parameter]
    inherited: tuple[str, ...]  # parameters of its partner, or of the stage whose way back it is

    @property
    def wants_noise_level(self) -> bool:
        return any(name in self.wants for name in NOISE_LEVELS)


class Definition(NamedTuple):
    kind_name: str
    name: str
    kind: Kind
    file: str
    forward: Signature
    way_back: Signature | None
    undoes: str | None

    def __str__(self) -> str:
        return f'{self.kind_name} "{self.name}"'


def _own_arguments(function: Callable[..., Any], takes_data: bool) -> list[inspect.Parameter]:
    if not callable(function):
        raise InputError(f"{function!r} is no function", "put the decorator before a def")
    arguments = list(inspect.signature(function).parameters.values())
    if takes_data and (not arguments or arguments[0].kind == arguments[0].KEYWORD_ONLY):
        raise InputError("the function takes no input", "make that its first argument")
    return [each for each in arguments[takes_data:]
            if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]


def read_signature(function: Callable[..., Any], given: tuple[str, ...], takes_data: bool = True,
                   can_inherit: bool = False) -> Signature:
    wants, parameters, inherited = [], [], []
    for argument in _own_arguments(function, takes_data):
        name = argument.name
        if name in given and (argument.default is NO_DEFAULT or argument.default is None):
            wants.append(name)
        elif parameter := parameter_for(argument, function):
            parameters.append(parameter)
        elif argument.default is NO_DEFAULT and can_inherit:
            inherited.append(name)
        elif argument.default is NO_DEFAULT:
            raise InputError(f'linkloom has nothing to pass as "{name}"',
                             f'for a parameter, give it a default or a type, as in "{name}: '
                             f'float"; the host can pass {", ".join(given)}')
        if name in _HOST_KEYS:
            raise InputError(f'a parameter cannot be called "{name}"',
                             "every stage of a pipeline has that key already: rename it")
    return Signature(function, tuple(wants), parameters, tuple(inherited))


def read_way_back(function: Callable[..., Any]) -> Signature:
    """It has no parameters of its own."""
    signature = read_signature(function, _FOR_WAY_BACK, can_inherit=True)
    names = tuple(each.name for each in signature.parameters)
    return signature._replace(parameters=[], inherited=signature.inherited + names)


def define(kind_name: str, name: str, function: Callable[..., Any], file: str, undoes: str | None,
           way_back: Callable[..., Any] | None) -> Definition:
    for word in (kind_name, name):
        if not (isinstance(word, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", word)):
            raise InputError(f"{word!r} cannot name a component or its kind",
                             'start with a letter, and go on with letters, digits, "-" and "_"')
    kind = kind_named(kind_name)
    if undoes is not None and kind.sender in ("", "channel"):
        raise InputError(f"a {kind_name} undoes no transmit stage", "leave undoes out")
    if way_back and kind.role != ROLE_RECEIVE:
        raise InputError(f"a {kind_name} has no way back", "give that to the stage that undoes it")
    forward = read_signature(function, _FOR_KIND.get(kind_name, _FOR_RECEIVERS),
                             kind.role != ROLE_SOURCE, can_inherit=bool(kind.sender))
    return Definition(kind_name, name, kind, file, forward,
                      read_way_back(way_back) if way_back else None, undoes)
