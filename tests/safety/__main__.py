"""python -m tests.safety walk | quick | deep | NAME ...: look for faults in the rules."""

import gc
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from contextlib import nullcontext

from tests.safety.explorer import explore
from tests.safety.findings import Conflict, Finding
from tests.safety.mixed import mixed
from tests.safety.scenarios import DEEP, QUICK
from tests.safety.take import tally
from tests.safety.unguarded import interlock_alone
from tests.safety.walk import walk

STEPS_OF_A_SEED = 50_000


def _tell(finding, railway, story):
    print(f"{finding}\n    on {railway}: {'; '.join(story)}", flush=True)


def _spent(spent):
    steps = spent["taken"] + spent["refused"]
    return f"{steps} steps, {spent['taken']} taken, {spent['histories']} histories"


def _walk(seeds, sought):
    """Each seed stands alone, so that a long walk can be shared out or taken up again."""
    total, failures = Counter(), 0
    for seed in seeds:
        spent, found = walk(mixed, seed, STEPS_OF_A_SEED, lambda each: isinstance(each, sought))
        total, failures = total + spent, failures + sum(times for times, _ in found.values())
        for _, story in found.values():
            _tell(*story)
        print(f"seed {seed}: {_spent(spent)}, {len(found)} kinds of finding", flush=True)
    print(f"all: {_spent(total)}, {time.process_time():.0f} s of processor time")
    return failures


def _exhaust(scenarios, sought):
    states, failures = 0, 0
    for scenario in scenarios:
        since, before = time.process_time(), tally.total()
        found = explore(scenario)
        states += found.states
        size = f"{found.states:8} states{tally.total() - before:9} steps"
        print(f"{scenario.name:32}{size}{time.process_time() - since:7.1f} s", flush=True)
        for finding, story in found.findings.values():
            if isinstance(finding, sought):
                failures += 1
                _tell(finding, scenario.railway, story)
    print(f"{'all':32}{states:8} states{tally.total():9} steps{time.process_time():7.1f} s")
    return failures


def main():
    groups = {"quick": QUICK, "deep": DEEP} | {each.name: (each,) for each in QUICK + DEEP}
    parser = ArgumentParser(prog="python -m tests.safety", description=__doc__)
    parser.add_argument("what", nargs="+", choices=["walk", *groups], metavar="WHAT")
    parser.add_argument(
        "--seeds",
        type=int,
        nargs=2,
        default=(1, 200),
        metavar=("FIRST", "LAST"),
        help=f"of a walk, {STEPS_OF_A_SEED} steps each",
    )
    parser.add_argument(
        "--interlock-alone",
        action="store_true",
        help="switch the clause rules' occupancy checks off, and look for conflicts only",
    )
    options = parser.parse_args()
    gc.set_threshold(100_000)  # states make no cycles
    scenarios = [each for name in options.what for each in groups.get(name, ())]
    sought, (first, last) = Conflict if options.interlock_alone else Finding, options.seeds
    with interlock_alone() if options.interlock_alone else nullcontext():
        failures = _exhaust(scenarios, sought) if scenarios else 0
        failures += _walk(range(first, last + 1), sought) if "walk" in options.what else 0
    return f"{failures} findings" if failures else 0


if __name__ == "__main__":
    sys.exit(main())
