"""How near the turbo decoders of 13/15 come to what one core can issue."""
import subprocess
from dataclasses import dataclass, replace
from statistics import median

from machine import pinned
from runs import Bench, Row
from stage_times import decoder_ns_per_bit

# For a trellis step: the frames in 64 bytes, all its operations, and those that saturate. Every
# metric is computed once, as if the cache held them all. docs/performance.md has the parts.
STEPS = {"int8": (64, 115.5, 55), "int16": (32, 85.5, 1), "float": (16, 110.5, 0),
         "log-MAP": (32, 285, 32)}
LINE = "{:<10}{:>8}{:>9}{:>7}{:>14}{:>13}"


@dataclass(frozen=True)
class IssueRates:
    ghz: float
    any: float  # operations on 64 bytes in a cycle
    saturating: float


def issue_rates(bench: Bench) -> IssueRates | None:
    """The probe is built only for x86-64."""
    probe = bench.build / "issue-rate"
    if not probe.exists():
        return None
    run = subprocess.run(pinned([str(probe)], 1), capture_output=True, text=True, check=True)
    return IssueRates(*map(float, run.stdout.split()))


def print_limit(bench: Bench, rows: list[Row]) -> None:
    """With the CPU's widest vectors, as in the probe."""
    widest = [isa for isa in ("avx512", "avx2") if not bench.obstacle(Row("", isa=isa))]
    rates = issue_rates(bench)
    if not widest or not rates:
        print("it needs AVX2")
        return
    print(f"at {rates.ghz:.2f} GHz, a cycle issues {rates.any:.2f} operations on 64 bytes, "
          f"or {rates.saturating:.2f} saturating ones; cycles for a trellis step with {widest[0]}:")
    print(LINE.format("", "limit", "decoder", "chain", "decoder share", "chain share"))
    for row, samples in bench.alternate([replace(row, isa=widest[0]) for row in rows],
                                        "--profile").items():
        n_lanes, n_all, n_saturating = STEPS[row.label]
        least = max(n_all / rates.any, n_saturating / rates.saturating)
        cycles_per_step = n_lanes * rates.ghz / (2 * samples[0].mean_iterations)
        decoder = median(map(decoder_ns_per_bit, samples)) * cycles_per_step
        chain = median(1000 / sample.mbps for sample in samples) * cycles_per_step
        print(LINE.format(row.label, *(f"{cycles:.0f}" for cycles in (least, decoder, chain)),
                          f"{least / decoder:.0%}", f"{least / chain:.0%}"))
