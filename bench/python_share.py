"""How much of the library's speed is left through the Python module."""
import subprocess
from statistics import median

from machine import pinned
from runs import BENCH_FOLDER, Bench, Row

LINE = "{:<22}{:>9}{:>12}{:>7} {:<14}{}"


def print_python_share(bench: Bench, rows: list[Row]) -> None:
    """The last word of a row's label names what python_calls.py is to time."""
    print(LINE.format("", "C Mb/s", "Python Mb/s", "share", "[range]", "verdict"))
    for row in rows:
        command = ["/usr/bin/python3", "-B", str(BENCH_FOLDER / "python_calls.py"),
                   row.label.split()[-1], str(BENCH_FOLDER / row.pipeline), str(bench.n_rounds),
                   str(bench.seconds), *row.overrides]
        environment = {**bench.environment(row), "PYTHONPATH": str(BENCH_FOLDER / "../python"),
                       "LINKLOOM_LIBRARY": str(bench.build / "lib/.libs/liblinkloom.so.0")}
        lines = subprocess.run(pinned(command, 1), env=environment, check=True, text=True,
                               stdout=subprocess.PIPE).stdout.splitlines()
        library, module = zip(*(map(float, line.split()) for line in lines))
        shares = [ours / theirs for ours, theirs in zip(module, library)]
        print(LINE.format(row.label, f"{median(library):.1f}", f"{median(module):.1f}",
                          f"{median(shares):.2f}", f"[{min(shares):.2f} {max(shares):.2f}]",
                          f"{row.target:g} {'met' if median(shares) >= row.target else 'missed'}"),
              flush=True)
