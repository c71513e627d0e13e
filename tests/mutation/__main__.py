"""Mutation testing of journals/rules. See docs/mutation.md."""

import argparse
import hashlib
import importlib
import json
import pkgutil
import sys
import tomllib
from pathlib import Path

import journals.rules
from tests.mutation import mutants, runner, suite

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RULES = ROOT / "journals/rules"
TESTS = [
    ROOT / "tests/rules",
    ROOT / "tests/blanks/test_wording.py",
    ROOT / "tests/files/test_station_codes.py",
    ROOT / "tests/safety/found",
]
CACHE = Path.home() / ".cache/peregon/mutation.json"
PREFIX = "journals.rules."


def _is_chosen(name, chosen):
    return not chosen or any(name.startswith(f"{PREFIX}{each}.") for each in chosen)


def _fingerprint():
    """Of every source of ours that has been imported: the rules, the tests and this runner."""
    files = (getattr(module, "__file__", None) or "" for module in list(sys.modules.values()))
    ours = (str(RULES), str(HERE.parent))
    paths = sorted({Path(file) for file in files if file.startswith(ours)})
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def _killers(units, *, fresh):
    """A verdict is reused only while no rule and no test has changed. Otherwise the test that
    killed a mutant last time is merely tried first."""
    tests = suite.collect(TESTS, str(RULES))
    now = _fingerprint()
    cache = json.loads(CACHE.read_text()) if CACHE.exists() and not fresh else {}
    settled = {name for name, (when, _) in cache.items() if when == now}
    left = [unit for unit in units if any(m.name not in settled for m in unit.mutants)]
    hints = {name: killer for name, (_, killer) in cache.items()}
    try:
        for found in runner.run(left, tests, hints):
            cache |= {name: (now, killer) for name, killer in found.items()}
    finally:
        CACHE.parent.mkdir(parents=True, exist_ok=True)
        CACHE.write_text(json.dumps(cache))
    return {name: killer for name, (_, killer) in cache.items()}


def main():
    parser = argparse.ArgumentParser("python -m tests.mutation", description=__doc__)
    parser.add_argument("module", nargs="*", help="such as guards, telephone or orders.life")
    parser.add_argument("--survivors", action="store_true", help="list every surviving mutant")
    parser.add_argument("--fresh", action="store_true", help="discard the results of earlier runs")
    options = parser.parse_args()
    names = [each.name for each in pkgutil.walk_packages(journals.rules.__path__, PREFIX)]
    modules = [importlib.import_module(n) for n in names if _is_chosen(f"{n}.", options.module)]
    units = [unit for module in modules for unit in mutants.units_of(module)]
    if not units:
        parser.error("nothing to mutate there")
    listed = tomllib.loads((HERE / "equivalent.toml").read_text(encoding="utf-8"))
    outcome = runner.Outcome(
        [mutant for unit in units for mutant in unit.mutants],
        _killers(units, fresh=options.fresh),
        {PREFIX + name for name in listed if _is_chosen(PREFIX + name, options.module)},
    )
    lines = [mutant.name for mutant in outcome.survivors] if options.survivors else []
    for line in (*lines, *outcome.faults):
        print(line.replace(PREFIX, ""))
    total, left = len(outcome.mutants), len(outcome.survivors)
    print(f"Killed {total - left} of {total} mutants: {outcome.killed_share:.2%}.")
    total, left = (sum(m.refusing for m in each) for each in (outcome.mutants, outcome.survivors))
    listed = len(outcome.equivalent)
    print(f"In refusing checks: {total - left} of {total}; {listed} are listed as equivalent.")
    return bool(outcome.faults)


if __name__ == "__main__":
    sys.exit(main())
