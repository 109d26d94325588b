"""Python sees Ctrl-C only on the main thread, and only between calls into C. So whatever may take
long works on a thread of its own, while the caller waits.

After Ctrl-C the work is told to stop. If it cannot do so at once, as in the middle of a search for
an interleaver, the caller goes on without it, and it frees its own memory when it ends.
"""
from __future__ import annotations

import atexit
import contextvars
import threading
from contextlib import closing
from typing import Callable, Generic, TypeVar

from ._errors import from_users_frames_on
from ._session import Session

T = TypeVar("T")

_TICK_SECONDS = 0.05
_PATIENCE_SECONDS = 0.4


class Job(Generic[T]):
    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work
        self._ended = threading.Event()
        self._values: list[T] = []
        self._exceptions: list[BaseException] = []

    def _run(self) -> None:
        try:
            self._values.append(self._work())
        except BaseException as exception:
            self._exceptions.append(from_users_frames_on(exception))
        finally:
            self._ended.set()
            atexit.unregister(self._ended.wait)

    def hold_up_exit(self) -> None:
        """From within the work, once it has something to lose."""
        atexit.register(self._ended.wait)

    def perform(self, cancel: Callable[[], None], tick: Callable[[], None]) -> T:
        """Calls `tick` some 20 times a second, and `cancel` if that or Ctrl-C raises."""
        try:
            threading.Thread(target=contextvars.copy_context().run, args=(self._run,),
                             daemon=True).start()
            while not self._ended.wait(_TICK_SECONDS):
                tick()
        except BaseException:
            cancel()
            self._ended.wait(_PATIENCE_SECONDS)
            raise
        return self.result()

    def result(self) -> T:
        self._ended.wait()
        if self._exceptions:
            raise self._exceptions[0]
        return self._values[0]


def perform_and_close(session: Session, work: Callable[[], T]) -> T:
    def work_and_close() -> T:
        with closing(session):
            return work()

    def cancel() -> None:
        session.is_cancelled.value = True

    try:
        return Job(work_and_close).perform(cancel, session.issue_warnings)
    finally:
        session.issue_warnings()
