"""A link's speed beside what it would reach if its code took no time."""
import re
import subprocess
import sys
from statistics import median

from runs import Bench, Row

LINE = "{:<18}{:>9}{:>8}{:>12}"


def rate_of(bench: Bench, row: Row) -> float:
    run = subprocess.run([bench.linkloom, "check", *bench.pipeline_arguments(row)],
                         env=bench.environment(row), capture_output=True, text=True)
    rate = re.search(r"[0-9]+ bits.* rate ([0-9.]+)", run.stdout)
    if not rate:
        sys.exit(f'bench: "{row.label}" has no rate:\n{run.stderr.strip()}')
    return float(rate[1])


def print_uncoded_shares(bench: Bench, rows: list[Row]) -> None:
    """The first row has no code. A code of rate R sends 1 / R times as many bits."""
    samples = bench.alternate(rows)
    print(LINE.format("", "Mb/s", "rate", "of no code"))
    for row in rows:
        rate = rate_of(bench, row)
        shares = [coded.mbps / (rate * uncoded.mbps)
                  for coded, uncoded in zip(samples[row], samples[rows[0]])]
        print(LINE.format(row.label, f"{median(sample.mbps for sample in samples[row]):.1f}",
                          f"{rate:.3f}", f"{median(shares):.0%}"))
