"""What Codec and Stage share: a session that lasts, and calls that Ctrl-C can end."""
from __future__ import annotations

import math
import threading
import time
import weakref
from typing import Any, Callable, TypeVar

from ._background import Job
from ._errors import Error
from ._session import Overrides, Path, Pipeline, Session

T = TypeVar("T")
D = TypeVar("D", bound="Direct")

_QUICK_SECONDS = 0.02


class Direct:
    """Threads may share one, but then take turns."""

    def __init__(self) -> None:
        self._identity: list[object] = []  # for the fingerprint of a component that uses this
        self._session = Session()
        self._lock = threading.Lock()
        self._last_calls: dict[str, tuple[int, float]] = {}  # their frames and seconds
        self._free = weakref.finalize(self, self._session.close)
        self._free.atexit = False  # an interrupted call may still be at work

    def _open(self, pipeline: Pipeline, overrides: Overrides, plugin_path: Path | None,
              variant: str | None, stage: str | None = None) -> None:
        def work() -> None:
            self._session.open(pipeline, overrides, plugin_path)
            self._identity = [repr(dict(overrides or {})), variant, stage,
                              self._session.identity(variant)]

        self._perform(work)

    def close(self) -> None:
        """Frees its memory now, which otherwise happens when the object is dropped."""
        with self._lock:
            self._free()

    def __enter__(self: D) -> D:
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()

    def _is_quick(self, task: str, n_frames: int) -> bool:
        n_last, seconds = self._last_calls.get(task, (0, math.inf))
        # Ctrl-C within a call from C back into Python would be lost.
        return (seconds * max(1, n_frames / max(n_last, 1)) < _QUICK_SECONDS and
                not self._session.components.are_in_use and not self._lock.locked())

    def _perform(self, work: Callable[[], T], task: str = "", n_frames: int = 0) -> T:
        """A thread costs more than a small batch, so a task that has been quick gets none."""
        session = self._session
        is_cancelled = False
        holds_lock = False

        def locked() -> T:
            nonlocal holds_lock
            with self._lock:
                if not self._free.alive:
                    raise Error(f"this {type(self).__name__} is closed", "make a new one")
                holds_lock = True
                session.is_cancelled.value = is_cancelled
                start = time.perf_counter()
                try:
                    result = work()
                finally:
                    holds_lock = False
                if task and n_frames:
                    self._last_calls[task] = (n_frames, time.perf_counter() - start)
                return result

        def cancel() -> None:
            nonlocal is_cancelled
            is_cancelled = True
            if holds_lock:
                session.is_cancelled.value = True

        try:
            if self._is_quick(task, n_frames):
                return locked()
            return Job(locked).perform(cancel, session.issue_warnings)
        finally:
            session.issue_warnings()
