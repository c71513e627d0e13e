"""The lock files hold what pyproject.toml asks for, on every supported Python, and no more."""

import tomllib
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.server import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PYTHONS = ("3.11.0", "3.11.9", "3.12.0", "3.13.0")


def applies(requirement, python, extras=()):
    named = {"python_full_version": python, "python_version": python.rpartition(".")[0]}
    return not requirement.marker or any(
        requirement.marker.evaluate(named | {"extra": extra}) for extra in ("", *extras)
    )


def locked(name, python):
    lines = (ROOT / name).read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    return {pin.name: next(iter(pin.specifier)).version for pin in pins if applies(pin, python)}


def needed(wanted, python):
    """`wanted`, and all that those packages require in turn."""
    found, waiting = set(), [Requirement(each) for each in wanted]
    while waiting:
        if (requirement := waiting.pop()) not in found:
            found.add(requirement)
            waiting += [
                further
                for further in map(Requirement, requirements_of(requirement.name))
                if applies(further, python, requirement.extras)
            ]
    return found


def requirements_of(name):
    try:
        return metadata.requires(name) or []
    except metadata.PackageNotFoundError:  # only another Python needs it
        return []


def assert_locked(wanted, pins, python):
    requirements = needed(wanted, python)
    assert {canonicalize_name(each.name) for each in requirements} == pins.keys(), python
    for each in requirements:
        assert pins[canonicalize_name(each.name)] in each.specifier


def test_production_lock_is_exactly_what_the_product_needs():
    for python in PYTHONS:
        assert_locked(PROJECT["dependencies"], locked("requirements.lock", python), python)


def test_development_lock_adds_exactly_the_extras():
    extras = [each for extra in PROJECT["optional-dependencies"].values() for each in extra]
    for python in PYTHONS:
        product = locked("requirements.lock", python)
        more = locked("requirements-dev.lock", python)
        assert not product.keys() & more.keys()
        assert_locked(PROJECT["dependencies"] + extras, product | more, python)
