"""python -m tests.safety [quick | deep | NAME ...] explores scenarios and prints their sizes."""

import sys
import time

from tests.safety.explorer import explore
from tests.safety.judge import Unsafe
from tests.safety.scenarios import DEEP, QUICK


def main(wanted):
    groups = {"quick": QUICK, "deep": DEEP} | {each.name: (each,) for each in QUICK + DEEP}
    if unknown := [name for name in wanted if name not in groups]:
        return f"Unknown: {', '.join(unknown)}. Choose from: {', '.join(groups)}."
    states, tried, failures = 0, 0, 0
    for scenario in (each for name in wanted for each in groups[name]):
        began = time.process_time()
        try:
            found = explore(scenario)
        except Unsafe as error:
            failures += 1
            print(f"{scenario.name}: UNSAFE: {error}", flush=True)
            continue
        states, tried, spent = (
            states + found.states,
            tried + found.tried,
            time.process_time() - began,
        )
        print(
            f"{scenario.name:32}{found.states:8} states{found.tried:9} steps{spent:7.1f} s",
            flush=True,
        )
    print(f"{'all':32}{states:8} states{tried:9} steps")
    return f"{failures} unsafe" if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["deep"]))
