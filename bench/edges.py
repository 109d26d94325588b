"""Reports that measure an LDPC decoder by the edges of its graph."""
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from statistics import median

from error_rates import Losses
from limit import issue_rates
from machine import pinned
from runs import Bench, Row, Sample
from stage_times import decoder_ns_per_bit

# For an edge of layered min-sum. Into the check: subtract, join the signs, take the size, and three
# to rank it. Out of it: take the size, compare, select, two for the sign, and add.
OPERATIONS_PER_EDGE = 12
FRAMES_PER_OPERATION = {"int8": 64, "int16": 32}  # in 64 bytes
LIMIT_LINE = "{:<18}{:>9}{:>12}{:>12}{:>13}{:>13}  {}"
GROWTH_LINE = "{:<22}{:>9}{:>10}{:>9}{:>9}{:>9}{:>12}"


@dataclass(frozen=True)
class Graph:
    n_bits: int
    rate: float
    n_edges: int
    set_up_seconds: float

    def ns_per_edge(self, sample: Sample) -> float:
        """Of the decoder, for one frame and one iteration."""
        return decoder_ns_per_bit(sample) * self.n_bits / self.n_edges / sample.mean_iterations


def graph_of(bench: Bench, row: Row) -> Graph:
    command = [bench.linkloom, "check", *bench.pipeline_arguments(row)]
    start = time.perf_counter()
    run = subprocess.run(pinned(command, 1), env=bench.environment(row), capture_output=True,
                         text=True)
    seconds = time.perf_counter() - start
    size = re.search(r"([0-9]+) bits.* rate ([0-9.]+)", run.stdout)
    ones = re.search(r"([0-9]+) ones", run.stdout)
    if not size or not ones:
        sys.exit(f'bench: "{row.label}" has no matrix: {" ".join(command)}\n{run.stderr.strip()}')
    return Graph(int(size[1]), float(size[2]), int(ones[1]), seconds)


def print_edge_limit(bench: Bench, rows: list[Row]) -> None:
    """The first row is the chain without a code. Those named "min-sum PRECISION" get a limit."""
    uncoded, *decoders = rows
    graph = graph_of(bench, decoders[0])
    rates = issue_rates(bench)
    samples = bench.alternate(rows, "--profile")
    most_mbps = graph.rate * median(sample.mbps for sample in samples[uncoded])
    print(f"with a code that took no time, the chain would reach {most_mbps:.0f} Mb/s")
    if rates:
        print(f"at {rates.ghz:.2f} GHz, a cycle issues {rates.any:.2f} operations on 64 bytes; "
              f"min-sum needs {OPERATIONS_PER_EDGE} for each of {graph.n_edges} edges")
    print(LIMIT_LINE.format("", "Mb/s", "of no code", "iterations", "ns per edge", "of the limit",
                            "FER (lost/frames)"))
    for row in decoders:
        mbps = median(sample.mbps for sample in samples[row])
        ns = median(map(graph.ns_per_edge, samples[row]))
        n_frames = FRAMES_PER_OPERATION.get(row.label.removeprefix("min-sum "))
        share = (f"{OPERATIONS_PER_EDGE / rates.any / rates.ghz / n_frames / ns:.0%}"
                 if rates and n_frames else "")
        print(LIMIT_LINE.format(
            row.label, f"{mbps:.2f}", f"{mbps / most_mbps:.0%}",
            f"{median(sample.mean_iterations for sample in samples[row]):.1f}", f"{ns:.3f}", share,
            str(Losses.of(samples[row]))))


def print_growth(bench: Bench, rows: list[Row]) -> None:
    """If time and memory grow with the edges, the columns for one edge stay level."""
    print(GROWTH_LINE.format("", "edges", "set-up s", "Mb/s", "ns/edge", "MB", "bytes/edge"))
    for row, samples in bench.alternate(rows, "--profile").items():
        graph = graph_of(bench, row)
        peak_bytes = max(sample.peak_bytes for sample in samples)
        print(GROWTH_LINE.format(
            row.label, graph.n_edges, f"{graph.set_up_seconds:.2f}",
            f"{median(sample.mbps for sample in samples):.2f}",
            f"{median(map(graph.ns_per_edge, samples)):.3f}", f"{peak_bytes / 1e6:.0f}",
            f"{peak_bytes / graph.n_edges:.0f}"), flush=True)
