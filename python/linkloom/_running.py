"""Simulating a pipeline."""
from __future__ import annotations

import ctypes
from contextlib import closing
from typing import Any, Callable, NamedTuple

import numpy as np

from . import _linkloom_h as h
from ._background import Job
from ._components.files import refuse_while_loading
from ._errors import InputError
from ._figures import plot_folder
from ._library import from_c, to_c
from ._plugin_h import INTERRUPTED, OK
from ._results import Results, no_results, results_of, saved_files
from ._session import Overrides, Path, Pipeline, Session, thread_count


class Progress(NamedTuple):
    """The current point, for the variant that is furthest from its limits."""

    point: int  # from 0
    n_points: int
    fraction: float  # of this point
    seconds_left: float  # in this point; NaN at first
    variant: str
    ebn0_db: float
    frames: int
    frame_errors: int


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `run` or `rare`."""

    __module__ = "linkloom"

    def __init__(self, results: Results | Job[Results]) -> None:
        super().__init__()
        self._results = results

    @property
    def results(self) -> Results:
        """What had been counted. If a stage is still at work, this waits for it."""
        return self._results.result() if isinstance(self._results, Job) else self._results

    def __reduce__(self) -> Any:
        return Interrupted, (self.results,)


class _Run:
    """`simulate` works on the job's thread, and the other methods on the caller's."""

    def __init__(self, is_rare: bool, out: Path | None,
                 progress: Callable[[Progress], object] | None) -> None:
        self.is_rare = is_rare
        self.session = Session(is_saved=out is not None)
        self.out = out
        self.progress = progress
        self.latest: Progress | None = None
        self.has_started = self.is_stopped = self.is_interrupted = False

    def tick(self) -> None:
        self.session.issue_warnings()
        latest, self.latest = self.latest, None
        if self.progress and latest and not self.is_stopped:
            answer = self.progress(latest)
            self.is_stopped = isinstance(answer, (bool, np.bool_)) and not answer

    def cancel(self) -> None:
        self.is_stopped = self.is_interrupted = True
        # A run that has started is ended through its callback, which keeps its counts.
        self.session.is_cancelled.value = not self.has_started

    def simulate(self, experiment: int, folder: int | None, n_threads: int) -> Results:
        session, c = self.session, self.session.c
        info = c.ll_experiment_describe(experiment).contents

        def on_progress(_: int | None, pointer: Any) -> bool:
            now, result = pointer.contents, pointer.contents.result.contents
            self.latest = Progress(now.point, now.n_points, now.fraction, now.seconds_left,
                                   from_c(info.variants[result.variant].contents.label),
                                   result.ebn0_db, result.frames, result.frame_errors)
            return not self.is_stopped

        options = h.ll_run_options(size=ctypes.sizeof(h.ll_run_options), n_threads=n_threads,
                                   on_progress=h.OnProgress(on_progress), folder=folder)
        counted = ctypes.c_void_p()
        self.has_started = True
        simulate = c.ll_rare if self.is_rare else c.ll_run
        status = simulate(experiment, options, ctypes.byref(counted), session.error)
        handle = session.own(counted.value, "ll_results_free")
        session.check(OK if status == INTERRUPTED or session.is_cancelled else status)
        results = results_of(session, handle, [] if self.out is None else saved_files(self.out))
        if self.out is not None and results.size and not self.is_interrupted:
            plot_folder(session, self.out)
        return results


def run(pipeline: Pipeline, overrides: Overrides = None, *, threads: int | None = None,
        progress: Callable[[Progress], object] | None = None, plugin_path: Path | None = None,
        out: Path | None = None, fresh: bool = False,
        ignore_plugin_changes: bool = False) -> Results:
    """Simulates, and gives a structured array with the rows and columns of the CSV.

    `progress` is called up to 20 times a second, on the calling thread. If it returns False, the
    run ends and gives what it has counted. Ctrl-C raises `Interrupted`, which holds the same.

    With `out`, the counts, the figures and the report are saved in that folder, and a later call
    goes on from there. The last two arguments are the options of `linkloom run` with those names.
    """
    return _perform(_Run(False, out, progress), pipeline, overrides, threads, plugin_path, fresh,
                    ignore_plugin_changes)


def rare(pipeline: Pipeline, overrides: Overrides = None, *, threads: int | None = None,
         progress: Callable[[Progress], object] | None = None, plugin_path: Path | None = None,
         out: Path | None = None, fresh: bool = False,
         ignore_plugin_changes: bool = False) -> Results:
    """Estimates error rates that are too low to count, as `linkloom rare` does.

    It takes the arguments of `run`. Read the column "standing" before you trust a rate: one that is
    withheld is NaN. The attribute `patterns` lists the error patterns.
    """
    return _perform(_Run(True, out, progress), pipeline, overrides, threads, plugin_path, fresh,
                    ignore_plugin_changes)


def _perform(state: _Run, pipeline: Pipeline, overrides: Overrides, threads: int | None,
             plugin_path: Path | None, fresh: bool, ignore_plugin_changes: bool) -> Results:
    refuse_while_loading("rare" if state.is_rare else "run")
    out = state.out
    n_threads = thread_count(threads)
    if out is None and (fresh or ignore_plugin_changes):
        raise InputError("there is no folder to start afresh or go on in", "add out=FOLDER")
    session, c = state.session, state.session.c

    def work() -> Results:
        with closing(session):
            session.open(pipeline, overrides, plugin_path)
            experiment = session.own(
                c.ll_experiment_wire(session.context, session.pipeline, session.error),
                "ll_experiment_free")
            if out is None or state.is_interrupted:
                return state.simulate(experiment, None, n_threads)
            job.hold_up_exit()
            options = h.ll_folder_options(size=ctypes.sizeof(h.ll_folder_options),
                                          starts_afresh=fresh, for_estimates=state.is_rare,
                                          ignores_plugin_changes=ignore_plugin_changes)
            folder = c.ll_folder_open_with(to_c(out), experiment, options, session.error)
            return state.simulate(experiment, session.own(folder, "ll_folder_close"), n_threads)

    job = Job(work)
    try:
        return job.perform(state.cancel, state.tick)
    except KeyboardInterrupt:
        raise Interrupted(job if state.has_started else no_results()) from None
    finally:
        session.issue_warnings()
