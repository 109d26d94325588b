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
set xrange [1:1000]
set yrange [{last}+0.7:-0.7]
set xtics (1, 2, 5, 10, 20, 50, 100, 200, 500) nomirror out
set ytics scale 0
set xlabel "Speed of the whole link, as a multiple of AFF3CT's"
set border 3
set grid xtics lt 1 lc "#e0e0e0"
set key top right reverse Left samplen 2
set style fill solid noborder
plot $ratios using 2:0:(1):2:($0-0.4):0:ytic(1) with boxxyerror lc "#0072b2" title "Zen 3, AVX2", \\
     $ratios using 3:0:(1):3:0:($0+0.4) with boxxyerror lc "#e69f00" title "Zen 5, AVX-512", \\
     $ratios using 2:($0-0.2):(strcol(2)) with labels left offset 0.6,0 font ",11" notitle, \\
     $ratios using 3:($0+0.2):(strcol(3)) with labels left offset 0.6,0 font ",11" notitle
"""


def ratios_in(page: str) -> dict[str, list[str]]:
    """Each link's median ratios, from its row in the tables for AVX2 and then for AVX-512."""
    ratios: dict[str, list[str]] = {}
    for line in page.splitlines():
        if line.startswith("| `peer-"):
            cells = line.split(" | ")
            ratios.setdefault(cells[1], []).append(cells[3].split()[0])
    return ratios


def main() -> None:
    ratios = ratios_in(Path(sys.argv[1]).read_text(encoding="utf-8"))
    lines = "\n".join(f'"{link}" {avx2} {avx512}' for link, (avx2, avx512) in ratios.items())
    script = SCRIPT.format(height=70 + 32 * len(ratios), last=len(ratios) - 1, lines=lines)
    subprocess.run(["gnuplot"], input=script, encoding="utf-8", check=True)


if __name__ == "__main__":
    main()
