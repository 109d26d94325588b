"""What the host offers during `configure`."""
from __future__ import annotations

import ctypes
from typing import Any, Mapping

from .. import _plugin_h as h
from .lanes import Port
from .plan import Plan


class Refused(Exception):
    """The host has recorded why."""


class Services:
    def __init__(self, config: h.ll_config, plans: Mapping[int, Plan]) -> None:
        self.config = config
        self.partner = plans.get(config.partner)  # None unless it is in Python too
        self.forward = plans.get(config.request)  # of a way back
        self._host = config.host.contents
        self._address = ctypes.addressof(config)

    def allocate(self, n_bytes: int) -> int:
        address = self._host.allocate(self._address, 1, n_bytes)
        if not address:
            raise Refused
        return int(address)

    def take(self, name: str, types: int, flags: int = 0) -> Port:
        port = self._host.input(self._address, name.encode(), types, flags, 0)
        if not port:
            raise Refused
        return Port.of(port.contents)

    def give(self, plan: Plan, name: str, port: Port) -> None:
        theirs = self._host.output(self._address, name.encode(), port.type, port.length, 0).contents
        plan.kept.append(port)  # for the names of its axes
        theirs.n_axes = len(port.axes)
        for index, axis in enumerate(port.axes):
            theirs.axes[index] = h.ll_axis(*axis)

    def count(self, name: str, width: int) -> None:
        self._host.statistic(self._address, h.ll_statistic_form(
            ctypes.sizeof(h.ll_statistic_form), name.encode(), width))

    def offer(self, plan: Plan, name: bytes, extension: ctypes.Structure) -> None:
        plan.kept.append(extension)
        self.offer_address(name, ctypes.addressof(extension))

    def offer_address(self, name: bytes, address: int) -> None:
        self._host.offer(self._address, name, address)

    def find(self, name: bytes, struct: Any) -> Any:
        address = self._host.find(self._address, name)
        return struct.from_address(address) if address else None

    def propose(self, topic: bytes, level: int) -> None:
        self._host.agree(self._address, topic, level)

    def warn(self, text: str) -> None:
        self._host.warn(self._address, None, b"%s", text.encode())

    def refuse(self, text: bytes) -> int:
        return int(self._host.refuse(self._address, None, b"%s", text))
