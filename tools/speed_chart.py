"""Prints the README's chart as SVG. Its argument is docs/performance.md, which has the ratios."""

import subprocess
import sys
from pathlib import Path

SCRIPT = """
set terminal svg size 640,{height} font "sans-serif,13" background "white" noenhanced
$ratios << END
{lines}
END
set logscale x
set xrange [1:600]
set yrange [{last}+0.7:-0.7]
set xtics (1, 2, 5, 10, 20, 50, 100, 200) nomirror out
set ytics scale 0
set xlabel "Speed of the whole link, as a multiple of AFF3CT's"
set border 3
set grid xtics lt 1 lc "#e0e0e0"
unset key
plot $ratios using 2:0:(1):2:($0-0.33):($0+0.33):ytic(1) with boxxyerror fs solid lc "#0072b2", \\
     $ratios using 2:0:(strcol(2)) with labels left offset 0.6,0
"""


def ratios_in(page: str) -> list[tuple[str, str]]:
    """The link and the median ratio, from each row of the table of peer groups."""
    rows = [line.split(" | ") for line in page.splitlines() if line.startswith("| `peer-")]
    return [(cells[1], cells[3].split()[0]) for cells in rows]


def main() -> None:
    ratios = ratios_in(Path(sys.argv[1]).read_text(encoding="utf-8"))
    lines = "\n".join(f'"{link}" {ratio}' for link, ratio in ratios)
    script = SCRIPT.format(height=70 + 24 * len(ratios), last=len(ratios) - 1, lines=lines)
    subprocess.run(["gnuplot"], input=script, encoding="utf-8", check=True)


if __name__ == "__main__":
    main()
