"""Measures the whole chain's speed and memory, for the rows of groups.py.

The rows of a group take turns, so a machine whose speed drifts treats them alike. A ratio is
taken within each round, and the table gives its median and range over the rounds.
The peer groups run the program that the variable AFF3CT names, or else IT++ for a turbo code.
"""
import argparse
import sys
from pathlib import Path

import aff3ct
import code_files
from groups import GROUPS
from machine import cpu_name
from runs import Bench


def peer_line() -> str:
    if not aff3ct.named_program():
        return "AFF3CT is not set, so the peer is IT++"
    try:
        return f"the peer is {aff3ct.version()}"
    except aff3ct.Unusable as cause:
        print(f'bench: AFF3CT is "{aff3ct.named_program()}", which {cause}\n'
              "name an aff3ct program, or unset it to compare with IT++ alone", file=sys.stderr)
        sys.exit(2)


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="./dev bench", description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="groups:\n" + "\n".join(f"  {name:<21}{g.title}" for name, g in GROUPS.items()))
    parser.add_argument("groups", nargs="*", metavar="GROUP", help="all of them, if none is named")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each row (5)")
    parser.add_argument("--seconds", type=float, default=2, help="the length of a run (2)")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    for name in arguments.groups:
        if name not in GROUPS:
            parser.error(f'there is no group "{name}"; there are: {", ".join(GROUPS)}')
    if not (arguments.rounds > 0 and arguments.seconds > 0):
        parser.error("--rounds and --seconds must be over 0")
    print(peer_line())
    print(f"{cpu_name()}: medians of {arguments.rounds} alternating runs of "
          f"{arguments.seconds:g} s; speed and time are relative to a group's first row")
    bench = Bench(arguments.build, arguments.rounds, arguments.seconds)
    code_files.write_all(bench.files)
    for name in arguments.groups or GROUPS:
        group = GROUPS[name]
        print(f"\n{name}: {group.title}", flush=True)
        group.report(bench, group.rows)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
