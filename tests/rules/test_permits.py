"""What every blank shares: its working, number, signature and annulment (app. 5, cl. 5)."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.blank_facts import BlankFacts, Form
from tests.rules.harness import (
    AB,
    FREE,
    OPERATOR,
    RELIEF,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)

FORMS = {50: "5/2", 52: "3/7", 54: "1/15", 55: "7/8", 56: "7/11"}
TAKES = {
    "telephone": [50],
    "automatic_block": [54],
    "cab_signalling": [50, 54],
    "semi_automatic_block": [52],
    "electric_staff": [],
}


@pytest.mark.parametrize(
    ("signalling", "form"), [(s, form) for s in TAKES for form in FORMS if form not in TAKES[s]]
)
def test_a_blank_belongs_to_its_working(signalling, form):
    with refused("wrong_form", FORMS[form]):
        Railway(signalling).a.permit(form, 2001, item=1)


def test_a_warrant_says_who_goes_where_and_when_it_was_filled_in():
    r = Railway()
    r.a.agree("2001ВМ")
    warrant = r.at("09:04").a.permit(50, 2001)
    assert warrant.facts == BlankFacts(
        form=Form.DU_50,
        number=1,
        at=time("09:04"),
        station="Софрино",
        signed_by="Иванова",
        train="2001ВМ",
        station_track="3",
        line="главному",
        destination="Пушкино",
        section=AB,
        previous_arrived=True,
    )
    assert warrant.text == (
        "Разрешаю поезду № 2001ВМ отправиться с 3 пути по главному пути и следовать до "
        "входного сигнала станции Пушкино. Системы интервального регулирования не "
        "действуют"
    )


def test_an_operators_blank_grants_nothing_until_the_officer_signs():
    r = Railway(tracks=2)
    operator = r.a.by(OPERATOR)
    operator.do(c.TakeDuty)
    first, second = operator.permit(50, 2001), operator.permit(50, 2003)
    assert (first.facts.number, r.line()) == (None, FREE)
    with refused("no_permit", "5/2"):
        r.a.depart(2001)
    with refused("wrong_status", "5/5"):
        r.a.do(c.LogPrint, permit=first.id)
    with refused("time_out_of_order", "5/5"):
        r.at("08:59").a.do(c.SignPermit, permit=first.id)
    r.at("09:01").a.do(c.SignPermit, permit=first.id)
    assert r.one(e.PermitIssued).permit.facts == replace(
        first.facts, number=1, signed_by="Иванова", at=time("09:01")
    )
    with refused("wrong_status", "5/5"):
        r.a.do(c.SignPermit, permit=first.id)
    with refused("line_reserved", "5/6", 2001):
        r.a.do(c.SignPermit, permit=second.id)
    with forbidden():
        operator.annul(first)
    assert operator.annul(second) == [
        e.PermitDraftAnnulled(station="A", section="AB", id=second.id, reason="испорчен")
    ]


def test_a_park_officer_signs_on_a_registered_order_where_allowed():
    with invalid("park_officer"):
        Railway(tracks=2).a.permit(50, 2001, park_officer="Юдин")
    r = Railway(tracks=2, setup={"park_signing": True})
    r.a.annul(r.a.permit(50, 2001, park_officer="Юдин"))
    warrant = r.a.permit(50, 2001, park_officer="Юдин")
    assert (warrant.facts.signed_by, warrant.facts.signed_by_park_officer) == ("Юдин", True)
    assert r.journal_notes() == [
        (
            "A",
            "remark",
            (
                "Приказ № 2. Дежурному по парку Юдин: подпишите и вручите машинисту путевую "
                f"записку: «{warrant.text}». ДСП Иванова"
            ),
        )
    ]


def test_only_an_unused_blank_is_annulled():
    r = Railway(tracks=2)
    spoiled = r.a.permit(50, 2001)
    r.a.annul(spoiled)
    for status in ("annulled", "issued"):
        with refused("wrong_status", "ours"):
            r.a.annul(spoiled, status)
    used = r.a.permit(50, 2001)
    r.a.depart(2001)
    with refused("already_departed", "ours"):
        r.a.annul(used, "used")


def test_a_station_track_is_named_and_exists():
    r = Railway(tracks=2, setup={"tracks": ("1", "3А")})
    for track in ("", "9"):
        with invalid("station_track"):
            r.a.permit(50, 2001, station_track=track)
        with invalid("station_track"):
            r.a.depart(2001, station_track=track)
    assert r.a.permit(50, 2001, station_track="3а").facts.number == 1


def test_a_pass_runs_from_one_of_our_sections_to_another():
    r = Railway("automatic_block", paper="A")
    with invalid("to_section"):
        r.b.move("pass", 2001, to_section="AB")
    with invalid("reported_from"):
        r.b.report("pass", 2001, to_section="BC")
    with invalid("reported_from"):
        r.b_ahead.depart(2001, reported_from="A")
    with invalid("from_section"):
        r.c.move("pass", 2001, from_section="AB", to_section="BC")


def test_a_print_is_logged_whoever_is_on_duty():
    r = Railway(tracks=2)
    warrant = r.a.permit(50, 2001)
    assert r.a.by(RELIEF).do(c.LogPrint, permit=warrant.id) == [
        e.PermitPrinted(station="A", id=warrant.id)
    ]


def test_du_61_is_annulled_once():
    r = Railway()
    blank = r.a.permit(61, 2001, sections=("AB", "BC"))
    assert (blank.sections, blank.facts.train) == (("AB", "BC"), "2001")
    assert r.a.annul(blank) == [
        e.PermitAnnulled(
            station="A", section="AB", id=blank.id, reason="испорчен", sections=("AB", "BC")
        )
    ]
    with refused("wrong_status", "ours"):
        r.a.annul(blank, status="annulled")
