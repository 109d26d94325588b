"""An interleaver is a function that gives an order. These stages apply it and undo it."""
from __future__ import annotations

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _plugin_h as h
from .._errors import InputError
from .definition import Definition
from .draws import Random, source_of_wiring
from .lanes import Port, slices_at
from .parameters import values_of
from .plan import Plan, refusal_of_chance, tile_of
from .services import Services


class Reordering(Plan):
    """Output position i takes input position order[i]."""

    def __init__(self, order: NDArray[np.uint32]) -> None:
        super().__init__()
        self.order = order
        self.port = Port(h.BITS, len(order))

    def connect(self, host: Services, name: str, port: Port) -> Reordering:
        if port.length != len(self.order):
            raise InputError(f"it gets {port}, but its interleaver sent {len(self.order)}",
                             "the stages between the two must give back as many as they took")
        self.port = port
        host.give(self, name, port)
        return self

    def inverse(self) -> Reordering:
        return Reordering(np.argsort(self.order).astype(np.uint32))

    def process(self, worker: h.ll_worker, work: h.ll_work) -> None:
        for tile in range(work.n_tiles):
            taken = slices_at(tile_of(work.inputs[0], tile), self.port)
            slices_at(tile_of(work.outputs[0], tile), self.port)[:] = taken[self.order]


def _order(host: Services, definition: Definition, length: int) -> NDArray[np.uint32]:
    signature = definition.forward
    values = values_of(signature.parameters, host.config.parameters.contents)

    def call() -> NDArray[Any]:
        wanted = {name: Random(source_of_wiring(host.config), ()) for name in signature.wants}
        return np.array(signature.function(length, **wanted, **values))

    order = call()
    if order.dtype.kind not in "iu" or order.ndim != 1 or not np.array_equal(
            np.sort(order), np.arange(length)):
        raise InputError("its order is no permutation",
                         f"return each of the integers 0 to {length - 1} once")
    if not np.array_equal(order, call()):
        raise refusal_of_chance("it gave another order when called again")
    return order.astype(np.uint32)


def wire_interleaver(host: Services, definition: Definition) -> Plan:
    request = host.config.request  # if a code nests it
    port = (Port(h.BITS, h.ll_permutation_request.from_address(request).length) if request else
            host.take("data", h.BITS))
    plan = Reordering(_order(host, definition, port.length))
    host.offer(plan, h.PERMUTATION_ID, h.ll_permutation(
        ctypes.sizeof(h.ll_permutation), port.length, plan.order.ctypes.data))
    return plan if request else plan.connect(host, "data", port)


def wire_deinterleaver(host: Services) -> Plan:
    assert isinstance(host.partner, Reordering)
    return host.partner.inverse().connect(host, "data", host.take("data", h.BITS | h.LLRS))


def wire_reinterleaver(host: Services) -> Plan:
    """The deinterleaver's way back."""
    assert isinstance(host.forward, Reordering)
    return host.forward.inverse().connect(host, "extrinsic", host.take("extrinsic", h.LLRS))
