"""Where several refusals apply, the first of the published list is given."""

import pytest

from journals.rules import commands as c
from journals.rules.refusals import Code, citation
from tests.rules.harness import (
    RELIEF,
    TEXT_A,
    Railway,
    refused,
)

PUBLISHED = """not_on_duty shift_not_handed_over time_out_of_order surname_mismatch order_pending
line_closed line_not_closed wrong_working wrong_form wrong_parity train_not_allowed
calling_on_forbidden line_occupied line_reserved no_priority too_soon order_required no_request
no_consent no_permit not_on_line not_departed not_arrived train_incomplete already_issued
already_departed already_sent permit_outstanding wrong_status km_outside_section too_close"""


def test_the_codes_stand_in_the_published_order():
    assert [code for code in Code if code in PUBLISHED.split()] == PUBLISHED.split()


def test_a_request_with_every_fault_is_refused_for_each_in_turn():
    r = Railway("automatic_block", tracks=2, paper="B")

    def ask(desk=r.a, train=2001, **more):
        desk.hear("request", train, track=1, to_km=200, **more)

    r.order("close")
    order = r.issue("telephone_working")
    r.at("08:59")
    with refused("not_on_duty", "G/59"):
        ask(r.a.by(RELIEF), surname="Чужой")
    with refused("time_out_of_order", "ours"):
        ask(surname="Чужой")
    r.at("09:00")
    with refused("surname_mismatch", "5/18"):
        ask(surname="Чужой")
    with refused("order_pending", "19/7"):
        ask()
    r.cancel(order)
    with refused("line_closed", "G/58"):
        ask()
    r.order("open")
    with refused("wrong_working", "5/10"):
        ask()
    r.order("telephone_working")
    warrant = r.a.permit(50, 2003)
    with refused("wrong_parity", "G/4"):
        ask()
    with refused("line_reserved", "5/6", 2003):
        ask(train=2002)
    r.a.annul(warrant)
    with refused("order_required", "5/34"):
        ask(train=2002)
    r.order("wrong_line", 2002, station="B")
    with refused("km_outside_section", "ours"):
        ask(train=2002)


def test_a_departure_with_every_fault_is_refused_for_each_in_turn():
    r, mark = Railway("automatic_block"), c.Mark(kind=c.MarkKind.CALLING_ON)
    r.b.depart(2002)
    r.b.permit(54, 2004, item=2)
    with refused("wrong_form", "3/7"):
        r.a.permit(52, 2006, item=1)
    with refused("wrong_parity", "G/4"):
        r.a.depart(2006, mark=mark)
    with refused("calling_on_forbidden", "1/16"):
        r.a.depart(2001, mark=mark)
    with refused("line_occupied", "1/1", 2002, 2004):
        r.a.permit(54, 2001, item=1)


def test_in_total_failure_the_train_then_the_line_then_the_right_then_the_interval():
    r = Railway("semi_automatic_block")
    r.b.depart(2002)
    r.a.outage()
    with refused("train_not_allowed", "7/3"):
        r.a.permit(56, "2001ВМ", then=TEXT_A)
    with refused("no_priority", "7/4"):
        r.b.permit(56, 2004, then=TEXT_A)


def test_a_pass_gives_the_first_refusal_of_its_two_halves():
    r = Railway("semi_automatic_block")
    with refused("not_on_line", "G/48"):
        r.b.move("pass", 2001, to_section="BC")
    r.c.depart(2002)
    with refused("line_occupied", "3/5", 2002):
        r.b.move("pass", 2001, to_section="BC")


def test_an_order_for_a_section_gives_the_first_refusal_of_its_lines():
    r = Railway("semi_automatic_block", tracks=2)
    r.a.permit(52, 2001, item=1)
    r.b.depart(2002)
    with refused("line_occupied", "3/22", 2002):
        r.issue("telephone_working")


@pytest.mark.parametrize(
    ("clause", "cited"),
    [
        ("5/6", "ИДП-2022, прил. 5, п. 6"),
        ("old 1/15", "ИДП-2012, прил. 1, п. 15"),
        ("old 10", "ИДП-2012, п. 10"),
        ("quoted 13/9", "ИДП-2022, прил. 13, п. 9"),
        ("slides", "ИДП-2022, по учебному обзору"),
        ("ours", "Правило журнала «Перегон»"),
    ],
)
def test_a_clause_is_cited_with_its_edition(clause, cited):
    assert citation(clause) == cited
