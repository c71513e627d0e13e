"""A command's cost against another checkout's: `python -m benchmarks.against FOLDER`."""

import argparse
import sys
from pathlib import Path

from benchmarks import traffic
from benchmarks.figures import at_most, medians
from benchmarks.product import serving

MOST_SLOWER = 1.1


def main() -> bool:
    parser = argparse.ArgumentParser("python -m benchmarks.against", description=__doc__)
    parser.add_argument("checkout", type=Path)
    with serving() as ours, serving(parser.parse_args().checkout.resolve()) as theirs:
        steps = {
            name: traffic.Driver(product, traffic.build(product, "C", 1)[0]).step
            for name, product in (("ours", ours), ("theirs", theirs))
        }
        times = medians(steps, rounds=100, batch=15)
    figure = at_most("Median command", times["ours"], times["theirs"], MOST_SLOWER)
    print(figure.row())
    return not figure.met


if __name__ == "__main__":
    sys.exit(main())
