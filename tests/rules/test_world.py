"""What the write path relies on: parts loaded on demand, holds, and the time of a command."""

import pytest

from journals.rules import commands as c
from journals.rules.decide import decide, not_before_the_record
from journals.rules.passages import Spot
from journals.rules.world import PART_TYPES, NotLoadedError, World
from tests.rules.harness import (
    ADMIN,
    OFFICERS,
    RELIEF,
    Railway,
    time,
)

SEMI = "semi_automatic_block"


def rounds_of_loading(r, command, actor):
    """Decide as the write path does, from nothing. Gives the keys asked for in each round."""
    ctx = c.Context(actor=actor, stations=frozenset("ABC"), at=r.now, token="t")
    world, rounds = World(), []
    while True:
        try:
            events = decide(world, command, ctx)
        except NotLoadedError as error:
            rounds.append(set(error.keys))
            world = World(world.parts | {key: r.world.parts.get(key) for key in error.keys})
        else:
            assert events == decide(r.world, command, ctx) != []
            return rounds


def test_a_command_loads_only_the_parts_that_its_rules_reach():
    r = Railway(SEMI)
    leaving = c.RecordMovement(
        station="A", event=c.Move.DEPARTURE, train="2001", station_track="3", to_section="AB"
    )
    assert rounds_of_loading(r, leaving, OFFICERS["A"]) == [{"station:A"}, {"section:AB"}]
    r = Railway(SEMI, post="B")
    assert rounds_of_loading(r, leaving, OFFICERS["A"])[2:] == [{"section:BC"}]


def test_parts_that_are_needed_together_are_asked_for_together():
    r = Railway()
    blank = c.IssuePermit(station="A", form=c.Form.DU_61, train="2001", sections=("AB", "BC"))
    assert rounds_of_loading(r, blank, OFFICERS["A"])[1:] == [
        {"section:AB", "section:BC", "warnings:AB", "warnings:BC"}
    ]
    network = c.DefineNetwork(
        stations=((r.places["A"], r.world.station("A").setup),),
        sections=(r.world.section("AB").layout,),
        removed_stations=("C",),
        removed_sections=("BC",),
    )
    first, *_ = rounds_of_loading(r, network, ADMIN)
    assert first == {"station:A", "section:AB", "station:C", "section:BC"}


def test_a_key_says_which_kind_of_part_it_holds():
    r = Railway()
    r.order("close")
    r.do(c.DefineCategories(categories=()), ADMIN)
    assert all(type(part) is PART_TYPES[key.split(":")[0]] for key, part in r.world.parts.items())


@pytest.mark.parametrize("kind", ["station", "section"])
def test_a_part_that_does_not_exist_is_named(kind):
    with pytest.raises(LookupError, match=f"no {kind} X"):
        getattr(Railway().world, kind)("X")


def exclusive(r):
    return [each.train for each in r.passages() if each.exclusive]


@pytest.mark.parametrize(
    ("signalling", "step", "is_exclusive"),
    [
        ("telephone", lambda r: r.a.phone("request", 2001), False),
        ("telephone", lambda r: r.a.agree(2001), True),
        (SEMI, lambda r: r.a.depart(2001), True),
        (SEMI, lambda r: r.a.permit(52, 2001, item=1), True),
        ("automatic_block", lambda r: r.a.depart(2001), False),
        ("automatic_block", lambda r: r.a.permit(54, 2001, item=2), False),
        ("automatic_block", lambda r: r.a.move("shunting", 2001), True),
    ],
)
def test_a_hold_is_exclusive_where_the_line_takes_one_train(signalling, step, is_exclusive):
    r = Railway(signalling)
    step(r)
    assert exclusive(r) == ["2001"] * is_exclusive


def test_facts_and_history_take_no_exclusive_hold():
    r = Railway(SEMI)
    r.a.depart(2001)
    r.b.depart(2002, irregular="проезд")
    with r.from_paper("08:10"):
        r.a.depart(2003)
    assert exclusive(r) == ["2001"]


def test_a_pair_by_time_interval_takes_one_exclusive_hold():
    r = Railway()
    r.order("time_interval")
    r.a.agree(2001, follower=c.Follower(train="2003", minutes=10))
    assert exclusive(r) == ["2001"]


def test_work_trains_take_no_exclusive_hold():
    r = Railway(SEMI, paper="B")
    r.order("close")
    r.a.work_permit(8101, 105)
    r.a.report("departure", 8102, works_to=Spot(110, 1))
    assert (r.line(), exclusive(r)) == (("occupied", "8101", "8102"), [])


@pytest.mark.parametrize(
    "step",
    [
        lambda r: r.a.by(RELIEF).do(c.TakeDuty, irregular="срочно"),
        lambda r: r.a.send("request", 2001, draft=True),
        lambda r: r.a.send("request", 2001),
        lambda r: r.a.depart(2001, irregular="проезд"),
    ],
    ids=["shift", "draft", "telephonogram", "departure"],
)
def test_a_clock_set_back_does_not_date_a_command_before_the_record(step):
    r = Railway(paper="C")
    step(r.at("10:00"))
    assert not_before_the_record(r.world, time("09:00")) == time("10:00")
    assert not_before_the_record(r.world, time("11:00")) == time("11:00")
