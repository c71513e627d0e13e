"""What a number and Enter mean when the fingers slip, and beside a closed track."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from journals.desk.offers import offers_for
from journals.desk.slips import is_alike
from tests.support.desk import DeskPage, worked_out

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}
BLOCK = {"station": TRACKS, "signalling": "automatic_block", "tracks": 2, "run_minutes": 14}


def ago(minutes):
    return timezone.now() - timedelta(minutes=minutes)


def offers_at(line, key, train):
    return worked_out(line, key, lambda now: offers_for(now, train, ""))


def first(line, key, train):
    return offers_at(line, key, train).usual[0]


@pytest.mark.parametrize("typed", ["244", "24", "42", "2422", "1242", "422", "224", "8201/244"])
def test_one_digit_wrong_missing_surplus_or_out_of_place_is_alike(typed):
    assert is_alike("242", typed) and is_alike(typed, "242")


@pytest.mark.parametrize("typed", ["242", "242М", "144", "2", "24222", "6012"])
def test_the_same_number_and_a_distant_one_are_not(typed):
    assert not is_alike("242", typed)


def test_an_unknown_number_is_asked_about_only_while_a_like_one_is_near(railway):
    line = railway(**BLOCK)
    assert not first(line, "b", "244").step.confirm
    line.c.move("departure", 242)
    for typed in ("244", "243"):
        step = first(line, "b", typed).step
        assert step.doubt and "а № 242 идёт к нам" in step.confirm
    assert not first(line, "b", "6012").step.confirm
    assert not first(line, "c", "244").step.confirm

    planned = line.desk("b", line.ab, "a", "dispatcher")
    planned.post("expected-trains", train="244", departs_at=ago(-20).isoformat())
    assert not first(line, "b", "244").step.confirm


def test_a_standing_train_is_mistaken_only_for_a_number_of_its_own_direction(railway):
    line = railway(**BLOCK)
    line.c.move("departure", 6002)
    line.b_ahead.move("arrival", 6002)
    assert "№ 6002 стоит на станции" in first(line, "b", "6004").step.confirm
    assert not first(line, "b", "6003").step.confirm


@pytest.mark.parametrize(("minutes", "asked"), [(0, True), (6, True), (8, False)])
def test_a_pass_or_an_arrival_in_under_half_the_running_time_is_asked_about(
    railway, minutes, asked
):
    line = railway(now=ago(minutes), **BLOCK)
    line.c.move("departure", 242)
    passing, arriving = (each.step for each in offers_at(line, "b", "242").usual[:2])
    assert (passing.doubt, arriving.doubt) == (asked, asked)
    assert ("14 мин. Он действительно проследовал?" in passing.confirm) == asked


def test_enter_answers_no_to_a_slip_and_one_key_says_yes(new_page, live_railway):
    line = live_railway(**BLOCK)
    line.c.move("departure", 242)
    b = DeskPage.of(new_page, line, "b")
    question = b.page.locator("#question")

    for typed, asked in ((244, "Поезд № 244 не значится"), (242, "время хода — 14 мин")):
        b.type(typed)
        b.press("Enter")
        expect(question.get_by_text(asked)).to_be_visible()
        b.press("Enter")
        expect(question).to_be_hidden()
    b.type(244)
    b.page.locator("#offers .meant").get_by_role("button", name="№ 242").click()
    expect(b.current).to_contain_text("Проследовал")
    assert line.line(2)["trains"] == []

    b.press("Enter")
    expect(question).to_be_visible()
    b.press("KeyL")
    expect(b.state("Софрино", 2)).to_have_text("занят")
    expect(b.page.locator("#menu")).to_be_hidden()


@pytest.mark.parametrize("train", ["8201", "8202", "8001"])
@pytest.mark.parametrize("closed", [1, 2])
def test_du_64_comes_first_for_a_train_that_is_sent_onto_closed_lines(railway, train, closed):
    line = railway(**BLOCK)
    line.order("close", track=closed)
    offer = first(line, "b", train)
    assert offer.step.label == "Выдать ДУ-64"
    assert offer.step.call.body["section"] == line.ab
    assert offer.step.call.body["track"] == closed


def test_du_64_comes_first_for_any_train_that_the_closure_names_and_for_no_ordinary_one(railway):
    line = railway(**BLOCK)
    works = {"kind": "выгрузки щебня", "manager": "ПД Лосев", "trains": ["3501"]}
    line.order("close", track=1, works=works)
    assert first(line, "a", "3501").step.label == "Выдать ДУ-64"
    ordinary = first(line, "a", "2001")
    assert ordinary.step.label != "Выдать ДУ-64" and "II путь" in ordinary.way
