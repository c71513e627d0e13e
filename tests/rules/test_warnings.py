"""The warning book, ДУ-60, and what a ДУ-61 lists."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.blank_facts import WarningRow
from journals.rules.warnings import lies_on_route
from tests.rules.harness import (
    AB,
    DISPATCHER,
    FREE,
    OFFICERS,
    RELIEF,
    SYSTEM,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)


def warn(r, km_from=105, km_to=106, person=DISPATCHER, command=None, **more):
    fields = {"section": "AB", "speed": 40, "starts_at": time("09:00")} | more
    r.do(
        c.IssueWarning(
            restriction=c.Restriction(km_from=km_from, km_to=km_to, **fields), **command or {}
        ),
        person,
    )
    return r.one(e.WarningIssued)


def listed(desk, train, *sections):
    return [row.warning for row in desk.permit(61, train, sections=sections or ("AB",)).facts.rows]


def test_warnings_are_numbered_monthly_and_an_extension_is_a_new_row():
    r = Railway()
    first = warn(r)
    with invalid("extends"):
        warn(r, command={"extends": "other"})
    longer = warn(r.at("23:59", day=21), command={"extends": first.id})
    assert (first.number, longer.number, longer.extends, warn(r.at("00:00", day=22)).number) == (
        1,
        2,
        first.id,
        1,
    )


@pytest.mark.parametrize(
    ("requester", "clock", "day"),
    [("foreman", "21:00", 0), ("unit_chief", "09:00", 5), ("owner_representative", "09:00", 10)],
)
def test_the_term_depends_on_who_asks(requester, clock, day):
    r, command = Railway(), {"requester": c.Requester(requester)}
    with refused("term_too_long", "15/2"):
        warn(r, command=command, ends_at=time(clock + ":01", day))
    warn(r, command=command, ends_at=time(clock, day))
    assert warn(r, command={"requester": c.Requester.OWNER}, ends_at=time(clock, 90)).number == 2


@pytest.mark.parametrize(
    ("field", "value"),
    [("section", "XY"), ("track", 2), ("ends_at", time("09:00")), ("speed", None)],
)
def test_a_warning_must_make_sense(field, value):
    with invalid(field):
        warn(Railway(), **{field: value})


@pytest.mark.parametrize("span", [(99, 105), (105, 116)])
def test_a_warning_lies_on_its_section(span):
    with refused("km_outside_section", "ours"):
        warn(Railway(), *span)


def test_an_officer_on_duty_at_either_end_may_issue_and_cancel():
    r = Railway()
    with refused("not_on_duty", "G/59"):
        warn(r, person=RELIEF)
    warning = warn(r, person=OFFICERS["B"])
    assert (warning.station, warning.signed_by) == ("B", "ДСП Петров")
    cancel = c.CancelWarning(warning=warning.id, section="AB")
    with forbidden():
        r.do(cancel, OFFICERS["C"], stations="C")
    r.do(cancel, OFFICERS["A"])
    with refused("wrong_status", "15/17"):
        r.do(cancel, DISPATCHER)
    assert listed(r.a, 2001) == []


@pytest.mark.parametrize("km", [(100, 115, 130), (130, 115, 100)])
def test_du_61_lists_warnings_in_the_order_the_train_meets_them(km):
    r, step = Railway(km=km), 1 if km[0] < km[2] else -1
    ids = {
        n: warn(r, km[0] + step * n, km[0] + step * (n + 1), section="AB" if n < 15 else "BC").id
        for n in (20, 9, 2, 25)
    }
    assert listed(r.a, 2001, "BC", "AB") == [ids[n] for n in (2, 9, 20, 25)]
    assert listed(r.c, 2002, "AB", "BC") == [ids[n] for n in (25, 20, 9, 2)]
    for route in (["BC"], ["AB", "XY"]):
        with invalid("sections"):
            listed(r.a, 2001, *route)


def test_pickets_order_warnings_within_a_kilometre():
    r = Railway()
    far, near = (warn(r, 105, 105, picket_from=n, picket_to=n + 1).id for n in (7, 2))
    assert (listed(r.a, 2001), listed(r.b, 2002)) == ([near, far], [far, near])


def test_du_61_has_what_has_not_ended_and_starts_within_twelve_hours():
    r = Railway()
    warn(r, ends_at=time("10:00"))
    warn(r, starts_at=time("22:01"))
    warn(r, train="2003")
    wanted = [
        warn(r, **more).id
        for more in ({"ends_at": time("10:01")}, {"starts_at": time("22:00")}, {"train": "2001"})
    ]
    assert listed(r.at("10:00").a, "2001ВМ") == wanted


def test_du_61_has_the_warnings_of_any_track_the_train_may_take():
    r = Railway(tracks=2)
    first, second, both = (warn(r, track=track).id for track in (1, 2, None))
    assert listed(r.a, 2001) == [first, both]
    r.order("wrong_line", 2001, station="A")
    assert listed(r.a, 2001) == [first, second, both]
    r.order("close", track=1)
    assert second in listed(r.a, 2003)


def test_a_row_of_du_61_is_ready_to_print():
    r = Railway(tracks=2)
    warning = warn(
        r,
        track=1,
        picket_from=2,
        picket_to=7,
        stop_speed=15,
        conditions="Сигналы",
        ends_at=time("18:30", 1),
        train="2001",
    )
    assert r.a.permit(61, 2001, sections=("AB",)).facts.rows == (
        WarningRow(
            warning=warning.id,
            place=f"{AB}, I путь, 105 км 2 пк – 106 км 7 пк",
            term="с 09:00 10.03.2026 до 18:30 11.03.2026, для поезда № 2001",
            speed="40",
            stop_speed="15",
            conditions="Сигналы",
        ),
    )


def test_du_61_gives_no_right_to_a_line():
    r = Railway(tracks=2)
    blank = r.a.permit(61, 2001, sections=("AB",))
    assert (blank.text.endswith("Предупреждений нет"), r.line()) == (True, FREE)
    with refused("no_permit", "5/2"):
        r.a.depart(2001)


@pytest.mark.parametrize(
    ("stated", "station", "route", "train", "is_on_route"),
    [
        ({"track": 1}, "A", ["AB"], "2001", True),
        ({"track": 1}, "B", ["AB"], "2002", False),
        ({"track": 2}, "C", ["AB", "BC"], "2002", True),
        ({"track": 2}, "A", ["AB"], "2003", True),
        ({}, "B", ["BC"], "2001", False),
        ({"track": 1}, "P", ["AB"], "3401", True),
        ({"track": 1}, "P", ["AB"], "3402", False),
        ({"track": 1}, "A", ["AB"], "2002", True),
    ],
)
def test_a_new_warning_concerns_the_trains_that_pass_its_section_and_track(
    stated, station, route, train, is_on_route
):
    r = Railway(tracks=2, siding=True)
    r.order("wrong_line", 2003, station="A")
    restriction = warn(r, **stated).restriction
    assert lies_on_route(r.world, restriction, station, route, train) is is_on_route


def test_du_61_has_only_the_track_that_the_train_already_holds():
    r = Railway("automatic_block", tracks=2, two_way=True)
    first, second = (warn(r, track=track).id for track in (1, 2))
    r.a.permit(54, 2001, item=2, track=2)
    assert (listed(r.a, 2001), listed(r.a, 2003)) == ([second], [first, second])


def test_du_61_has_the_other_track_wherever_the_train_may_take_it_with_no_order():
    r = Railway("cab_signalling", tracks=2)
    other = warn(r, track=2).id
    assert listed(r.a, 2001) == [other]
    r.order("telephone_working")
    assert listed(r.a, 2001) == []
    r.order("telephone_working", track=2, single_line_rules=True)
    assert listed(r.a, 2001) == [other]


def test_cancelling_one_warning_leaves_the_others_and_says_who_and_why():
    r = Railway()
    asked = {"requester": c.Requester.FOREMAN, "requested_by": "Лосев"}
    first = warn(r, person=SYSTEM, command={"signed_by": "Волков", **asked})
    assert (first.station, first.signed_by, first.requester, first.requested_by) == (
        "",
        "ДНЦ Волков",
        *asked.values(),
    )
    second = warn(r)
    assert r.do(
        c.CancelWarning(warning=first.id, section="AB", reason="готово"), OFFICERS["A"]
    ) == [
        e.WarningCancelled(
            station="A", section="AB", id=first.id, signed_by="ДСП Иванова", reason="готово"
        )
    ]
    assert listed(r.a, 2001) == [second.id]


def test_a_row_of_du_61_says_only_what_the_warning_has():
    r = Railway()
    warning = warn(r, 105, 105, track=1, speed=None, conditions="Сигналы")
    assert r.a.permit(61, 2001, sections=("AB",)).facts.rows == (
        WarningRow(
            warning=warning.id,
            place=f"{AB}, 105 км",
            term="с 09:00 10.03.2026 до отмены",
            speed="",
            conditions="Сигналы",
        ),
    )


def test_a_picket_is_a_tenth_of_a_kilometre():
    r = Railway()
    far, near = warn(r, 106, 106).id, warn(r, 105, 105, picket_from=8, picket_to=9).id
    assert (listed(r.a, 2001), listed(r.b, 2002)) == ([near, far], [far, near])
