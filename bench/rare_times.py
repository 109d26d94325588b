"""The time that "linkloom rare" takes for an interval of 20%, and what counting would take."""
import csv
import subprocess
import sys

from runs import Bench, Row

LINE = "{:<30}{:>9}{:>8}{:>9}{:>9}{:>10}  {}"
LONGEST_SECONDS = 90


def print_rare_times(bench: Bench, rows: list[Row]) -> None:
    """One run of each row, as it is long. A target is in seconds."""
    print(LINE.format("", "FER", "+-", "seconds", "frames", "to count", "verdict"))
    for row in rows:
        command = [bench.linkloom, "rare",
                   *bench.pipeline_arguments(row, f"rare.seconds={LONGEST_SECONDS}"),
                   "--quiet", "--csv", "-", "--threads", str(row.threads)]
        done = subprocess.run(command, env=bench.environment(row), capture_output=True, text=True)
        if done.returncode:
            sys.exit(f'bench: "{row.label}" failed:\n{done.stderr.strip()}')
        result = list(csv.DictReader(done.stdout.splitlines()))[-1]
        fer, low, high, seconds, frames, to_count = (
            float(result[name] or "nan")
            for name in ("fer", "fer_low", "fer_high", "seconds", "frames", "plain_frames"))
        is_met = result["standing"] == "estimated" and seconds <= row.target
        verdict = f"{row.target:g} s {'met' if is_met else 'missed'}" if row.target else ""
        print(LINE.format(row.label, f"{fer:.1e}", f"{(high - low) / 2 / fer:.0%}",
                          f"{seconds:.1f}", f"{frames:.1e}", f"{to_count:.0e}",
                          verdict or result["standing"]), flush=True)
