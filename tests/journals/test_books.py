"""Telephonogram books and shifts, through the API."""

from journals.rules.clock import day_bounds
from journals.telephonograms import queries
from tests.journals.helpers import DAY, at, fails, iso, of_day, pick


def test_between_single_lines_one_book_has_a_section_a_side(line):
    w = line()
    w.agree(2001)
    w.b_ahead.send("request", 2001)
    book = of_day(w.b, "telephonograms")
    assert pick(book, "direction", "number", "page", "status") == [
        ("in", 1, "left", "confirmed"),
        ("out", 1, "left", "confirmed"),
        ("out", 1, "right", "sent"),
    ]
    assert len({entry["book"] for entry in book}) == 1
    assert pick(of_day(w.a, "telephonograms"), "direction", "page") == [("out", None), ("in", None)]
    assert pick(w.b.all(f"telephonograms?section={w.bc}&date={DAY}"), "address") == [
        ("Мытищи из Пушкино",)
    ]


def test_a_wrong_line_train_is_on_the_page_of_its_track(line):
    w = line(tracks=2)
    w.send_off(2001)
    w.order("wrong_line", train="2003", station=w.code("a"))
    w.agree(2003, track=2)
    assert pick(of_day(w.b, "telephonograms"), "train", "page") == [
        ("2001", "left"),
        ("2003", "right"),
        ("2003", "right"),
    ]


def test_drafts_and_voided_telephonograms_never_reach_the_neighbour(line):
    w = line()
    operator = w.at_a("operator")
    operator.post("shifts")
    wrong, right = (operator.send("request", train)["id"] for train in (2003, 2001))
    operator.post(f"telephonograms/{wrong}/void")
    assert of_day(w.b, "telephonograms") == []
    with fails(404):
        w.b.post(f"telephonograms/{right}/read-back")
    w.a.confirm(at(w, "09:02").a.post(f"telephonograms/{right}/sign"))
    assert pick(of_day(w.a, "telephonograms"), "status", "number") == [
        ("void", None),
        ("confirmed", 1),
    ]
    assert pick(
        of_day(w.b, "telephonograms"), "written_by", "signed_by", "received_by", "confirmed_at"
    ) == [("Оператор Орлова А. П.", "ДСП Иванова А. П.", "ДСП Петров А. П.", iso("09:02"))]


def test_the_officer_countersigns_what_the_operator_read_back(line):
    w = line()
    operator = w.at_a("operator")
    operator.post("shifts")
    path = f"telephonograms/{w.b.send('request', 2002)['id']}"
    operator.post(f"{path}/read-back")
    assert pick([w.a.post(f"{path}/sign")], "status", "received_by", "countersigned_by") == [
        ("read_back", "Оператор Орлова А. П.", "ДСП Иванова А. П.")
    ]


def test_history_takes_its_place_in_the_book_and_numbers_restart_at_midnight(line):
    w = line(paper="b")
    w.a.phone("request", 2003)
    at(w, "08:30").a.hear(44, "request", 2002, late=True)
    at(w, "00:00", 1).a.phone("request", 2005)
    assert pick(of_day(w.a, "telephonograms"), "number", "train", "late") == [
        (44, "2002", True),
        (1, "2003", False),
    ]
    assert pick(of_day(w.a, "telephonograms", 1), "number", "train") == [(1, "2005")]


def test_a_handover_is_on_record_with_its_counters(line):
    w = line()
    operator, relief = w.at_a("operator"), w.at_a("relief")
    operator.post("shifts")
    at(w, "12:00").at_a("operator").post("shifts/leave")
    at(w, "19:55").a.post(
        "shifts/hand-over", to=w.username("relief"), counters={"ПС": 12}, inventory="башмаки"
    )
    at(w, "20:00")
    relief.post("shifts")
    assert pick(of_day(relief, "shifts"), "name", "ended_at", "handed_to", "counters") == [
        ("Иванова А. П.", iso("20:00"), "Кузнецов А. П.", {"ПС": 12}),
        ("Орлова А. П.", iso("12:00"), "", {}),
        ("Кузнецов А. П.", None, "", {}),
    ]
    assert pick(of_day(relief, "shifts", 1), "name") == [("Кузнецов А. П.",)]
    assert of_day(relief, "book-notes")[-1]["text"] == of_day(relief, "notes")[-1]["text"]
    assert (
        of_day(w.b, "book-notes")[-1]["text"]
        == "По станции Софрино вступил на дежурство ДСП Кузнецов А. П."
    )


def test_a_handover_stands_once_across_a_two_section_book(line):
    w = line()
    (book,) = queries.books(w.code("b"))
    entries = queries.book_entries(w.code("b"), book, *day_bounds(DAY))
    assert [(entry.kind, entry.page) for entry in entries] == [
        ("neighbour_shift", "left"),
        ("handover", None),
        ("neighbour_shift", "right"),
    ]


def test_a_total_failure_and_its_notices_are_in_both_books(line):
    w = line("automatic_block")
    w.a.post("outages", section=w.ab)
    w.a.post("inspections", section=w.ab, method="пешком", inspected_by="Лосев")
    w.a.post("permits", form="DU-55", section=w.ab)
    w.b.post("notices", section=w.ab, kind="send_yours")
    w.b.permit("DU-56", 2002, then="expect_train")
    w.b.move("departure", 2002)
    at(w, "09:15").a.move("arrival", 2002)
    for desk in (w.a, w.b):
        assert pick(of_day(desk, "book-notes"), "kind") == [("working",), ("notice",), ("notice",)]
    assert pick(of_day(w.a, "permits") + of_day(w.b, "permits"), "form", "status") == [
        ("DU-55", "used"),
        ("DU-56", "used"),
        ("DU-55", "used"),
    ]
