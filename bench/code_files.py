"""Files that describe codes, made from the tables in the plugins' sources."""
import random
import re
from pathlib import Path

PLUGINS = Path(__file__).resolve().parent.parent / "plugins"
FOLDER = "$FILES"  # in a row's arguments, it stands for the folder that holds them
WIFI_COLUMNS = 24
LONG_LENGTHS = (64800, 648000)


def integers_in(text: str) -> list[int]:
    return [int(word) for word in re.findall(r"-?[0-9]+", text)]


def wifi_shifts(n_bits: int, rate: str) -> list[list[int]]:
    source = (PLUGINS / "ldpc/wifi_matrices.h").read_text(encoding="utf-8")
    table = source.split(f"/* {n_bits} bits, rate {rate} */")[1].split("/*")[0]
    return [integers_in(row) for row in re.findall(r"\{([-0-9, ]+)\}", table)]


def lines_of(rows: list[list[int]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def alist_of(shifts: list[list[int]], lifting: int) -> str:
    rows = [[block * lifting + (i + shift) % lifting + 1
             for block, shift in enumerate(row) if shift >= 0]
            for row in shifts for i in range(lifting)]
    columns: list[list[int]] = [[] for _ in range(len(shifts[0]) * lifting)]
    for number, row in enumerate(rows, 1):
        for column in row:
            columns[column - 1].append(number)
    sides = (columns, rows)
    widths = [max(map(len, side)) for side in sides]
    return lines_of([[len(side) for side in sides], widths,
                     *([len(ones) for ones in side] for side in sides),
                     *(ones + [0] * (width - len(ones))
                       for side, width in zip(sides, widths) for ones in side)])


def long_table(n_bits: int) -> str:
    """Wi-Fi's protograph of rate 1/2. The data's shifts are drawn anew, so that a check's bits lie
    all over the frame."""
    lifting = n_bits // WIFI_COLUMNS
    draws = random.Random(1)
    shifts = wifi_shifts(1944, "1/2")
    n_data = WIFI_COLUMNS - len(shifts)
    return lines_of([[WIFI_COLUMNS, len(shifts), lifting],
                     *([draws.randrange(lifting) if shift >= 0 and column < n_data else shift
                        for column, shift in enumerate(row)] for row in shifts)])


def nr_polar_order() -> str:
    """As AFF3CT reads it: a header, and then the positions from the most reliable."""
    source = (PLUGINS / "polar/nr_tables.c").read_text(encoding="utf-8")
    order = integers_in(source.split("nr_sequence")[1].split("{")[1].split("}")[0])
    return f"{len(order)}\nawgn\n*\n" + lines_of([order[::-1]])


def write_all(folder: Path) -> None:
    texts = {"wifi-648-540.alist": alist_of(wifi_shifts(648, "5/6"), 648 // WIFI_COLUMNS),
             "nr-1024.pc": nr_polar_order(),
             **{f"long-{n_bits}.qc": long_table(n_bits) for n_bits in LONG_LENGTHS}}
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
