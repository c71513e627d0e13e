"""Run the benchmarks and print a table. The exit status is 1 if a target is missed."""

import argparse
import os
import platform
import sys

from benchmarks import blanks, board, browser, commands, day, desks, exports, growth, memory

PARTS = {
    "day": day.measure,
    "board": board.measure,
    "browser": browser.measure,
    "commands": commands.measure,
    "blanks": blanks.measure,
    "desks": desks.measure,
    "memory": memory.measure,
    "exports": exports.measure,
    "growth": growth.measure,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all"
    )
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Measure | Result | Target | |\n|---|---|---|---|")
    met = True
    for name in chosen:
        for figure in PARTS[name]():
            print(figure.row(), flush=True)
            met = met and figure.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
