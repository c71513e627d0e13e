"""Facts that break a rule, and paper entered afterwards (principles 3 and 5)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import (
    FREE,
    OPERATOR,
    Railway,
    refused,
    time,
)


def test_a_departure_without_authority_is_recorded_with_a_reason_and_occupies_the_line():
    r = Railway()
    r.b.send_off(2002)
    with refused("line_occupied", "5/6", 2002):
        r.a.depart(2001)
    assert (r.a.depart(2001, irregular="проезд").irregular, r.line()) == (
        "проезд",
        ("occupied", "2002", "2001"),
    )
    r.a.take_in(2002)
    with refused("line_occupied", "5/6", 2001):
        r.b.send("request", 2004)
    r.b.take_in(2001)
    assert r.line() == FREE


def test_an_irregular_arrival_frees_no_other_trains_line():
    r = Railway("semi_automatic_block")
    r.a.depart(2001)
    with refused("not_on_line", "G/48"):
        r.b.arrive(2003)
    came = r.b.arrive(2003, irregular="не ждали", clears="2001")
    assert (came.irregular, came.passage, came.odd, r.line()) == (
        "не ждали",
        "",
        True,
        ("occupied", "2001"),
    )


def test_an_irregular_arrival_of_the_train_itself_frees_its_line():
    r = Railway("electric_staff")
    r.a.depart(2001, staff_number="5")
    r.b.arrive(2001, staff_number="6", irregular="чужой жезл")
    assert r.line() == FREE


def test_an_irregular_entry_does_not_complete_an_incomplete_train():
    r = Railway("semi_automatic_block")
    r.a.depart(2001)
    r.b.arrive(2001, complete=False)
    r.b.arrive(2001, irregular="всё здесь")
    assert r.line() == ("occupied", "2001")


def test_a_reason_does_not_get_an_outgoing_telephonogram_through():
    with refused("no_request", "5/20"):
        Railway().b.send("consent", 2001, irregular="надо")


@pytest.mark.parametrize(
    ("kind", "train", "text"),
    [
        ("request", 2002, "Могу ли отправить поезд № 2002"),
        ("consent", 2003, "Ожидаю поезд № 2003"),
        ("arrived", 2003, "Поезд № 2003 прибыл в 09 ч 00 минут"),
        ("cancelled", 2002, "Поезд № 2002 отправлен не будет"),
    ],
)
def test_an_irregular_telephonogram_is_written_as_heard_and_changes_nothing(kind, train, text):
    r = Railway(paper="B")
    r.a.send_off(2001)
    before = r.world.section("AB").lines
    heard = r.a.hear(kind, train, irregular="так передано")
    assert (heard.text, heard.irregular, r.world.section("AB").lines) == (
        text,
        "так передано",
        before,
    )


def test_a_strangers_consent_and_arrival_grant_nothing():
    r = Railway(paper="B")
    r.a.phone("request", 2001)
    r.a.hear("consent", 2001, surname="Чужой", irregular="чужой голос")
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001)
    r.a.send_off(2001)
    r.a.hear("arrived", 2001, surname="Чужой", irregular="чужой голос")
    assert r.line() == ("occupied", "2001")


def test_an_irregular_departed_telephonogram_occupies_the_line():
    r = Railway(paper="B")
    r.a.agree(2001)
    r.a.permit(50, 2001)
    r.a.hear("departed", 2002, irregular="без согласия")
    with refused("line_occupied", "5/6", 2002):
        r.a.depart(2001)


def test_an_operators_irregular_departure_stays_flagged_once_signed():
    r = Railway(paper="B")
    r.a.by(OPERATOR).do(c.TakeDuty)
    r.a.step(c.SignTelephonogram, r.a.by(OPERATOR).hear("departed", 2002, irregular="без согласия"))
    assert (r.one(e.TelephonogramSent).telephonogram.irregular, r.line()) == (
        "без согласия",
        ("occupied", "2002"),
    )


def test_a_whole_passage_from_paper_goes_in_behind_a_live_train():
    r = Railway()
    r.a.send_off(2003)
    with refused("time_out_of_order", "ours"):
        r.at("08:10").a.send("request", 2001)
    with r.at("09:00").from_paper("08:10"):
        assert r.a.send_off(2001).late
        assert r.at("08:30").b.take_in(2001) == "Поезд № 2001 прибыл в 08 ч 30 минут"
    assert r.line() == ("occupied", "2003")


def test_history_is_checked_against_its_own_passage():
    r = Railway()
    with r.from_paper("08:10"):
        with refused("no_request", "5/20"):
            r.b.send("consent", 2001)
        with refused("no_consent", "5/2"):
            r.a.permit(50, 2001)
        with refused("no_permit", "5/2"):
            r.a.depart(2001)
        with refused("not_on_line", "G/48"):
            r.b.arrive(2001)


def test_history_grants_nothing():
    r = Railway()
    with r.from_paper("08:10"):
        r.a.agree(2001)
        r.a.permit(50, 2001)
    assert r.line() == FREE
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001)
    with refused("no_permit", "5/2"):
        r.a.depart(2001)


def test_a_late_consent_to_a_live_request_grants_nothing():
    r = Railway().at("08:10")
    r.a.phone("request", 2001)
    with r.at("09:00").from_paper("08:20"):
        r.b.phone("consent", 2001)
    with refused("no_consent", "5/2"):
        r.a.permit(50, 2001)
    r.b.phone("consent", 2001)
    assert r.a.permit(50, 2001).late is False


def test_history_does_not_free_a_later_run_of_the_same_number():
    r = Railway("semi_automatic_block")
    r.a.depart(2001)
    with r.from_paper("08:10"):
        with refused("not_on_line", "G/48"):
            r.b.arrive(2001)
        r.a.depart(2001)
        assert r.line() == ("occupied", "2001", "2001")
        r.at("08:30").b.arrive(2001)
    assert [each.departed_at for each in r.world.section("AB").line(1).holders] == [time("09:00")]


def test_a_late_order_is_written_down_and_permits_nothing():
    r = Railway("automatic_block")
    r.order("close", section="BC")
    with r.from_paper("08:10"):
        r.order("telephone_working")
        assert [note[0] for note in r.book_notes()] == ["A", "B"]
        r.order("close")
        r.order("open", section="BC")
        r.a.outage()
    assert (r.workings(), r.summary().closed, r.summary(1, "BC").closed) == (
        ["automatic_block"],
        True,
        True,
    )


def test_an_arrival_is_written_with_the_time_that_the_neighbour_says():
    r = Railway(paper="B")
    r.a.send_off(2001)
    r.at("09:15").a.report("arrival", 2001)
    heard = r.at("09:20").a.hear("arrived", 2001, time=time("09:16"))
    assert (heard.text, r.line()) == ("Поезд № 2001 прибыл в 09 ч 16 минут", FREE)


STRANGER = {"surname": "Чужой", "irregular": "чужой голос"}


def test_a_strangers_word_that_the_expected_train_left_occupies_the_line_once():
    r = Railway(paper="B")
    r.a.hear("request", "2002Т")
    r.a.phone("consent", 2002)
    for _ in range(2):
        heard = r.a.hear("departed", "2002Д", **STRANGER)
        assert (heard.train, r.line()) == ("2002ТД", ("occupied", "2002ТД"))


@pytest.mark.parametrize(("left_at", "runs"), [(time("09:05"), 1), (time("09:15"), 2), (None, 2)])
def test_a_departure_heard_after_the_arrival_is_a_new_run_unless_timed_before_it(left_at, runs):
    r = Railway(paper="B", tracks=2)
    r.a.hear("departed", 2002)
    r.at("09:15").a.arrive(2002)
    r.at("09:30").a.hear("departed", 2002, time=left_at, **STRANGER)
    assert r.line(2) == ("occupied", *["2002"] * runs)


@pytest.mark.parametrize(
    ("kind", "train", "track", "text"),
    [
        ("request", 2002, 1, "Могу ли отправить поезд № 2002"),
        ("consent", 2001, 2, "Ожидаю поезд № 2001"),
        ("arrived", 2001, 2, "Поезд № 2001 прибыл в 09 ч 00 минут"),
    ],
)
def test_an_irregular_telephonogram_names_the_wrong_line(kind, train, track, text):
    r = Railway(paper="B", tracks=2)
    heard = r.a.hear(kind, train, track=track, **STRANGER)
    assert heard.text == f"{text} по {'I' * track} неправильному пути"


def test_an_irregular_passing_is_written_with_its_request_and_asks_for_nothing():
    r = Railway(paper="B")
    r.a.send_off(2001)
    heard = r.a.hear("passed", 2001, then_request="2002", **STRANGER)
    assert (heard.text, heard.counts_as, heard.then_request) == (
        "Поезд № 2001 проследовал в 09 ч 00 минут. Могу ли отправить поезд № 2002",
        "arrived",
        "",
    )
    assert r.line() == ("occupied", "2001")


def test_an_irregular_request_names_the_siding():
    r = Railway(paper="B", siding=True)
    heard = r.a.hear("request", 3402, to_post="P", party="B", **STRANGER)
    assert heard.text == "Могу ли отправить поезд № 3402 на пост 107 км"
