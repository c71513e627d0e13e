"""A telephonogram's life, its number and its book (app. 5, cl. 11 to 19)."""

from dataclasses import replace

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.books import book_for, books_of
from journals.rules.decide import not_before_the_record
from journals.rules.lines import Telephonogram
from journals.rules.numbering import counted, daily, next_number
from journals.rules.passages import Kind
from tests.rules.harness import (
    AB,
    BC,
    FREE,
    OFFICERS,
    OPERATOR,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)


def test_a_telephonogram_is_signed_numbered_and_addressed():
    r = Railway()
    sent = r.a.send("request", 2001)
    assert sent == Telephonogram(
        id=sent.id,
        section="AB",
        track=1,
        kind=Kind.REQUEST,
        counts_as=Kind.REQUEST,
        train="2001",
        sender="A",
        receiver="B",
        address="Пушкино из Софрино",
        text="Могу ли отправить поезд № 2001",
        number=1,
        signed_by="ДСП Иванова",
        at=time("09:00"),
        passages=(r.one(e.PassageOpened).passage.id,),
    )


def test_verno_follows_the_read_back():
    r = Railway()
    sent = r.a.send("request", 2001)
    with refused("wrong_status", "5/19"):
        r.a.step(c.ConfirmTelephonogram, sent, received_by="Петров")
    with forbidden():
        r.a.step(c.ReadBack, sent)
    assert r.b.step(c.ReadBack, sent) == [
        e.TelephonogramReadBack(station="B", section="AB", id=sent.id, by=OFFICERS["B"])
    ]
    with refused("wrong_status", "5/19"):
        r.b.step(c.ReadBack, sent)
    with forbidden():
        r.b.step(c.ConfirmTelephonogram, sent)
    assert r.at("09:02").a.step(c.ConfirmTelephonogram, sent) == [
        e.TelephonogramConfirmed(station="A", section="AB", track=1, id=sent.id, at=time("09:02"))
    ]
    with refused("wrong_status", "5/19"):
        r.a.step(c.ConfirmTelephonogram, sent)


def test_numbers_run_by_station_section_and_moscow_day():
    r = Railway().at("23:59:59")
    desks = [(r.b, 2002), (r.b, 2004), (r.b_ahead, 2001), (r.a, 2001)]
    assert [desk.send("request", train).number for desk, train in desks] == [1, 2, 1, 1]
    assert r.at("00:00", day=1).b.send("request", 2006).number == 1
    with r.from_paper("23:00"):
        assert r.b.send("request", 2008).number == 3


def test_numbers_continue_through_repeated_switches_in_a_day():
    r = Railway("automatic_block")
    r.order("telephone_working")
    r.a.phone("request", 2001)
    r.order("restore_working")
    r.order("telephone_working")
    assert r.a.send("request", 2001).number == 2


def test_an_incoming_telephonogram_keeps_the_senders_number():
    r = Railway(paper="B")
    heard = r.a.hear("request", 2002, number=31)
    assert (heard.number, heard.signed_by, heard.address, heard.incoming) == (
        31,
        "ДСП Петров",
        "Софрино из Пушкино",
        True,
    )
    assert r.one(e.TelephonogramConfirmed).received_by == "ДСП Иванова"
    assert r.a.send("consent", 2002).number == 1


def test_a_voided_draft_takes_no_number_and_stays_private():
    r = Railway()
    draft = r.a.send("request", 2001, draft=True)
    assert (draft.number, draft.signed_by, [each.PRIVATE for each in r.last]) == (None, "", [True])
    assert r.a.step(c.VoidTelephonogram, draft) == [
        e.TelephonogramVoided(station="A", section="AB", id=draft.id)
    ]
    with refused("wrong_status", "5/15"):
        r.a.step(c.VoidTelephonogram, draft, was_sent=False)
    with refused("wrong_status", "5/13"):
        r.a.step(c.SignTelephonogram, draft)
    sent = r.a.send("request", 2003)
    assert sent.number == 1
    with refused("already_sent", "5/15"):
        r.a.step(c.VoidTelephonogram, sent)


def test_an_operators_telephonogram_acts_only_once_signed():
    r = Railway()
    operator = r.b.by(OPERATOR)
    operator.do(c.TakeDuty)
    r.a.phone("request", 2001)
    draft = operator.send("consent", 2001)
    assert r.line() == FREE
    with forbidden():
        operator.step(c.SignTelephonogram, draft)
    r.at("09:03").b.step(c.SignTelephonogram, draft)
    assert r.one(e.TelephonogramSent).telephonogram == replace(
        draft, number=1, signed_by="ДСП Петров", at=time("09:03")
    )
    assert (r.line(), r.world.station("B").drafts) == (("reserved", "2001"), ())


def test_a_draft_is_judged_afresh_when_signed():
    r = Railway()
    draft = r.a.send("request", 2001, draft=True)
    r.b.agree(2002)
    with refused("line_reserved", "5/6", 2002):
        r.a.step(c.SignTelephonogram, draft)


def test_the_officer_countersigns_what_an_operator_took():
    r = Railway()
    r.b.by(OPERATOR).do(c.TakeDuty)
    sent = r.a.send("request", 2001)
    r.b.by(OPERATOR).step(c.ReadBack, sent)
    assert r.b.step(c.SignTelephonogram, sent) == [
        e.TelephonogramCountersigned(station="B", section="AB", id=sent.id)
    ]
    with refused("wrong_status", "5/13"):
        r.b.step(c.SignTelephonogram, sent)


def test_an_arrival_heard_by_an_operator_frees_the_line_at_the_signature():
    r = Railway(paper="B")
    r.a.by(OPERATOR).do(c.TakeDuty)
    r.a.send_off(2001)
    draft = r.at("09:20").a.by(OPERATOR).hear("arrived", 2001)
    assert r.line() == ("occupied", "2001")
    r.at("09:25").a.step(c.SignTelephonogram, draft)
    assert r.one(e.TelephonogramSent).telephonogram.text == "Поезд № 2001 прибыл в 09 ч 20 минут"
    assert r.line() == FREE


def test_a_departure_heard_by_an_operator_occupies_the_line_at_once():
    r = Railway(paper="B", tracks=2)
    r.a.by(OPERATOR).do(c.TakeDuty)
    r.a.by(OPERATOR).hear("departed", 2002)
    assert r.line(2) == ("occupied", "2002")


def test_no_more_than_thirty_drafts_wait():
    r = Railway(tracks=2)
    for _ in range(30):
        r.a.permit(50, 2001, draft=True)
    with refused("too_many_drafts", "ours"):
        r.a.permit(50, 2001, draft=True)
    r = Railway()
    for _ in range(30):
        r.a.send("request", 2001, draft=True)
    with refused("too_many_drafts", "ours"):
        r.a.send("request", 2001, draft=True)


@pytest.mark.parametrize("surname", ["Петров", "петров", "ДСП Петров А. П.", "Пётров", "Смирнова"])
def test_a_recorded_surname_is_accepted_however_written(surname):
    r = Railway(paper="B")
    r.a.do(c.RecordNeighbourShift, neighbour="B", duty_officer="Петров", operator="Смирнова")
    assert r.a.hear("request", 2002, surname=surname).number == 7


def test_only_recorded_surnames_send_and_receive():
    r = Railway(paper="B")
    for surname in ("Петрова", "А. П."):
        with refused("surname_mismatch", "5/18"):
            r.a.hear("request", 2002, surname=surname)
    sent = r.a.send("request", 2001)
    with invalid("received_by"):
        r.a.step(c.ConfirmTelephonogram, sent)
    r.a.do(c.RecordNeighbourShift, neighbour="B", duty_officer="Смирнов")
    with refused("surname_mismatch", "5/18"):
        r.a.step(c.ConfirmTelephonogram, sent, received_by="Петров")
    r.a.step(c.ConfirmTelephonogram, sent, received_by="Смирнов")
    assert r.one(e.TelephonogramConfirmed).received_by == "Смирнов"


def test_a_paper_neighbour_with_no_surnames_on_record_is_not_heard():
    r = Railway(paper="B", staffed=False)
    r.a.do(c.TakeDuty)
    with refused("surname_mismatch", "5/18"):
        r.a.hear("request", 2002)


@pytest.mark.parametrize(("tracks", "line"), [(1, "Перегон"), (2, "I главный путь перегона")])
def test_the_dispatcher_speaks_for_an_unstaffed_station(tracks, line):
    r = Railway(unstaffed="B", tracks=tracks)
    if tracks == 2:
        r.order("close", track=2)
    r.a.phone("request", 2001)
    heard = r.a.hear("consent", 2001, surname="Волков")
    assert (heard.text, heard.signed_by) == (
        f"{line} {AB} от поездов свободен. Разрешаю отправить поезд № 2001",
        "ДНЦ Волков",
    )
    assert r.a.permit(50, 2001).facts.number == 1


def test_nobody_writes_for_an_electronic_neighbour():
    r = Railway()
    with invalid("incoming"):
        r.a.hear("request", 2002)
    with invalid("reported_from"):
        r.a.report("departure", 2002)


def test_entries_keep_their_order_to_the_minute():
    r = Railway().at("09:10:40")
    sent, draft = r.a.send("request", 2001), r.a.send("request", 2003, draft=True)
    r.at("09:09:59")
    with refused("time_out_of_order", "ours"):
        r.b.send("request", 2002)
    with refused("time_out_of_order", "5/19"):
        r.b.step(c.ReadBack, sent)
    with refused("time_out_of_order", "5/19"):
        r.a.step(c.SignTelephonogram, draft)
    assert not_before_the_record(r.world, r.now) == time("09:10:40")
    assert r.at("09:10").b.send("request", 2002).number == 1


def test_a_report_cannot_be_dated_before_its_movement():
    r = Railway(tracks=2)
    r.a.permit(50, 2001)
    r.at("09:10").a.depart(2001)
    with refused("time_out_of_order", "G/48"):
        r.at("09:05").a.send("departed", 2001)


def test_the_time_in_the_text_is_at_most_a_minute_ahead():
    r = Railway(paper="B", tracks=2)
    with invalid("time"):
        r.a.hear("departed", 2002, time=time("09:01:01"))
    assert (
        r.a.hear("departed", 2002, time=time("09:01")).text
        == "Поезд № 2002 отправился в 09 ч 01 минут"
    )


@pytest.mark.parametrize(
    ("field", "value"), [("track", 2), ("party", "C"), ("party", "A"), ("to_post", "P")]
)
def test_a_telephonogram_names_only_what_the_section_has(field, value):
    with invalid(field):
        Railway().a.send("request", 2001, **{field: value})


@pytest.mark.parametrize("section", ["BC", "XY"])
def test_a_station_writes_only_about_its_own_sections(section):
    with invalid("section"):
        replace(Railway().a, section=section).send("request", 2001)


def books(r, station):
    return books_of(
        station, [s.layout for s in r.world.sections(r.world.station(station).setup.sections)]
    )


def test_single_lines_share_one_book_and_a_terminus_has_no_sides():
    r = Railway()
    (book,), (terminus,) = books(r, "B"), books(r, "A")
    assert (book.title, book.headings, book.page("AB", 1), book.page("BC", 1)) == (
        f"{AB}, {BC}",
        (AB, BC),
        "left",
        "right",
    )
    assert (terminus.headings, terminus.page("AB", 1)) == ((AB,), None)


@pytest.mark.parametrize(
    ("tracks", "headings"),
    [
        (2, ("I путь", "II путь")),
        (3, ("I и III пути", "II путь")),
        (4, ("I и III пути", "II и IV пути")),
    ],
)
def test_on_a_double_line_the_page_follows_the_track(tracks, headings):
    behind, ahead = own = books(Railway(tracks=tracks), "B")
    assert (book_for(own, "AB"), book_for(own, "BC"), behind.headings) == (behind, ahead, headings)
    assert [behind.page("AB", n) for n in (1, 2, 3, 4, None)] == [
        "left",
        "right",
        "left",
        "right",
        None,
    ]


def test_a_junction_has_a_book_for_each_section():
    layout = Railway().world.section("BC").layout
    assert [book.id for book in books_of("B", [replace(layout, code=code) for code in "ZXY"])] == [
        "B.X",
        "B.Y",
        "B.Z",
    ]


def test_an_entry_about_a_section_beyond_the_post_goes_into_the_book_that_faces_it():
    r = Railway(tracks=2, post="B")
    facing = r.world.section("AB").layout
    elsewhere = replace(facing, code="AA", stretch=())
    assert book_for(books_of("A", [elsewhere, facing]), "BC").sections == (facing,)


def test_a_number_entered_from_paper_does_not_set_the_count_back():
    key = daily(time("09:00"), "A")
    assert next_number(counted(counted({}, key, 5), key, 2), key) == 6
