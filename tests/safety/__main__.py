"""python -m tests.safety walk | quick | deep | NAME ...: look for faults in the rules."""

import sys
import time
from argparse import ArgumentParser
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.safety.explorer import explore
from tests.safety.mixed import mixed
from tests.safety.scenarios import DEEP, QUICK
from tests.safety.take import tally
from tests.safety.walk import walk

BATCH = 50_000  # steps from one seed, so that the result does not depend on the number of jobs


def _tell(finding, railway, story):
    print(f"{finding}\n    on {railway}: {'; '.join(story)}", flush=True)


def _batch(options, number):
    began = time.process_time()
    count = min(BATCH, options.steps - number * BATCH)
    spent, found = walk(mixed, f"{options.seed}/{number}", count, shrinks=options.stories)
    return spent + Counter(seconds=time.process_time() - began), found


def _walk(options):
    total, times, told = Counter(), Counter(), {}
    with ProcessPoolExecutor(options.jobs) as pool:
        for spent, found in pool.map(partial(_batch, options), range(-(-options.steps // BATCH))):
            total += spent
            for kind, (count, stories) in found.items():
                times[kind] += count
                for each in sorted(stories, key=lambda each: len(each[2])):
                    if (
                        len(told.setdefault(kind, [])) < options.stories
                        and each[2] not in told[kind]
                    ):
                        told[kind].append(each[2])
                        _tell(*each)
    for kind, count in sorted(times.items()):
        print(f"{count:8} × {kind}")
    print(
        f"{total['taken'] + total['refused']} steps, {total['taken']} of them taken, in "
        f"{total['histories']} histories and {total['seconds']:.0f} s of processor time"
    )
    return len(times)


def _exhaust(scenarios):
    states, failures, began = 0, 0, time.process_time()
    for scenario in scenarios:
        since, before = time.process_time(), tally.total()
        found = explore(scenario)
        states, failures = states + found.states, failures + len(found.findings)
        size = f"{found.states:8} states{tally.total() - before:9} steps"
        print(f"{scenario.name:32}{size}{time.process_time() - since:7.1f} s", flush=True)
        for finding, story in found.findings.values():
            _tell(finding, scenario.railway, story)
    print(f"{'all':32}{states:8} states{tally.total():9} steps{time.process_time() - began:7.1f} s")
    return failures


def main():
    groups = {"quick": QUICK, "deep": DEEP} | {each.name: (each,) for each in QUICK + DEEP}
    parser = ArgumentParser(prog="python -m tests.safety", description=__doc__)
    parser.add_argument("what", nargs="+", choices=["walk", *groups], metavar="WHAT")
    parser.add_argument("--steps", type=int, default=1_000_000, help="of a walk")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="processes that share a walk")
    parser.add_argument("--stories", type=int, default=1, help="told for each kind of finding")
    options = parser.parse_args()
    scenarios = [each for name in options.what for each in groups.get(name, ())]
    failures = _exhaust(scenarios) if scenarios else 0
    failures += _walk(options) if "walk" in options.what else 0
    return f"{failures} kinds of finding" if failures else 0


if __name__ == "__main__":
    sys.exit(main())
