"""Every reachable state of the small worlds is safe, and the judge can tell when it is not."""

import ast
import re
from pathlib import Path

import pytest

from journals.rules import decide, exchange, stopping
from journals.rules.commands import AnnulPermit
from journals.rules.failure import right, running
from journals.rules.movements import take_back
from journals.rules.passages import Passage
from tests.safety.explorer import explore
from tests.safety.findings import Conflict, Formality
from tests.safety.mixed import mixed
from tests.safety.scenarios import QUICK
from tests.safety.unguarded import interlock_alone, no_barrier, nothing
from tests.safety.walk import walk

BY_NAME = {each.name: each for each in QUICK}
BARRED = ("telephone-unstaffed", "automatic", "cab", "staff", "post", "siding-work", "stops")


def _told(found):
    return [f"{finding}: {'; '.join(story)}" for finding, story in found.findings.values()]


def _require_noticed(name, words):
    found = explore(BY_NAME[name], until=lambda finding: re.search(words, str(finding)))
    assert any(re.search(words, each) for each in _told(found)), _told(found)


@pytest.mark.parametrize("name", BY_NAME)
def test_every_reachable_state_is_safe_and_has_a_way_back(name):
    found = explore(BY_NAME[name])
    assert _told(found) == []
    # A world in which some train never moved would be safe for nothing.
    for trip in BY_NAME[name].trips:
        assert any(each.startswith(f"{trip.name} leaves") for each in found.names), trip.name


def test_long_random_histories_with_several_troubles_are_safe():
    spent, found = walk(mixed, 1, 10_000)
    assert found == {}
    assert spent["taken"] > 2_000


@pytest.mark.parametrize("name", BARRED)
def test_the_interlock_alone_keeps_trains_apart(name):
    with interlock_alone():
        assert _told(explore(BY_NAME[name])) == []


@pytest.mark.parametrize("name", BARRED)
def test_without_the_interlock_as_well_trains_meet(name):
    with no_barrier():
        _require_noticed(name, "Conflict: .* into the kilometres of")


@pytest.mark.parametrize("name", ["obstruction", "shunting"])
def test_the_interlock_alone_keeps_trains_from_what_has_no_number(name):
    with interlock_alone():
        assert _told(explore(BY_NAME[name])) == []
    with no_barrier():
        _require_noticed(name, "towards an obstruction|into shunting")


def test_the_interlock_alone_keeps_trains_apart_in_random_histories():
    with interlock_alone():
        spent, found = walk(mixed, 1, 5_000, wanted=lambda each: isinstance(each, Conflict))
    assert found == {}
    assert spent["taken"] > 1_000


@pytest.mark.parametrize(
    ("name", "owner", "guard", "stand_in", "words"),
    [
        ("failure-double", running, "require_interval", nothing, "inside the interval"),
        ("failure", running, "require_right", nothing, "neighbour holds our notice"),
        ("staff", Passage, "banker_is_out", False, "shows free with a banker"),
        ("staff", exchange, "is_over", lambda *_: False, "no truthful way"),
        ("automatic", Passage, "exclusive", True, "two exclusive passages"),
        ("entered-late", stopping, "overtaken", lambda *_: [], "stays live with a train"),
        ("notebook-failure", right, "entered", lambda *_: [], "neighbour holds our notice"),
        ("automatic-amended", take_back, "difference", lambda *_: [], "shows free|has lost"),
    ],
)
def test_the_judge_notices_a_missing_guard(monkeypatch, name, owner, guard, stand_in, words):
    monkeypatch.setattr(owner, guard, stand_in)
    _require_noticed(name, words)


def test_the_judge_notices_a_crash(monkeypatch):
    monkeypatch.delitem(decide.RULES, AnnulPermit)
    _require_noticed("cab", "KeyError")


def test_the_judge_notices_a_change_that_left_no_event(monkeypatch):
    def forgetful(world, command, ctx):
        return [], decide.outcome(world, command, ctx)[1]

    monkeypatch.setattr("tests.safety.take.outcome", forgetful)
    with pytest.raises(Formality, match="replaying the events gives another state"):
        explore(BY_NAME["staff"])


def test_the_judge_takes_nothing_from_the_interlock():
    imported = {
        f"{node.module}.{alias.name}"
        for path in Path(__file__).parent.rglob("*.py")
        if path.name != "unguarded.py" and not path.name.startswith("test_")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    assert "journals.rules.decide.outcome" in imported
    assert not [n for n in imported if re.match(r"journals\.rules\.(interlock|picture|barrier)", n)]


def test_two_ends_that_confirm_different_lists_are_noticed(monkeypatch):
    monkeypatch.setattr("journals.rules.recovery.vouched_for", lambda *line: "то же самое")
    _require_noticed("down", "confirmed different lists")
