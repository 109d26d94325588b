"""The analyses, such as "exit", "bound" and "limits"."""
from __future__ import annotations

import ctypes
import html
import pathlib
import tempfile
from typing import Iterator, Mapping

from . import _linkloom_h as h
from ._background import perform_and_close
from ._components.files import refuse_while_loading
from ._figures import Figure, draw, figure_as_html, plot_folder
from ._library import from_c, text_written_by, to_c
from ._session import Overrides, Path, Pipeline, Session, thread_count
from ._table import Table, columns_of


class Findings(Mapping[str, Table]):
    """The tables of an analysis, by their names. The first is the one that --csv writes."""

    def __init__(self, tables: dict[str, Table], remarks: Table, summary: str,
                 files: dict[str, bytes]) -> None:
        self._tables, self._files = tables, files
        self.remarks = remarks  # findings in words, and the limits of the method
        self.summary = summary  # what the command prints

    def __getitem__(self, name: str) -> Table:
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def figure(self) -> Figure:
        return draw(self._files)

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary)}</pre>\n{figure_as_html(self._files)}"


def _table(table: h.ll_finding_table) -> Table:
    names = [from_c(name) for name in table.form.contents.columns[:table.n_columns]]
    return Table._of(columns_of(
        {"variant": str, "series": str, **dict.fromkeys(names, float)},
        ([from_c(row.variant), from_c(row.series), *row.values[:table.n_columns]]
         for row in h.items(table.rows, table.n_rows))))


def _findings_of(session: Session, findings: int) -> Findings:
    c = session.c
    info = c.ll_findings_describe(findings).contents
    tables = {from_c(table.form.contents.name): _table(table)
              for table in h.items(info.tables, info.n_tables)}
    remarks = columns_of({"variant": str, "text": str},
                         ([from_c(remark.variant), from_c(remark.text)]
                          for remark in h.items(info.remarks, info.n_remarks)))
    with tempfile.TemporaryDirectory() as folder:
        session.check(c.ll_findings_save(findings, to_c(folder), session.error))
        files = {file.name: file.read_bytes() for file in pathlib.Path(folder).iterdir()}
    summary = text_written_by(lambda file: c.ll_text_write_findings(file, findings))
    return Findings(tables, Table._of(remarks), summary.strip("\n"), files)


def analyse(pipeline: Pipeline, analysis: str, overrides: Overrides = None, *,
            threads: int | None = None, plugin_path: Path | None = None,
            out: Path | None = None) -> Findings:
    """As `linkloom ANALYSIS`. With `out`, it also saves the tables and figures in that folder."""
    refuse_while_loading("analyse")
    options = h.ll_analysis_options(size=ctypes.sizeof(h.ll_analysis_options),
                                    n_threads=thread_count(threads))
    session = Session()
    c = session.c

    def work() -> Findings:
        session.open(pipeline, overrides, plugin_path)
        findings = session.own(
            c.ll_analyse_with(session.context, session.pipeline, to_c(analysis), options,
                              session.error),
            "ll_findings_free")
        if out is not None and not session.is_cancelled:
            session.check(c.ll_findings_save(findings, to_c(out), session.error))
            plot_folder(session, out)
        return _findings_of(session, findings)

    return perform_and_close(session, work)
