"""Exceptions and warnings."""
import inspect
import os
import warnings


class Error(Exception):
    """What went wrong (`cause`), where (`place`), and what would be right (`hint`)."""

    __module__ = "linkloom"  # as a traceback is to name it

    def __init__(self, cause: str, hint: str = "", place: str = "") -> None:
        super().__init__(cause, hint, place)
        self.cause, self.hint, self.place = cause, hint, place

    def __str__(self) -> str:
        text = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{text}\nhint: {self.hint}" if self.hint else text


class InputError(Error, ValueError):
    """A pipeline, an override or an array that the caller can mend."""

    __module__ = "linkloom"


def is_own_file(path: str) -> bool:
    """After pip, the package's folder also holds the examples, which are not its own code."""
    folder = os.path.dirname(__file__)
    return os.path.dirname(path) in (folder, os.path.join(folder, "_components"))


def from_users_frames_on(exception: BaseException) -> BaseException:
    """Drops this package's frames from the start of the traceback, unless they are at fault."""
    start = exception.__traceback__
    while start and is_own_file(start.tb_frame.f_code.co_filename):
        start = start.tb_next
    return exception.with_traceback(start) if start or isinstance(exception, Error) else exception


def warn(text: str) -> None:
    """Blames the caller's line, however deep in this package the warning arose."""
    frame, level = inspect.currentframe(), 1
    while frame and is_own_file(frame.f_code.co_filename):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)
