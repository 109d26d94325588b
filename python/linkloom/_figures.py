"""Figures, drawn by the library as `linkloom plot` draws them."""
from __future__ import annotations

import base64
import ctypes
import html
import os
import tempfile
from pathlib import Path
from typing import Mapping

from ._background import perform_and_close
from ._errors import Error, InputError
from ._library import to_c
from ._linkloom_h import ll_plot_options
from ._session import Session


class Figure:
    """A notebook shows it."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self._files = dict(files)  # by their endings

    @property
    def svg(self) -> str:
        return self._files[".svg"].decode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """The name's ending chooses the format."""
        ending = Path(path).suffix.lower()
        if ending not in self._files:
            raise InputError(f'a figure cannot be saved as "{os.fspath(path)}"',
                             f"end the name with one of {', '.join(sorted(self._files))}")
        Path(path).write_bytes(self._files[ending])

    def _repr_html_(self) -> str:
        # As an image, since the ids of two SVG elements on one page would clash.
        data = base64.b64encode(self._files[".svg"]).decode()
        return (f'<img alt="figure" style="background: white; width: 36em; max-width: 100%" '
                f'src="data:image/svg+xml;base64,{data}">')


def plot(session: Session, source: Path, out: Path, x: str | None = None,
         y: str | None = None) -> None:
    options = ll_plot_options(size=ctypes.sizeof(ll_plot_options), n_sources=1,
                              sources=(ctypes.c_char_p * 1)(to_c(source)), out=to_c(out),
                              warn=session.on_warning, x=x and to_c(x), y=y and to_c(y))
    session.check(session.c.ll_plot(options, session.error))


def plot_folder(session: Session, folder: str | os.PathLike[str]) -> None:
    """For `out`. The counts are safe by now, so a failure is only a warning."""
    try:
        plot(session, Path(folder), Path(folder))
    except Error as failure:
        session.keep_warning(str(failure))


def _first_figure(out: Path) -> Figure:
    report = (out / "report.html").read_text(encoding="utf-8")
    drawn = sorted((out / "plots").glob("*.svg"),
                   key=lambda path: report.find(f"plots/{path.stem}.") % (len(report) + 1))
    if not drawn:
        raise Error("no figure was drawn", "it takes gnuplot, and results with errors to show")
    files = (drawn[0].with_suffix(ending) for ending in (".svg", ".png", ".pdf", ".tex"))
    return Figure({file.suffix: file.read_bytes() for file in files if file.exists()})


def draw(files: Mapping[str, bytes], x: str | None = None, y: str | None = None) -> Figure:
    """`files` are those of a saved folder, or just "results.csv"."""
    session = Session()

    def work() -> Figure:
        scratch = Path(session.enter_context(tempfile.TemporaryDirectory()))
        folder = scratch / "results"
        folder.mkdir()
        for name, contents in files.items():
            (folder / name).write_bytes(contents)
        is_csv = list(files) == ["results.csv"]
        plot(session, folder / "results.csv" if is_csv else folder, scratch, x, y)
        return _first_figure(scratch)

    return perform_and_close(session, work)


def figure_as_html(files: Mapping[str, bytes]) -> str:
    """For a notebook, which should still show the table if there is no figure."""
    try:
        return draw(files)._repr_html_()
    except Error as failure:
        return f"<p>No figure: {html.escape(failure.cause)}</p>"
