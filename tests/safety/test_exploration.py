"""Every reachable state of the small worlds is safe, and the judge can tell when it is not."""

import pytest

from journals.rules import decide, exchange, occupancy
from journals.rules.commands import AnnulPermit
from journals.rules.failure import running
from journals.rules.passages import Passage
from tests.safety.explorer import explore, wander
from tests.safety.judge import Unsafe
from tests.safety.scenarios import MIXED, QUICK

BY_NAME = {each.name: each for each in QUICK}


@pytest.mark.parametrize("name", BY_NAME)
def test_every_reachable_state_is_safe_and_has_a_way_back(name):
    found = explore(BY_NAME[name])
    # A world in which some train never moved would be safe for nothing.
    for trip in BY_NAME[name].trips:
        assert {f"{trip.name} leaves", f"{trip.train} leaves unseen"} & found.names


def test_long_random_histories_with_every_kind_of_step_are_safe():
    for scenario in MIXED:
        assert len(wander(scenario, seed=1, length=50)) == 50


def _nothing(*args, **more):
    return None


@pytest.mark.parametrize(
    ("name", "owner", "guard", "stand_in", "finding"),
    [
        ("telephone", occupancy, "refuse_for", _nothing, "authorised into the consent of"),
        ("automatic", occupancy, "refuse_for", _nothing, "authorised into the train of"),
        ("post", occupancy, "_opposing_beyond_posts", lambda *_: [], "authorised into the train"),
        ("failure-double", running, "require_interval", _nothing, "left inside the interval"),
        ("failure-paper", running, "require_right", _nothing, "neighbour holds our notice"),
        ("staff", Passage, "banker_is_out", False, "shows free with the banker"),
        ("staff", exchange, "is_over", lambda *_: False, "no way back"),
        ("automatic", Passage, "exclusive", True, "two exclusive passages"),
    ],
)
def test_the_judge_notices_a_missing_guard(monkeypatch, name, owner, guard, stand_in, finding):
    monkeypatch.setattr(owner, guard, stand_in)
    with pytest.raises(Unsafe, match=finding):
        explore(BY_NAME[name])


def test_the_judge_notices_a_crash(monkeypatch):
    monkeypatch.delitem(decide.RULES, AnnulPermit)
    with pytest.raises(Unsafe, match=r"KeyError.*annul DU-50"):
        explore(BY_NAME["cab"])


def test_the_judge_notices_a_change_that_left_no_event(monkeypatch):
    def forgetful(world, command, ctx):
        return [], decide.outcome(world, command, ctx)[1]

    monkeypatch.setattr("tests.safety.explorer.outcome", forgetful)
    with pytest.raises(Unsafe, match="replaying the events gives another state"):
        explore(BY_NAME["staff"])
