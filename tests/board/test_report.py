"""The shift and day report, and the reasons for delay that it lists."""

from io import BytesIO

import openpyxl
import pytest

from journals.board.report import figures, files
from tests.board.pages import MIDNIGHT, at, client_of, run_through, text_of
from tests.support.api import Failed
from tests.support.pdf import pdf_pages, pdf_text

DAY = f"date={MIDNIGHT.date()}"
REASON = '=Отказ <b>светофора</b> "Н"'


def plan(line, train, **minutes):
    for key, minute in minutes.items():
        side = "departs_at" if key == "a" else "arrives_at"
        body = line.timed({"train": train, side: at(minute).isoformat()})
        line.person("dispatcher").post(f"/stations/{line.code(key)}/expected-trains", **body)


def explain(desk, movement, reason):
    return desk.post(f"movements/{movement['id']}/explain-delay", reason=reason)


def report(line, query=""):
    return line.person("inspector").get(f"/report?{DAY}{query}")


@pytest.fixture
def line(railway):
    return railway(now=at(-300), signalling="automatic_block", tracks=2)


@pytest.fixture
def day(line):
    """6001 is 5 minutes late; 6003 is 12 and ends 8 late; 101 makes up 20; 2001 has no plan."""
    plan(line, "6001", a=60, c=90)
    plan(line, "6003", a=540, b=555, c=570)
    plan(line, "101", a=1240, c=1290)
    run_through(line, "2001", -20, -5, 4, 19)
    run_through(line, "6001", 60, 75, 76, 95)
    late = run_through(line, "6003", 540, 567, 568, 578)[1]
    line.now = at(600)
    explain(line.b, late, REASON)
    run_through(line, "101", 1260, 1275, 1276, 1290)
    return line


def test_a_train_is_counted_once_and_judged_by_its_last_planned_time(day):
    found = report(day)
    counts = {each["category"]: each["trains"] for each in found["categories"]}
    assert counts == {"passenger": 1, "freight": 1, "suburban": 2}
    assert found["total"]["punctuality"] == {
        "planned": 3,
        "on_time": 2,
        "late": 1,
        "on_time_percent": 66.7,
        "minutes_late": 8,
    }
    stations = {x["name"]: (x["arrived"], x["departed"]) for x in found["stations"]}
    assert stations == {"Софрино": (0, 3), "Пушкино": (3, 4), "Мытищи": (4, 0)}
    assert [
        (x["train"], x["first"]["station_name"], x["most_minutes"], x["last_minutes"])
        for x in found["delays"]
    ] == [("6003", "Пушкино", 12, 8), ("101", "Софрино", 20, 0)]
    assert [[each["reason"] for each in x["reasons"]] for x in found["delays"]] == [[REASON], []]
    assert report(day, "&tolerance=0")["total"]["punctuality"]["late"] == 2
    assert [x["train"] for x in report(day, "&shift=day")["delays"]] == ["6003"]
    assert [x["train"] for x in report(day, "&shift=night")["delays"]] == ["101"]
    assert report(day, f"&station={day.code('a')}")["total"]["trains"] == 3


def test_the_page_and_both_files_hold_the_same_report_with_a_reason_as_text(day, monkeypatch):
    monkeypatch.setattr(files, "ROWS_A_PIECE", 8)  # the two delays fall into different pieces
    page = client_of(day, "dispatcher").get(f"/report?date={MIDNIGHT:%d.%m.%Y}")
    pdf = day.person("inspector").get(f"/report/pdf?{DAY}")
    for text in (text_of(page), " ".join(pdf_text(pdf).split())):
        assert "всего 4 4 0 3 2 1 66,7 8" in text
        assert text.count("<b>светофора</b>") == text.count("не указана") == 1
    assert "Лист 2" in " ".join(pdf_text(pdf, len(pdf_pages(pdf))).split())
    book = openpyxl.load_workbook(BytesIO(day.person("inspector").get(f"/report/xlsx?{DAY}")))
    *_, total = book["Поезда по категориям"].values
    assert total == ("всего", 4, 4, 0, 3, 2, 1, 66.7, 8)
    _, late, _ = book["Опоздания и их причины"].values
    assert late[4:-1] == (at(567).replace(tzinfo=None), 12, 12, 8)
    assert late[-1] == f"Пушкино: {REASON} (ДСП Петров А. П.)"


def test_a_number_that_runs_again_is_another_train_and_a_take_back_is_none(line):
    run_through(line, "6001", 10, 25)
    line.b_ahead.move("departure", "6001", at=at(400).isoformat())
    line.c.move("arrival", "6001", at=at(415).isoformat())
    run_through(line, "6001", 420, 435)
    line.now = at(500)
    slip = line.c.move("departure", "6002")
    line.c.post(f"movements/{slip['id']}/take-back", reason="Описка")
    line.b.post(f"movements/{slip['id']}/confirm-take-back")
    assert report(line)["total"]["trains"] == 2
    with pytest.raises(Failed, match="wrong_status"):
        explain(line.c, slip, "Снег")


def test_closures_and_telephone_working_are_cut_to_the_period_and_tracks_count_once(line):
    for minute, kind, track in (
        (-60, "telephone_working", {}),
        (30, "restore_working", {}),
        (470, "close", {"track": 1}),
        (490, "close", {"track": 2}),
        (500, "open", {"track": 1}),
        (520, "open", {"track": 2}),
    ):
        line.now = at(minute)
        line.order(kind, **track)
    found = report(line)
    assert found["minutes_under"] == {"closed": 50, "telephone": 30, "failure": 0, "no_link": 0}
    assert [(x["minutes"], x["began_earlier"]) for x in found["spells"]] == (
        2 * [(30, True)] + 2 * [(30, False)]
    )
    assert report(line, "&shift=day")["minutes_under"]["closed"] == 40


def test_two_shifts_share_no_train(line):
    line.now = at(100)
    run_through(line, "6001", 100, 115)
    line.a.post("shifts/hand-over", to=line.username("relief"))
    line.at_a("relief").post("shifts")
    shifts = [each["id"] for each in line.a.all(f"shifts?{DAY}")]
    where = f"&station={line.code('a')}&shift="
    assert [report(line, where + each)["total"]["trains"] for each in shifts] == [0, 1]
    with pytest.raises(Failed, match="такой смены"):
        report(line, where + "S1")


def test_a_half_of_a_tenth_of_a_per_cent_goes_up():
    shares = [(39, 48), (1, 16), (1, 3), (0, 5), (5, 5)]
    assert [figures._percent(*each) for each in shares] == [81.3, 6.3, 33.3, 0, 100]
