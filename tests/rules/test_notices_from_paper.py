"""The right to send follows the latest notice, however late it is entered (7/7 to 7/9)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.blank_facts import Form
from tests.rules.harness import TEXT_A, TEXT_B, TEXT_V, Railway, refused, time

SEMI = "semi_automatic_block"


def failed(**railway):
    r = Railway(SEMI, **railway)
    r.a.outage()
    return r


def blank(desk, at, train="", then=TEXT_A, **more):
    """A row for ДУ-56 with its notice, or with no train for «В»."""
    desk.railway.at(at)
    if not train:
        return desk.row(c.IssuePermit, number=1, form=Form.DU_55, section=desk.section, **more)
    stated = {"form": Form.DU_56, "train": str(train), "then": then, "section": desk.section}
    return desk.row(c.IssuePermit, number=train, **stated, **more)


def move(desk, at, event, train, **more):
    side = "to_section" if event == "departure" else "from_section"
    desk.railway.at(at)
    more |= {} if "reported_from" in more else {"station_track": "3"}
    desk.row(
        c.RecordMovement, event=c.Move(event), train=str(train), **{side: desk.section}, **more
    )


def confirm(r, *desks):
    for desk in desks:
        desk.on_section(c.ConfirmLineState, track=1, trains=r.at("12:00").summary().trains)


def right(r):
    return r.world.section("AB").line(1).failure.right


def test_notice_a_from_a_notebook_gives_the_right_away():
    r = failed(paper="B")
    blank(r.a, "09:10", 2001)
    move(r.a, "09:10", "departure", 2001)
    confirm(r, r.a)
    assert "право отправления: Пушкино" in r.one(e.JournalNoted).text
    with refused("no_priority", "7/4"):
        r.a.permit(56, 2003, then=TEXT_A)


def test_a_train_leaves_on_its_blank_and_notice_from_a_notebook():
    r = failed(paper="B")
    blank(r.a, "09:10", 2001)
    confirm(r, r.a)
    r.a.depart(2001)
    assert (r.line(), right(r)) == (("occupied", "2001"), "B")


@pytest.mark.parametrize("notebooks", ["ab", "ba"])
@pytest.mark.parametrize(("last", "holder"), [(TEXT_A, "A"), (TEXT_B, "B")])
def test_the_latest_notice_decides_whichever_notebook_comes_first(notebooks, last, holder):
    r = failed()
    named = {"next_train": "2004", "next_at": time("13:00")} if last is TEXT_B else {}
    for station in notebooks:
        if station == "a":
            blank(r.a, "09:10", 2001)
        else:
            blank(r.b, "09:40", 2002, last, **named)
    assert right(r) == holder


def test_notice_v_from_a_notebook_counts_only_once_it_is_received():
    r = failed()
    blank(r.a, "09:10")
    confirm(r, r.a, r.b)
    for desk, train, clause in ((r.a, 2001, "7/4"), (r.b, 2002, "7/9")):
        with refused("no_priority", clause):
            desk.permit(56, train, then=TEXT_A)
    r.b.notice(TEXT_V)
    assert r.b.permit(56, 2002, then=TEXT_A).notice


@pytest.mark.parametrize("train", [2001, ""])
def test_a_notice_spoiled_on_paper_moves_nothing(train):
    r = failed()
    blank(r.a, "09:10", train, annulled=True)
    assert right(r) == ""


@pytest.mark.parametrize(("form", "train"), [(56, "2001"), (55, "")])
def test_a_live_notice_annulled_on_paper_gives_the_right_back(form, train):
    r = failed()
    issued = r.a.permit(form, train, then=TEXT_A if train else None)
    entry = c.IssuePermit(station="A", form=issued.facts.form, section="AB", train=train)
    copy = c.Copy(id=issued.id, at=r.now, kind="issued", number=1, section="AB", train=train)
    r.a.do(c.EnterPaperRow, row="1", entry=entry, number=1, annulled=True, copies=(copy,))
    assert right(r) == "A"


def test_a_train_that_came_back_on_paper_brings_its_notice_back():
    r = failed()
    blank(r.b, "09:40", 2002)
    move(r.b, "09:40", "departure", 2002)
    move(r.b, "09:50", "return", 2002)
    blank(r.a, "09:10")
    assert right(r) == "B"


def _there_and_back(r, *, announced=False):
    blank(r.a, "09:10", 2001)
    move(r.a, "09:10", "departure", 2001)
    if announced:
        move(r.a, "09:30", "departure", 2002, reported_from="B")
    move(r.a, "09:45", "arrival", 2002)


@pytest.mark.parametrize("declared_first", [True, False])
def test_a_paper_neighbours_notice_is_asked_for_after_the_notebook(declared_first):
    r = failed(paper="B") if declared_first else Railway(SEMI, paper="B")
    _there_and_back(r, announced=not declared_first)
    confirm(r, r.a)
    if not declared_first:
        r.a.outage()
    assert right(r) == "B"
    r.a.notice(TEXT_A, 2002)
    assert right(r) == "A"


def test_a_notice_that_was_answered_on_paper_does_not_give_the_right_again():
    r = failed(paper="B")
    _there_and_back(r)
    blank(r.a, "09:45", 2003)
    confirm(r, r.a)
    with refused("not_arrived", "7/11"):
        r.a.notice(TEXT_A, 2002)
    assert right(r) == "B"


def test_notice_b_does_not_take_the_right_from_a_paper_neighbour():
    r = Railway(SEMI, paper="A")
    r.b.outage()
    blank(r.b, "09:10", 2002, TEXT_B, next_train="2004", next_at=time("13:00"))
    assert right(r) == ""


@pytest.mark.parametrize(("day", "holder"), [(0, "C"), (1, "")])
def test_a_failure_declared_after_the_notebook_goes_on_from_its_last_notice(day, holder):
    r = Railway(SEMI, post="B")
    blank(r.a, "09:10")
    r.at("12:00", day).a.outage()
    assert right(r) == holder


def test_a_notice_entered_late_gives_the_right_away_when_its_train_leaves():
    r = failed()
    with r.at("09:30").from_paper("09:10"):
        r.a.permit(56, 2001, then=TEXT_A)
        assert right(r) == ""
        r.a.depart(2001)
    assert right(r) == "B"


def test_a_late_notice_does_not_overrule_one_that_came_after_it():
    r = failed(paper="B")
    r.at("09:45").a.permit(55)
    r.at("10:30").a.notice(TEXT_V, time=time("10:15"))
    blank(r.a, "10:00")
    assert right(r) == "A"
