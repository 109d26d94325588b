"""Runs the program of a row, pinned to its cores, and reads what it counted."""
import csv
import os
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import aff3ct
import code_files
from machine import cpus_by_core, pinned

BENCH_FOLDER = Path(__file__).resolve().parent
OUT_OF_REACH = "1e12"  # for the limits on counts, since time ends a run
N_TRIALS = 2  # of each of AFF3CT's candidates


@dataclass(frozen=True)
class Row:
    label: str
    pipeline: str = "lte.yaml"
    overrides: tuple[str, ...] = ()  # as for --set
    isa: str = ""  # the CPU's best, if empty
    threads: int = 1
    peer: tuple[str, ...] = ()  # a program of the build tree and its arguments, in place of ours
    aff3ct_arguments: tuple[str, ...] = ()  # or AFF3CT, with the fastest of these
    target: float = 0  # in the terms of the group's table; none, if 0
    max_fer: float = 1  # a part of the target


@dataclass(frozen=True)
class Sample:
    mbps: float
    frames: int
    frame_errors: int
    mean_iterations: float  # 0 for a peer
    peak_bytes: int
    messages: str  # standard error


@dataclass(frozen=True)
class Bench:
    build: Path
    n_rounds: int
    seconds: float

    @property
    def linkloom(self) -> str:
        """The program itself: Libtool's script around it is slow to start."""
        hidden = self.build / "bin/.libs/linkloom"
        return str(hidden if hidden.exists() else self.build / "bin/linkloom")

    def environment(self, row: Row) -> dict[str, str]:
        """Without the user's settings and plugins. Their LINKLOOM_ISA holds unless the row's."""
        libraries = (str(self.build / "lib/.libs"), os.environ.get("LD_LIBRARY_PATH"))
        isa = {"LINKLOOM_ISA": row.isa} if row.isa else {}
        return {**os.environ, "LINKLOOM_SETTINGS": os.devnull, "LINKLOOM_PLUGIN_PATH": "",
                "LD_LIBRARY_PATH": ":".join(filter(None, libraries)), **isa}

    @property
    def files(self) -> Path:
        return self.build / "bench-files"

    def with_files(self, text: str) -> str:
        return text.replace(code_files.FOLDER, str(self.files))

    def pipeline_arguments(self, row: Row, *overrides: str) -> list[str]:
        return [str(BENCH_FOLDER / row.pipeline),
                *(word for text in (*row.overrides, *overrides)
                  for word in ("--set", self.with_files(text)))]

    def pipeline_command(self, row: Row, *overrides: str) -> list[str]:
        return [self.linkloom, "run", *self.pipeline_arguments(row, *overrides),
                "--quiet", "--csv", "-", "--threads", str(row.threads)]

    def timed_command(self, row: Row, seed: int) -> list[str]:
        if row.aff3ct_arguments:
            return aff3ct.command(self.with_files(row.aff3ct_arguments[0]), self.seconds, seed)
        if row.peer:
            return [str(self.build / row.peer[0]), *row.peer[1:], str(self.seconds), str(seed)]
        limits = f"seconds: {self.seconds}, frame_errors: {OUT_OF_REACH}"
        return self.pipeline_command(row, f"seed={seed}",
                                     f"until={{{limits}, max_frames: {OUT_OF_REACH}}}")

    def obstacle(self, row: Row) -> str:
        """Why this machine cannot run the row, if so."""
        if row.threads > len(cpus_by_core()):
            return "too few CPUs"
        if row.isa:
            probe = subprocess.run([self.linkloom, "list"], env=self.environment(row),
                                   capture_output=True, text=True)
            if "has no instruction set" in probe.stderr:
                return "not on this CPU"
        return ""

    def measure(self, row: Row, seed: int, *options: str) -> Sample:
        command = [*self.timed_command(row, seed), *options]
        # GNU time, because a child of Python starts with Python's own peak memory.
        run = subprocess.run(["time", "--format", "\n%M", *pinned(command, row.threads)],
                             env=self.environment(row), capture_output=True, text=True)
        messages, _, peak_kib = run.stderr.rstrip().rpartition("\n")
        result = (aff3ct.read_result(run.stdout) if row.aff3ct_arguments
                  else next(csv.DictReader(run.stdout.splitlines()), {}))
        if run.returncode != 0 or not result:
            sys.exit(f'bench: "{row.label}" failed: {" ".join(command)}\n{messages.strip()}')
        # AFF3CT prints large counts with an exponent.
        frames, frame_errors = (int(float(result[name])) for name in ("frames", "frame_errors"))
        return Sample(float(result["mbps"]), frames, frame_errors,
                      float(result.get("mean_iterations") or 0), int(peak_kib) * 1024,
                      messages.strip())

    def alternate(self, rows: list[Row], *options: str) -> dict[Row, list[Sample]]:
        samples: dict[Row, list[Sample]] = {row: [] for row in rows}
        for seed in range(1, self.n_rounds + 1):
            for row, taken in samples.items():
                taken.append(self.measure(row, seed, *options))
        return samples

    def at_its_best(self, row: Row) -> Row:
        """Keeps the arguments of the fastest trial run: a disturbance can only slow a run."""
        if len(row.aff3ct_arguments) < 2:
            return row
        trial = replace(self, seconds=1)
        choices = [replace(row, aff3ct_arguments=(text,)) for text in row.aff3ct_arguments]
        return max(choices * N_TRIALS, key=lambda choice: trial.measure(choice, 1).mbps)
