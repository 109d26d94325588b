"""How near the int8 decoder of 13/15 comes to what one core can issue."""
import subprocess
from dataclasses import dataclass
from statistics import median

from machine import pinned
from runs import Bench, Row
from stage_times import decoder_ns_per_bit

LANES = 64
# All operations of a trellis step, and those that saturate, if the frame's metrics fit the cache.
# docs/performance.md has the parts.
OPERATIONS = {"avx512": (128.5, 64), "avx2": (115.5, 55)}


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
    widest = [row for row in rows if not bench.obstacle(row)][:1]
    rates = issue_rates(bench)
    if not widest or not rates:
        print(bench.obstacle(rows[-1]))
        return
    n_all, n_saturating = OPERATIONS[widest[0].label]
    ghz, any_rate, saturating_rate = rates.ghz, rates.any, rates.saturating
    least = max(n_all / any_rate, n_saturating / saturating_rate)
    print(f"at {ghz:.2f} GHz, a cycle issues {any_rate:.2f} operations on 64 bytes, "
          f"or {saturating_rate:.2f} saturating ones: a step needs {least:.0f} cycles")
    for row, samples in bench.alternate(widest, "--profile").items():
        cycles_per_step = LANES * ghz / (2 * samples[0].mean_iterations)
        decoder = median(map(decoder_ns_per_bit, samples)) * cycles_per_step
        chain = median(1000 / sample.mbps for sample in samples) * cycles_per_step
        print(f"{row.label}: the decoder takes {decoder:.0f} cycles a step, "
              f"{least / decoder:.0%} of the limit; the whole chain takes {chain:.0f}")
