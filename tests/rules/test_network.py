"""Changing the network under traffic, and confirming lines after a restore."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.layout import Journal, Working
from tests.rules.harness import (
    AB,
    ADMIN,
    FREE,
    SYSTEM,
    Railway,
    invalid,
    refused,
    time,
)


def redefine(r, **changes):
    return r.do(
        c.DefineNetwork(sections=(replace(r.world.section("AB").layout, **changes),)), ADMIN
    )


def test_a_held_line_is_neither_changed_nor_removed():
    r = Railway()
    r.a.agree(2001)
    with refused("line_reserved", "ours", 2001):
        redefine(r, tracks=2)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    with refused("line_occupied", "ours", 2001):
        r.do(c.DefineNetwork(removed_sections=("AB",)), ADMIN)
    assert redefine(r) == []
    redefine(r, odd_to=replace(r.places["B"], name="Правда"))
    assert (r.a.send("departed", 2001).address, r.line()) == (
        "Правда из Софрино",
        ("occupied", "2001"),
    )


@pytest.mark.parametrize(
    "unsettle",
    [
        lambda r: r.order("close"),
        lambda r: r.a.outage(),
        lambda r: r.a.send("request", 2001),
        lambda r: r.issue("free_text", text="Текст"),
    ],
)
def test_a_section_with_unfinished_business_is_not_changed(unsettle):
    r = Railway()
    unsettle(r)
    with refused("in_use", "ours"):
        redefine(r, run_minutes=20)


def test_a_section_at_rest_takes_new_tracks_and_signalling():
    r = Railway()
    r.a.phone("request", 2001)
    redefine(r, tracks=2, signalling=Working.AUTOMATIC_BLOCK)
    assert (r.endings(), r.workings()) == ([("2001", "lapsed")], ["automatic_block"] * 2)


def test_after_a_restore_no_line_is_used_until_both_ends_confirm_it():
    r = Railway()
    r.restore_backup()
    r.a.on_section(c.ConfirmLineState, track=1)
    assert r.journal_notes() == [
        (
            "A",
            "remark",
            "Журнал восстановлен из копии: записей после 08:30 в журнале может не быть. Сверено с "
            f"бумагой. Перегон {AB}: открыт, поездов не значится; предупреждения: нет. ДСП Иванова",
        )
    ]
    with refused("wrong_status", "ours"):
        r.a.on_section(c.ConfirmLineState, track=1)
    assert r.line() == ("unknown",)
    for step in (
        lambda: r.a.send("request", 2001),
        lambda: r.a.permit(50, 2001),
        lambda: r.a.depart(2001),
        lambda: r.a.work_permit(8101, 107),
        lambda: r.issue("time_interval"),
    ):
        with refused("state_unknown", "ours"):
            step()
    r.b.on_section(c.ConfirmLineState, track=1)
    assert r.line() == FREE


def test_the_journal_must_agree_with_the_paper_before_it_is_confirmed():
    r = Railway("semi_automatic_block", paper="B")
    r.restore_backup()
    with refused("state_unknown", "ours"):
        r.a.on_section(c.ConfirmLineState, track=1, trains=("2001",))
    with r.from_paper("08:45"):
        r.a.depart("2001ВМ")
    with refused("state_unknown", "ours", "2001ВМ"):
        r.a.on_section(c.ConfirmLineState, track=1)
    r.a.on_section(c.ConfirmLineState, track=1, trains=("2001",))
    assert r.line() == ("occupied", "2001ВМ")


def test_a_planned_call_has_a_time_and_arrives_before_it_leaves():
    plan = Railway().a.by(SYSTEM)
    with invalid("arrives_at"):
        plan.do(c.ExpectTrain, train="2001")
    with invalid("departs_at"):
        plan.do(c.ExpectTrain, train="2001", arrives_at=time("10:00"), departs_at=time("09:59"))
    assert plan.do(c.ExpectTrain, train="2001", departs_at=time("10:00")) == [
        e.TrainExpected(station="A", train="2001", departs_at=time("10:00"))
    ]


def test_defining_the_same_station_again_writes_nothing_and_a_change_keeps_its_shift():
    r = Railway()
    place, setup = r.places["A"], r.world.station("A").setup
    assert r.do(c.DefineNetwork(stations=((place, setup),)), ADMIN) == []
    changed = (replace(place, name="Правда"), replace(setup, tracks=("1",)))
    r.do(c.DefineNetwork(stations=(changed,)), ADMIN)
    station = r.world.station("A")
    assert (station.place, station.setup, station.officer.name) == (*changed, "Иванова")


def test_a_section_at_rest_and_its_station_are_removed():
    r = Railway()
    r.do(c.DefineNetwork(removed_sections=("BC",), removed_stations=("C",)), ADMIN)
    assert (r.world.find_section("BC"), r.world.find_station("C")) == (None, None)


def test_a_held_section_takes_new_names_and_a_new_district_but_no_other_neighbour():
    r = Railway(siding=True)
    r.a.agree(2001)
    a, b, post = (replace(r.places[code], name="Правда") for code in "ABP")
    redefine(r, odd_from=a, posts=(post,), district="E")
    for change in ({"odd_from": a}, {"odd_to": b}):
        on_paper = {end: replace(place, journal=Journal.PAPER) for end, place in change.items()}
        with refused("line_reserved", "ours", 2001):
            redefine(r, **on_paper)
    with refused("line_reserved", "ours", 2001):
        redefine(r, posts=())


def test_set_up_leaves_reserve_control_and_the_telephone_as_the_orders_set_them():
    r = Railway("automatic_block", centralised="AB")
    for code in "AB":
        r.issue("reserve_control", section="", station=code)
        r.a.to(code).other.do(c.TakeDuty)
    r.order("telephone_working")
    redefine(r, odd_from=r.places["A"], odd_to=r.places["B"], run_minutes=20)
    layout = r.world.section("AB").layout
    assert ([each.on_reserve for each in layout.places], r.workings()) == (
        [True] * 2,
        ["telephone"],
    )


def test_a_user_is_put_on_record():
    user = {"person": SYSTEM, "stations": ("A",), "active": False}
    assert Railway().do(c.DefineUser(**user), ADMIN) == [e.UserDefined(**user)]


def test_after_a_restore_the_dispatcher_confirms_every_track_between_unstaffed_stations():
    r = Railway(tracks=2, unstaffed="A", paper="B")
    r.restore_backup()
    assert r.one(e.HistoryCut) == e.HistoryCut(last_seq=10, backup_taken_at=time("08:30"))
    assert [(each.track, each.awaiting) for each in r.all(e.LineDoubted)] == [
        (1, ("A",)),
        (2, ("A",)),
    ]
