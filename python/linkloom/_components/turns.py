"""NumPy lets other threads run in the middle of a function. So calls that can reach the same array
or object take turns, as it may be a buffer. All others run side by side."""
from __future__ import annotations

import contextlib
import contextvars
import threading
from typing import Iterator

_change = threading.Condition()
_in_use: set[int] = set()
# A component may call a Codec, whose own components then work within its turn.
_of_caller: contextvars.ContextVar[frozenset[int]] = contextvars.ContextVar(
    "of_caller", default=frozenset())


@contextlib.contextmanager
def turn_with(ids: frozenset[int]) -> Iterator[None]:
    """`ids` are those of the objects."""
    wanted = ids - _of_caller.get()
    with _change:
        _change.wait_for(lambda: _in_use.isdisjoint(wanted))
        _in_use.update(wanted)
    token = _of_caller.set(_of_caller.get() | wanted)
    try:
        yield
    finally:
        _of_caller.reset(token)
        with _change:
            _in_use.difference_update(wanted)
            _change.notify_all()
