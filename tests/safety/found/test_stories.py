"""Histories after which the walk once found no way to a free line."""

from dataclasses import replace

import pytest

from tests.safety import steps
from tests.safety.scenarios import (
    AUTO,
    BEYOND_THE_POST,
    FAILING,
    FROM_BEHIND,
    ODD,
    SEMI,
    SHUNTER,
    R,
    S,
)
from tests.safety.take import beginning, take
from tests.safety.walk import wind_down

WORLD = S("", R(), (FAILING, FROM_BEHIND), "outage split unwritten annul close", 2, memory=12)
LEAVES, DIVIDES, FAILS = "2001[A-B] leaves", "2001[A-B] arrives in part", "total failure on AB"


def _told(scenario, story):
    state = beginning(scenario)
    for name in story:
        while waiting := steps.compulsory(state):
            state = take(state, waiting[0])
        state = take(state, next(each for each in steps.every_step(state) if each.name == name))
    return state


@pytest.mark.parametrize("paper", ["", "C"])
@pytest.mark.parametrize("divides", [DIVIDES, f"unwritten: {DIVIDES}"])
def test_wagons_behind_a_post_that_drops_out_can_be_brought_in(paper, divides):
    scenario = replace(WORLD, railway=R(SEMI, middle="post", paper=paper))
    story = []
    wind_down(_told(scenario, (LEAVES, divides, FAILS)), story)
    assert any("return with the rest of 2001" in each.name for each in story)


def test_shunting_towards_a_paper_station_beyond_a_post_that_has_dropped_out_is_entered_late():
    scenario = replace(WORLD, railway=R(middle="post", paper="C"), trips=(SHUNTER,))
    leaves = "4201[A-B+shunting] leaves"
    state = _told(scenario, (FAILS, f"unwritten: {leaves}", f"entered late: {leaves}"))
    assert state.screen["AB", 1].trains == ("4201",)


def test_two_trains_drawn_back_to_a_post_may_be_recorded_there_out_of_turn():
    scenario = S("", R(AUTO, middle="post"), (ODD, BEYOND_THE_POST), "pass return")
    out = (LEAVES, "2001[A-B] passes B", "8201[A-km122] leaves", "8201[A-km122] passes B")
    story = []
    wind_down(_told(scenario, (*out, "2001[B-C] returns to B")), story)
    assert "8201[B-km122] returns to B" in [each.name for each in story]
