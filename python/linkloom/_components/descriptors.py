"""Makes an ll_component of each definition. No exception leaves the functions that C calls."""
from __future__ import annotations

import ctypes
import os
import traceback
from typing import Any, Callable, Iterator

from .. import _plugin_h as h
from .._errors import Error, from_users_frames_on, is_own_file
from .._linkloom_h import ll_python_component
from .alphabet import soft_symbols
from .definition import PRIORS, Definition, read_way_back
from .fingerprint import fingerprint_of
from .interleaver import wire_deinterleaver, wire_interleaver, wire_reinterleaver
from .parameters import names_in_c, table_of
from .plan import Plan
from .services import Refused, Services
from .wiring import wire_function, wire_way_back

_TRIAL_HINT = "this was a trial on 64 made-up frames, while the chain was wired"
_SOFT_MAPPER = read_way_back(soft_symbols)


def _users_frames(exception: BaseException) -> list[traceback.FrameSummary]:
    return [frame for frame in traceback.extract_tb(exception.__traceback__)
            if not is_own_file(frame.filename)]


def in_one_line(exception: BaseException) -> str:
    frames = _users_frames(exception)
    place = f" at {os.path.basename(frames[-1].filename)}:{frames[-1].lineno}" if frames else ""
    return " ".join(f"{type(exception).__name__}{place}: {exception}".split()).rstrip(":")


def print_traceback(exception: BaseException) -> None:
    traceback.print_exception(type(exception), exception,
                              from_users_frames_on(exception).__traceback__)


def _pairing_id(kind: str, name: str) -> bytes:
    return f"linkloom.python.{kind}.{name}/1".encode()


def _undoes(definition: Definition, others: list[Definition]) -> bytes | None:
    """Unless it is told, it belongs to the sender of its own name, or else to any."""
    sender = definition.kind.sender
    if sender in ("", "channel"):
        return h.MEDIUM_ID if sender else None
    has_namesake = any((each.kind_name, each.name) == (sender, definition.name) for each in others)
    return f"{sender}: {definition.undoes or (definition.name if has_namesake else '*')}".encode()


def _keep_point(worker: Any, point: Any) -> int:
    ctypes.memmove(worker.contents.state, point, ctypes.sizeof(h.ll_point))
    return h.OK


class Descriptors:
    """Those of one context, which they must outlast."""

    def __init__(self, needs_hashes: bool, prints_tracebacks: bool = False) -> None:
        self.definitions: list[Definition] = []
        self.prints_tracebacks = prints_tracebacks  # there is no Python caller to raise them in
        self._needs_hashes = needs_hashes
        self._kept: list[object] = []
        self._plans: dict[int, Plan] = {}
        self._tried: set[Any] = set()
        self._exceptions: dict[str, BaseException] = {}

    @property
    def are_in_use(self) -> bool:
        return bool(self._plans)

    def exception_behind(self, error: Error) -> BaseException | None:
        for words, exception in list(self._exceptions.items()):
            if words[:200] in error.cause:
                self._exceptions.clear()
                if hasattr(exception, "add_note"):
                    stage = error.cause.partition(words[:200])[0]
                    exception.add_note(f"{error.place}: {stage}{error.hint}".strip(": "))
                return exception
        return None

    def _message(self, exception: BaseException, hint: str = "") -> bytes:
        if isinstance(exception, Error):
            return f"{exception.cause}\n{exception.hint}".encode(errors="replace")
        words = in_one_line(exception)
        if self._exceptions.setdefault(words, exception) is exception and self.prints_tracebacks:
            print_traceback(exception)
        return f"{words}\n{hint}".encode(errors="replace")

    def _process(self, worker: Any, work: Any) -> int:
        try:
            self._plans[worker.contents.plan].process(worker.contents, work.contents)
            return h.OK
        except BaseException as exception:
            host = worker.contents.host.contents
            return int(host.fail(worker, b"%s", self._message(exception)))

    def _component(self, wire: Callable[[Services], Plan], needs_point: bool,
                   **members: Any) -> h.ll_component:
        def configure(config: Any) -> int:
            host = Services(config.contents, self._plans)
            try:
                plan = wire(host)
                host.config.plan = address = host.allocate(1)  # only its address is of use
                self._plans[address] = plan
                if members.get("receivers"):
                    host.offer_address(members["offers"], address)
                return h.OK
            except Refused:
                return h.BAD_INPUT
            except BaseException as exception:
                return host.refuse(self._message(exception, _TRIAL_HINT))

        return h.ll_component(
            size=ctypes.sizeof(h.ll_component), layout=h.LAYOUT_LANES, version=b"1",
            configure=h.Configure(configure), process=h.Process(self._process),
            set_point=h.SetPoint(_keep_point) if needs_point else h.SetPoint(0),
            destroy=h.Destroy(self._plans.pop), **members)

    def _way_back(self, definition: Definition) -> Any:
        usual = _SOFT_MAPPER if definition.kind_name == "demodulator" else None
        signature = definition.way_back or usual
        if not signature:
            return None
        known = signature
        return ctypes.pointer(self._component(
            lambda host: wire_way_back(host, known, self._tried), known.wants_noise_level))

    def _components(self, definition: Definition) -> Iterator[h.ll_component]:
        kind, name, signature = definition.kind, definition.name, definition.forward
        summary = (signature.function.__doc__ or "").strip().partition("\n")[0].rstrip(".")
        members: dict[str, Any] = dict(
            kind=definition.kind_name.encode(), type=name.encode(), role=kind.role,
            summary=(summary or "A Python function").encode(),
            parameters=table_of(signature.parameters))
        if kind.receiver:
            members.update(receivers=names_in_c([f"{kind.receiver}: {name}"]),
                           offers=_pairing_id(definition.kind_name, name))
        if definition.kind_name == "interleaver":
            exact = h.SYMMETRIC | h.IDEAL
            yield self._component(lambda host: wire_interleaver(host, definition), False,
                                  traits=exact, **members)
            yield self._component(
                wire_deinterleaver, False, kind=b"deinterleaver", type=name.encode(),
                role=h.ROLE_RECEIVE, summary=f"Undoes the interleaver {name}".encode(),
                undoes=members["offers"], traits=exact,
                way_back=ctypes.pointer(self._component(wire_reinterleaver, False)))
            return
        if kind.role == h.ROLE_CHANNEL and signature.wants_noise_level:
            members.update(offers=h.MEDIUM_ID)
        yield self._component(
            lambda host: wire_function(host, definition, self._tried),
            signature.wants_noise_level or "variance" in signature.wants,
            undoes=_undoes(definition, self.definitions),
            follows=names_in_c(kind.follows) if kind.follows else None,
            traits=(h.TAKES_PRIORS * (PRIORS[0] in signature.wants) |
                    h.GIVES_EXTRINSIC * (definition.kind_name == "decoder")),
            way_back=self._way_back(definition), **members)

    def describe(self, definitions: list[Definition]) -> int:
        """Gives the address of a list of ll_python_component."""
        self.definitions += definitions
        entries = []
        for each in definitions:
            parts = [each.forward.function, each.way_back and each.way_back.function, each.undoes]
            digest = fingerprint_of(parts, each.file) if self._needs_hashes else ""
            entries += [
                ll_python_component(ctypes.pointer(made), os.fsencode(each.file), digest.encode())
                for made in self._components(each)]
        array = (ll_python_component * (len(entries) + 1))(*entries)
        self._kept.append(array)
        return ctypes.addressof(array)
