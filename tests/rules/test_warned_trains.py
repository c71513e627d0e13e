"""Appendix 15: no train leaves without its warnings, and who may cancel one."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import AB, DISPATCHER, FREE, Railway, invalid, refused, time
from tests.rules.test_warnings import warn


def issuing(signalling="automatic_block", **more):
    return Railway(signalling, **{"tracks": 2, "setup": {"issues_warnings": True}} | more)


def blank(desk, train, *sections):
    return desk.permit(61, train, section="", sections=sections or (desk.section,))


def unwarned(says=""):
    return refused("warnings_not_issued", "15/10", says=says)


def test_no_train_leaves_an_issuing_station_without_its_warnings():
    r = issuing("telephone")
    warn(r)
    r.a.permit(50, 2001)
    with unwarned("Поезду № 2001 не передано предупреждение № 1. Выдайте бланк ДУ-61."):
        r.a.depart(2001)
    blank(r.a, 2003)
    blank(r.b, 2001)  # for the other direction
    with unwarned():
        r.a.depart(2001)
    blank(r.a, "2001ВМ")
    r.a.depart(2001)
    assert r.line() == ("occupied", "2001")


def test_a_station_that_issues_no_warnings_sends_trains_as_before():
    r = issuing(setup={})
    warn(r)
    r.a.depart(2001)
    blank(r.a, 2003)
    r.a.depart(2003)
    assert (r.line(), r.all(e.WarningsCarried)) == (("occupied", "2001", "2003"), [])


@pytest.mark.parametrize(
    "stated",
    [
        {"track": 2},
        {"train": "2003"},
        {"ends_at": time("10:00")},
        {"starts_at": time("22:01")},
        {"section": "BC", "km_from": 120, "km_to": 121},
    ],
)
def test_a_warning_that_the_train_will_not_meet_does_not_hold_it(stated):
    r = issuing()
    warn(r, **stated)
    r.at("10:00").a.depart(2001)
    assert r.line() == ("occupied", "2001")


def test_a_warning_for_one_train_holds_that_train():
    r = issuing()
    warn(r, train="2001")
    with unwarned():
        r.a.depart(2001)


def test_a_warning_issued_after_the_blank_needs_a_new_one_and_a_cancelled_one_does_not():
    r = issuing()
    first = warn(r)
    blank(r.a, 2001)
    blank(r.a, 2003)
    second = warn(r)
    with unwarned("предупреждение № 2. Выдайте новый бланк"):
        r.a.depart(2001)
    blank(r.a, 2001)
    r.a.depart(2001)
    for each in (first, second):
        r.do(c.CancelWarning(warning=each.id, section="AB"), DISPATCHER)
    r.a.depart(2003)


def test_a_blank_is_judged_over_its_whole_route_and_serves_at_the_next_issuing_station():
    r = issuing()
    blank(r.a, 2001, "AB", "BC")
    warn(r, 120, 121, section="BC")
    with unwarned():
        r.a.depart(2001)
    blank(r.a, 2001, "AB", "BC")
    r.a.depart(2001)
    r.at("09:15").b.move("pass", 2001, to_section="BC")
    assert r.line(section="BC") == ("occupied", "2001")


def test_a_train_does_not_pass_an_issuing_station_without_its_warnings():
    r = issuing()
    r.a.depart(2001)
    warn(r, 120, 121, section="BC")
    with unwarned():
        r.b.move("pass", 2001, to_section="BC")
    blank(r.b_ahead, 2001)
    r.b.move("pass", 2001, to_section="BC")
    assert r.line() == FREE


def test_the_warnings_beyond_a_block_post_are_given_at_the_station():
    r = issuing("semi_automatic_block", post="B")
    warn(r, 120, 121, section="BC")
    warn(r)
    blank(r.a, 2001)
    with unwarned("№ 1."):
        r.a.depart(2001)
    with unwarned("не переданы предупреждения № 1, 2."):
        r.c.depart(2002)


def test_neither_a_draft_nor_an_annulled_blank_nor_history_serves():
    r = issuing()
    warn(r)
    r.a.permit(61, 2001, sections=("AB",), draft=True)
    r.a.annul(blank(r.a, 2001))
    with r.at("09:30").from_paper("09:10"):
        blank(r.a, 2001)
    with unwarned():
        r.a.depart(2001)


def test_a_blank_serves_one_departure_unless_that_is_taken_back():
    r = issuing()
    warn(r)
    blank(r.a, 2001)
    r.a.permit(54, 2001, item=1)
    r.a.take_back(r.a.depart(2001))
    r.a.depart(2001)
    r.at("09:20").b.arrive(2001)
    with unwarned():
        r.at("15:00").a.depart(2001)


def test_a_blank_is_current_for_as_long_as_it_looks_ahead():
    r = issuing()
    warn(r)
    warn(r, starts_at=time("21:10"))
    for train in (2001, 2003, 2005):
        blank(r.a, train)
    r.at("20:50").a.depart(2001)  # past the place before the second warning starts
    with unwarned("предупреждение № 2."):
        r.at("20:56").a.depart(2003)
    with unwarned("№ 1, 2."):
        r.at("21:00").a.depart(2005)


def test_a_departure_is_judged_by_what_was_written_at_its_time():
    r = issuing()
    warn(r.at("09:10"))
    blank(r.at("09:20").a, 2003)
    r.at("09:05").a.depart(2001)
    with unwarned():
        r.at("09:15").a.depart(2003)


def test_a_departure_without_warnings_is_recorded_with_a_reason_or_as_history():
    r = issuing()
    warn(r)
    assert r.at("10:00").a.depart(2001, irregular="Передано по радио").irregular
    with r.from_paper("09:10"):
        assert r.a.depart(2003).late


def test_a_work_train_needs_its_warnings_and_a_neighbours_train_does_not():
    r = issuing(paper="B")
    warn(r)
    r.a.report("departure", 2002)
    r.order("close", track=1)
    r.a.work_permit(8201, 108, track=1)
    with unwarned():
        r.a.depart(8201, track=1)
    blank(r.a, 8201)
    r.a.depart(8201, track=1)


@pytest.mark.parametrize("written", [(103, 2, 105, 7), (105, 7, 103, 2)])
@pytest.mark.parametrize("km", [(100, 115, 130), (115, 100, 85)])
def test_the_kilometres_of_a_row_stand_in_running_order(km, written):
    r = Railway(km=km)
    warn(r, written[0], written[2], picket_from=written[1], picket_to=written[3])
    places = [blank(desk, n).facts.rows[0].place for desk, n in ((r.a, 2001), (r.b, 2002))]
    up, down = f"{AB}, 103 км 2 пк – 105 км 7 пк", f"{AB}, 105 км 7 пк – 103 км 2 пк"
    assert places == ([up, down] if km[0] < km[1] else [down, up])


def test_a_warning_until_cancelled_is_cancelled_by_its_requester_a_superior_or_a_delegate():
    r = Railway()

    def cancel(warning=None, **asks):
        known = {"section": "AB", "set_by": "мастер Лосев", "entrusted_to": "бригадир Ершов"}
        r.do(c.CancelWarning(warning=(warning or warn(r)).id, **known, **asks), DISPATCHER)
        return r.one(e.WarningCancelled).requested_by, r.one(e.WarningCancelled).superior

    with refused("may_not_cancel", "15/16", says="мастер Лосев или бригадир Ершов"):
        cancel(requested_by="мастер Котов")
    with invalid("requested_by"):
        cancel(superior=True)
    assert cancel(requested_by="лосев") == ("лосев", False)
    assert cancel(requested_by="Ершов А. П.") == ("Ершов А. П.", False)
    assert cancel(requested_by="Котов", superior=True) == ("Котов", True)
    assert cancel(warn(r, ends_at=time("12:00")), requested_by="Котов") == ("Котов", False)
    assert cancel() == ("", False)


def test_a_warning_keeps_its_reason_and_who_may_cancel_it():
    warning = warn(Railway(), command={"reason": "Просадка пути", "may_cancel": "Ершов"})
    assert (warning.reason, warning.may_cancel) == ("Просадка пути", "Ершов")
