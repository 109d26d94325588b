"""What the tests of the Python module share. tests/library/installed.sh runs them on an installed
copy, in a scratch folder."""
import csv
import subprocess
import textwrap
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

FILE = Path("turbo.yaml")
FILE.write_text("""
ebn0_db: [0.5, 1.5]
until: {frame_errors: 20}
chain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, modulator: bpsk, channel: awgn]
sweep: {decoder.iterations: [1, 3]}
compare: {exact: {}, "fast, é": {decoder.siso: max-log-map}}
""", encoding="utf-8")
UNCODED = {"ebn0_db": 3,
           "chain": [{"source": {"bits": 100}}, {"modulator": "bpsk"}, {"channel": "awgn"}]}
ENDLESS = {"ebn0_db": 20, "until": {"max_frames": 1e13, "seconds": 60}}


def program(*arguments: str, frames: NDArray[Any] | None = None) -> list[str]:
    text = "" if frames is None else "\n".join(" ".join(map(str, frame)) for frame in frames)
    return subprocess.run(["linkloom", *arguments], input=text, encoding="utf-8", check=True,
                          capture_output=True).stdout.splitlines()


def csv_of(*arguments: str) -> list[dict[str, str]]:
    return list(csv.DictReader(program(*arguments)))


def link(stages: str, keys: str = "", db: float = 2, frames: int = 200) -> str:
    return (f"ebn0_db: {db}\nuntil: {{min_frames: {frames}, max_frames: {frames}}}\n"
            f"chain: [{stages}]\n{keys}")


def write(path: str, text: str) -> None:
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(textwrap.dedent(text))
