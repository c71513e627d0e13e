"""The runner tells a killed mutant from a surviving one."""

import importlib

from tests.mutation import mutants, runner, suite

SAMPLE = """
LIMIT = 40
REGISTRY = {}
REGISTRY["brake"] = True


class Train:
    @property
    def axles(self):
        return 4


def require_slow(speed):
    if speed > LIMIT:
        raise Warning


def never_called(speed):
    return speed + 1


def brake(speed):
    while speed > 0:
        speed -= 1
"""


def test_killed_and_surviving_mutants_are_told_apart(tmp_path, monkeypatch):
    (tmp_path / "mutation_sample.py").write_text(SAMPLE)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("tests.mutation.trial.LONGEST_TEST", 0.2)
    sample = importlib.import_module("mutation_sample")

    def check():
        assert sample.REGISTRY
        sample.brake(1)
        sample.require_slow(39)
        try:
            sample.require_slow(41)
        except Warning:
            assert sample.Train().axles == 4
        else:
            raise AssertionError

    units = mutants.units_of(sample)
    results = runner.run(units, [suite.traced("check", check, str(tmp_path))], hints={})
    killers = {name: killer for found in results for name, killer in found.items()}
    every = [mutant for unit in units for mutant in unit.mutants]
    outcome = runner.Outcome(every, killers, equivalent=set())

    def changes(chosen):
        return {
            (name.split(":")[0].split(".")[-1], name.split("⟦")[1].split("⟧")[0]) for name in chosen
        }

    killed = changes(name for name, killer in killers.items() if killer)
    assert killed >= {("LIMIT", "40 → 41"), ("axles", "4 → 5"), ("brake", "- → +")}
    assert ("require_slow", "raise Warning → pass") in killed
    survived = changes(mutant.name for mutant in outcome.survivors)
    assert survived >= {("require_slow", "> → >="), ("never_called", "+ → -")}
    (refusing,) = (mutant.name for mutant in outcome.survivors if mutant.refusing)
    assert outcome.faults == [f"survives in a refusing check: {refusing}", "under 95% killed"]
    assert runner.Outcome(every, killers, {refusing}).faults == ["under 95% killed"]
    check()  # the mutants lived and died in other processes
