"""Try every unit in a process of its own, and judge the outcome."""

import gc
import multiprocessing
from dataclasses import dataclass

from tests.mutation import trial

LEAST_KILLED = 0.95
_inherited = {}  # tests and functions cannot be pickled, so children get them by the fork


def _control():
    units, tests, functions, _ = _inherited["work"]
    return trial.failing_unmutated(units, tests, functions)


def _try(index):
    units, *rest = _inherited["work"]
    return trial.killers(units[index], *rest)


def run(units, tests, hints):
    """Yields, unit by unit, each mutant's name and the test that killed it."""
    _inherited["work"] = (units, tests, trial.functions_by_place(), hints)
    gc.freeze()  # or each child's collector would copy the whole heap
    try:
        with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
            if failing := pool.apply(_control):
                raise RuntimeError(f"These fail with no mutation: {failing}")
            yield from pool.imap_unordered(_try, range(len(units)))
    finally:
        gc.unfreeze()


@dataclass(frozen=True)
class Outcome:
    mutants: list
    killers: dict[str, str | None]
    equivalent: set[str]

    @property
    def survivors(self):
        return [mutant for mutant in self.mutants if not self.killers[mutant.name]]

    @property
    def killed_share(self):
        return 1 - len(self.survivors) / len(self.mutants)

    @property
    def faults(self):
        refusing = {mutant.name for mutant in self.survivors if mutant.refusing}
        faults = [f"survives in a refusing check: {n}" for n in sorted(refusing - self.equivalent)]
        faults += [f"wrongly listed as equivalent: {n}" for n in sorted(self.equivalent - refusing)]
        if self.killed_share < LEAST_KILLED:
            faults.append(f"under {LEAST_KILLED:.0%} killed")
        return faults
