"""The results of a run, as tables."""
from __future__ import annotations

import html
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from . import _linkloom_h as h
from . import _session
from ._background import perform_and_close
from ._errors import InputError
from ._figures import Figure, draw, figure_as_html
from ._library import from_c, text_written_by, to_c
from ._session import Session
from ._table import Columns, Table, columns_of, with_variants

_COUNTS = ["frames", "frame_errors", "bit_errors", "bits"]
_PAIRS = ["paired_frames", "lost_alone", "lost_by_baseline_alone"]
_HARQ = ["mean_transmissions", "throughput", "throughput_low", "throughput_high"]
_COLUMNS = ["ebn0_db", "esn0_db", *_COUNTS, "ber", "fer", "ber_low", "ber_high", "fer_low",
            "fer_high", "mean_iterations", "seconds", "mbps"]
_NOT_SHOWN = {"esn0_db", "bit_errors", "bits", "ber_low", "ber_high", "seconds", "mbps", *_PAIRS,
              "throughput_low", "throughput_high", "families"}
_FINDINGS = {0: "no difference shown", 1: "better", 2: "worse", 3: "mixed",
             4: "other frame length", 8: "no common point"}


class Results(Table):
    """The rows and columns of the CSV. Printing it shows the main columns, and the summary."""

    targets: Table  # the noise level that each variant needs for its target
    verdict: Table  # each variant against its baseline
    paired_tests: Table  # what the verdict rests on, point by point
    statistics: Table  # the stages' own counts, with a row for each index
    patterns: Table  # of `rare`: the error patterns at each point
    summary: str = ""  # the targets and the verdict in words
    _files: dict[str, bytes]  # to draw from

    def __array_finalize__(self, original: Any) -> None:
        if isinstance(original, Results) and original.shape == self.shape:  # as in a copy
            vars(self).update(vars(original))

    def figure(self, x: str | None = None, y: str | None = None) -> Figure:
        """The report's first figure, or the one that `linkloom plot --x X --y Y` draws."""
        if not vars(self):
            raise InputError("this array was rearranged, and has no figure",
                             "draw the results that it came from")
        return draw(self._files, x, y)

    def _columns_shown(self) -> Sequence[str]:
        def has_values(name: str) -> bool:
            return self.dtype[name].kind != "f" or not self.size or not np.isnan(self[name]).all()

        return [name for name in self.dtype.names or ()
                if name not in _NOT_SHOWN and has_values(name)]

    def __str__(self) -> str:
        return f"{super().__str__()}\n\n{self.summary}".rstrip()

    __repr__ = __str__

    def _repr_html_(self) -> str:
        figure = figure_as_html(self._files) if vars(self) and self.size else ""
        summary = f"<pre>{html.escape(self.summary)}</pre>" if self.summary else ""
        return "\n".join([super()._repr_html_(), summary, figure])


def _value_in(result: h.ll_result, column: str) -> Any:
    name, _, bound = column.rpartition("_")
    if bound in ("low", "high"):
        return getattr(getattr(result, name), bound)
    value = getattr(result, column)
    return value.value if isinstance(value, h.ll_interval) else value


def _estimates(session: Session, rows: list[h.ll_result]) -> Columns:
    return columns_of({"plain_frames": float, "families": float, "standing": str, "reason": str},
                      ([each.plain_frames, each.families,
                        from_c(session.c.ll_standing_name(each.standing)), from_c(each.reason)]
                       for each in (row.estimate.contents for row in rows)))


def _error_rates(info: h.ll_experiment_info, rows: list[h.ll_result], more: Columns) -> Results:
    def columns(names: list[str]) -> dict[str, Any]:
        return columns_of({name: int if name in _COUNTS + _PAIRS else float for name in names},
                          ([_value_in(row, name) for name in names] for row in rows))

    retransmits = any(not np.isnan(row.throughput.value) for row in rows)
    return Results._of({**with_variants(info, [row.variant for row in rows], columns(_COLUMNS)),
                        **columns(_PAIRS if info.n_variants > 1 else []),
                        **columns(_HARQ if retransmits else []), **more})


def _table(info: h.ll_experiment_info, types: dict[str, type], rows: list[list[Any]]) -> Table:
    """Each row starts with the index of its variant."""
    return Table._of(with_variants(info, [row[0] for row in rows],
                                   columns_of(types, (row[1:] for row in rows))))


def _targets(session: Session, results: int, info: h.ll_experiment_info) -> Table:
    rows = []
    for index, variant in enumerate(h.items(info.variants, info.n_variants)):
        db = h.ll_interval()
        is_found = session.c.ll_results_required_ebn0(results, index, db)
        ebn0_db = np.array([db.value, db.low, db.high] if is_found else [np.nan] * 3)
        if variant.target_fer or variant.target_ber:
            rows.append([index, variant.target_fer or variant.target_ber, *ebn0_db,
                         *(ebn0_db + variant.esn0_gap_db)])
    names = ["target", "ebn0_db", "ebn0_low", "ebn0_high", "esn0_db", "esn0_low", "esn0_high"]
    return _table(info, dict.fromkeys(names, float), rows)


def _verdict(info: h.ll_experiment_info, comparisons: list[h.ll_comparison]) -> Table:
    rows = []
    for each in comparisons:
        gap = each.gap.contents
        of_gap = [np.nan if gap.is_bracket else gap.db.value, gap.db.low, gap.db.high,
                  "esn0_db" if gap.in_esn0 else "ebn0_db", "ber" if gap.is_ber else "fer", gap.rate]
        rows.append([each.variant, from_c(info.variants[each.baseline].contents.label),
                     _FINDINGS[each.finding],
                     *(of_gap if gap.rate else [np.nan, np.nan, np.nan, "", "", np.nan])])
    return _table(info, {"baseline": str, "finding": str, "gap_db": float, "gap_low": float,
                         "gap_high": float, "gap_in": str, "gap_of": str, "gap_at": float}, rows)


def _paired_tests(info: h.ll_experiment_info, comparisons: list[h.ll_comparison]) -> Table:
    members = {"frames": int, "lost_alone": int, "lost_by_baseline_alone": int, "p": float,
               "corrected_p": float, "by_bit_errors": bool}
    rows = []
    for each in comparisons:
        together = [each.together.contents] if each.together else []
        for test in h.items(each.points, each.n_points) + together:
            at = test.result.contents if test.result else None
            rows.append([each.variant, at.ebn0_db if at else np.nan, at.esn0_db if at else np.nan,
                         _FINDINGS[test.finding], *(getattr(test, name) for name in members)])
    return _table(info, {"ebn0_db": float, "esn0_db": float, "finding": str, **members}, rows)


def _statistics(info: h.ll_experiment_info, results: list[h.ll_result]) -> Table:
    rows = []
    for result in results:
        for each in h.items(result.statistics, result.n_statistics):
            form = each.form.contents
            stage = info.variants[result.variant].contents.stages[each.stage].contents
            component = stage.component.contents
            names = [from_c(name) for name in (stage.id or component.kind, component.type,
                                               form.name)]
            rows += [[result.variant, result.ebn0_db, result.esn0_db, *names, form.first_index + i,
                      result.frames, each.sums[i], each.values[i]] for i in range(form.width)]
    return _table(info, {"ebn0_db": float, "esn0_db": float, "stage": str, "type": str,
                         "statistic": str, "index": int, "frames": int, "sum": int,
                         "value": float}, rows)


def _patterns(info: h.ll_experiment_info, results: list[h.ll_result]) -> Table:
    rows = [[result.variant, result.ebn0_db, result.esn0_db, each.weight,
             each.failed_checks if each.failed_checks >= 0 else np.nan, each.share,
             each.mean_bit_errors, each.n_distinct, each.example, each.example_bit_errors,
             " ".join(map(str, each.positions[:each.n_positions]))]
            for result in results if result.estimate
            for each in h.items(result.estimate.contents.patterns,
                                result.estimate.contents.n_patterns)]
    return _table(info, {"ebn0_db": float, "esn0_db": float, "weight": int, "failed_checks": float,
                         "share": float, "mean_bit_errors": float, "distinct": int, "pattern": int,
                         "bit_errors": int, "positions": str}, rows)


def no_results() -> Results:
    """Of a run that never started."""
    info = h.ll_experiment_info()
    table = _error_rates(info, [], {})
    table.verdict, table.paired_tests = _verdict(info, []), _paired_tests(info, [])
    table.targets, table.statistics = _targets(Session(), 0, info), _statistics(info, [])
    table.patterns = _patterns(info, [])
    table._files = {}
    return table


def saved_files(path: _session.Path) -> list[Path]:
    """A folder's counts and estimates share their figures."""
    given = Path(path)
    return [given / "results.json", given / "rare.json"] if given.is_dir() else [given]


def results_of(session: Session, results: int, saved: Sequence[Path]) -> Results:
    """Copies all out of the library's memory. Their figures are drawn from `saved`, if any."""
    c = session.c
    experiment = c.ll_results_experiment(results)
    info = c.ll_experiment_describe(experiment).contents
    rows = [c.ll_results_at(results, i).contents for i in range(c.ll_results_count(results))]
    are_estimates = c.ll_results_are_estimates(results)
    verdict = c.ll_verdict_of(results)
    if not verdict:
        raise MemoryError
    session.callback(c.ll_verdict_free, verdict)
    comparisons = h.items(verdict.contents.comparisons, verdict.contents.n_comparisons)

    def write_summary(file: int) -> None:
        c.ll_text_write_targets(file, results)
        c.ll_text_write_verdict(file, results)
        c.ll_text_write_patterns(file, results)

    def write_csv(file: int) -> None:
        (c.ll_csv_write_estimates_header if are_estimates else c.ll_csv_write_header)(
            file, experiment)
        for row in rows:
            (c.ll_csv_write_estimate if are_estimates else c.ll_csv_write_row)(
                file, experiment, row)

    table = _error_rates(info, rows, _estimates(session, rows) if are_estimates else {})
    table.targets = _targets(session, results, info)
    table.verdict = _verdict(info, comparisons)
    table.paired_tests = _paired_tests(info, comparisons)
    table.statistics = _statistics(info, rows)
    table.summary = text_written_by(write_summary).strip("\n")
    table.patterns = _patterns(info, rows)
    table._files = {"rare.json" if path.name == "rare.json" else "results.json": path.read_bytes()
                    for path in saved if path.exists()}
    table._files = table._files or {"results.csv": text_written_by(write_csv).encode()}
    return table


def load(folder: _session.Path) -> Results:
    """Reads what a run has saved in a folder, even while it goes on. It needs no plugin.

    For the estimates in a folder that also holds a run, give the path of its rare.json.
    """
    session = Session()

    def work() -> Results:
        results = session.own(session.c.ll_results_open(to_c(folder), session.error),
                              "ll_results_free")
        provenance = session.c.ll_results_provenance(results).contents
        for caveat in provenance.caveats[:provenance.n_caveats]:
            session.keep_warning(f"{folder}: {from_c(caveat)}")
        return results_of(session, results, saved_files(folder))

    return perform_and_close(session, work)
