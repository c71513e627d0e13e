"""Sending a notebook: both books come out as on paper, whichever station sends first."""

from datetime import timedelta

import pytest

from journals.ledger.models import Entry, LineChange
from journals.operations.audit import verify
from tests.support.api import Failed

either_first = pytest.mark.parametrize("order", ["ab", "ba"])


def state(line, track=1, section=""):
    shown = line.line(track, section)
    return shown["state"], shown["trains"]


def refusal(do, *args, **more):
    with pytest.raises(Failed) as failed:
        do(*args, **more)
    return failed.value.code


def minutes(paper, key):
    times = ("departed_neighbour_at", "arrived_at", "departed_at", "arrived_neighbour_at")
    rows = paper.listed(key, "trains")
    assert not any(row["irregular"] for row in rows)
    return [(r["train"], r["station_track"], *(r[t] and r[t][11:16] for t in times)) for r in rows]


@either_first
def test_two_notebooks_become_one_record(committed_outage, order):
    line, paper = committed_outage()
    line.agree(2001)
    line.send_off(2001)
    before = paper.book("a"), paper.book("b")
    paper.numbers.update({("a", "b"): 2, ("b", "a"): 1, ("a", "DU-50"): 1})
    paper.take_in("a", "b", 2001)
    paper.run("b", "a", 2002)
    paper.agree("a", "b", 2003)
    paper.send_off("a", "b", 2003)
    changes = LineChange.objects.count()

    assert paper.outcomes(order[0]).keys() == {"entered"}
    assert paper.outcomes(order[1]).keys() == {"entered", "merged"}
    entries = Entry.objects.count()
    assert paper.outcomes(order[0]).keys() == {"repeated"}
    retyped = [row | {"id": f"again {row['id']}"} for row in paper.rows[order[1]]]
    assert Entry.objects.count() == entries
    assert paper.outcomes(order[1], rows=retyped).keys() == {"merged"}

    assert {each.state for each in LineChange.objects.order_by("position")[changes:]} == {"unknown"}
    assert paper.book("a") == before[0] + paper.on_paper("a")
    assert paper.book("b") == before[1] + paper.on_paper("b")
    last = paper.listed("b", "telephonograms")[-1]
    assert (last["signed_by"], last["received_by"]) == ("ДСП Иванова", "ДСП Петров")
    assert (last["status"], last["text"]) == (
        "confirmed",
        "Поезд № 2003 отправился в 08 ч 31 минут",
    )
    assert minutes(paper, "a") == [
        ("2001", "3", None, None, "08:00", "08:10"),
        ("2002", "3", "08:15", "08:26", None, None),
        ("2003", "3", None, None, "08:31", None),
    ]
    assert minutes(paper, "b") == [
        ("2001", "3", "08:00", "08:10", None, None),
        ("2002", "3", None, None, "08:15", "08:26"),
    ]
    blanks = [(p["number"], p["status"]) for key in "ab" for p in paper.listed(key, "permits")]
    assert blanks == [(1, "used"), (2, "used"), (1, "used")]

    paper.confirm("2003")
    assert state(line) == ("occupied", ["2003"])
    assert line.take_in(2003)["number"] == paper.numbers["b", "a"] + 1
    assert state(line) == ("free", [])
    assert verify().problems == ()


def test_a_dry_run_tells_of_each_row_and_a_bad_row_stops_them_all(outage):
    line, paper = outage()
    paper.run("a", "b", 2001)
    entries = Entry.objects.count()
    told = paper.send("a", "?dry_run=true")["entry"]["rows"]
    assert [each["text"] for each in told[:2]] == [
        "Могу ли отправить поезд № 2001",
        "Ожидаю поезд № 2001",
    ]
    paper.move("a", "b", "departure", 2005)
    paper.write("a", "permit", form="DU-50", section=line.ab, train="2007", station_track="3")
    paper.write("a", "telephonogram", section=line.ab, kind="request", train="2009", number=1)
    paper.write(
        "a", "movement", event="departure", train="1", station_track="3", to_section=line.bc
    )
    paper.write("a", "semaphore")
    problem = paper.send("a")
    assert problem["code"] == "rows_refused"
    assert [(x["code"], x["field"], x["may_give_reason"]) for x in problem["rows"][6:]] == [
        ("no_permit", "", True),
        ("invalid", "number", False),
        ("number_taken", "", True),
        ("invalid", "section", False),
        ("invalid", "type", False),
    ]
    assert (Entry.objects.count(), paper.book("a"), state(line)) == (entries, [], ("free", []))

    del paper.rows["a"][7:]
    paper.rows["a"][6]["irregular"] = "бланк потерян"
    assert paper.outcomes("a") == {"entered": 7}
    assert state(line) == ("unknown", ["2005"])
    paper.rows["a"][0]["train"] = "2003"
    assert paper.send("a")["rows"][0]["code"] == "row_changed"
    assert paper.send("a", rows=[{"id": "x"}, {"id": "x"}])["code"] == "invalid"


def test_rows_typed_book_by_book_keep_their_numbers_and_signers(outage):
    line, paper = outage()
    paper.numbers.update({("a", "b"): 2, ("a", "DU-50"): 6})
    paper.run("a", "b", 2001)
    rows = [row | {"signed_by": "Кузнецов В. В."} for row in paper.rows["a"]]
    for row in rows[:5]:
        row["at"] = rows[3]["at"]
    report = paper.send("a", rows=sorted(rows, key=lambda row: row["type"]))
    day = f"{paper.now:%d.%m}"
    assert report["gaps"] == [
        f"Софрино — Пушкино, {day}: нет исходящих телефонограмм № 1, 2",
        f"{day}: нет бланков ДУ-50 № 1, 2, 3, 4, 5, 6",
    ]
    [blank], call = paper.listed("a", "permits"), paper.listed("a", "telephonograms")[0]
    assert (blank["number"], blank["signed_by"], blank["status"]) == (7, "Кузнецов В. В.", "used")
    assert (call["number"], call["signed_by"]) == (3, "ДСП Кузнецов В. В.")
    paper.confirm()
    line.agree(2003)
    assert line.a.permit("DU-50", 2003)["number"] == 8


@either_first
def test_under_a_block_an_arrival_finds_its_departure(outage, order):
    line, paper = outage(signalling="automatic_block")
    paper.move("a", "b", "departure", 2001)
    paper.move("a", "b", "departure", 2003)
    paper.move("b", "c", "pass", 2001, from_section=line.ab)
    paper.outcomes(order[0])
    assert state(line)[0] == "unknown"
    paper.outcomes(order[1])
    paper.confirm("2003")
    assert minutes(paper, "b") == [("2001", "3", "08:01", "08:12", "08:12", None)]
    assert state(line, section=line.bc) == ("unknown", ["2001"])

    [row] = paper.listed("b", "trains")
    line.b.post(f"movements/{row['departure']}/take-back", reason="не проходил")
    line.c.post(f"movements/{row['departure']}/confirm-take-back")
    line.b.post(f"movements/{row['arrival']}/take-back", reason="не прибывал")
    assert state(line) == ("occupied", ["2001", "2003"])


@pytest.mark.parametrize("order", ["acb", "cba"])
def test_three_notebooks_take_a_train_past_a_block_post(outage, order):
    line, paper = outage(station={"b": {"kind": "block_post"}})
    paper.agree("a", "b", 2001)
    paper.send_off("a", "b", 2001)
    paper.agree("b", "c", 2001)
    paper.blank("b", "c", 2001, station_track=None)
    passing = paper.move("b", "c", "pass", 2001, from_section=line.ab)
    passing["station_track"] = None
    for key in "ac":
        paper.call("b", key, "passed", 2001)[1]["time"] = passing["at"]
    paper.take_in("b", "c", 2001)
    for key in order:
        assert "disputed" not in paper.outcomes(key)
        assert state(line)[0] == state(line, section=line.bc)[0] == "unknown"
    assert state(line)[1] == state(line, section=line.bc)[1] == []


def test_rows_that_are_still_to_come_leave_no_line_free(outage):
    line, paper = outage()
    paper.send("b", more=True)
    assert state(line) == state(line, section=line.bc) == ("unknown", [])
    assert refusal(line.a.send, "request", 2001) == "state_unknown"


@either_first
def test_a_consent_on_paper_holds_the_line_and_grants_nothing(outage, order):
    line, paper = outage()
    paper.agree("a", "b", 2001)
    paper.blank("a", "b", 2001, annulled=True)
    for key in order:
        paper.outcomes(key)
    paper.confirm("2001")
    assert state(line) == ("reserved", ["2001"])
    assert refusal(line.b.send, "request", 2002) == "line_reserved"
    assert refusal(line.a.permit, "DU-50", 2001) == "no_consent"
    line.b.phone("consent", 2001)
    assert line.send_off(2001)["number"] == 2


def test_a_train_leaves_on_the_blank_that_it_was_handed_on_paper(outage):
    line, paper = outage(tracks=2)
    paper.blank("a", "b", 2001)
    paper.outcomes("a")
    paper.confirm("2001")
    assert refusal(line.a.permit, "DU-50", 2003) == "line_reserved"
    assert refusal(line.a.permit, "DU-50", 2001) == "already_issued"
    line.a.move("departure", 2001)
    assert [each["status"] for each in paper.listed("a", "permits")] == ["used"]


def test_a_call_that_was_on_the_wire_is_finished_by_its_copy(outage):
    line, paper = outage()
    line.a.send("request", 2001)
    paper.run("a", "b", 2001)
    assert paper.outcomes("b") == {"merged": 1, "entered": 4}
    paper.outcomes("a")
    assert {each["status"] for each in paper.listed("a", "telephonograms")} == {"confirmed"}
    assert paper.book("a") == paper.on_paper("a")


@either_first
def test_books_that_differ_on_the_train_hold_the_line_until_both_ends_agree(
    committed_outage, order
):
    line, paper = committed_outage()
    paper.run("a", "b", 2001)
    for row in paper.rows["b"]:
        row["train"] = "2007"
    paper.outcomes(order[0])
    assert paper.outcomes(order[1])["disputed"] == 4
    for key in "ab":
        assert paper.book(key) == paper.on_paper(key)
        assert (
            "Расхождение в книгах. Софрино: № 1 в 08:01 «Могу ли отправить поезд № 2001», ДСП "
            "Иванова. Пушкино: № 1 в 08:01 «Могу ли отправить поезд № 2007», ДСП Иванова."
        ) in [each["text"] for each in paper.listed(key, "notes")]
    paper.confirm(*state(line)[1])
    assert refusal(line.b.send, "request", 2002) == "state_unknown"
    for desk in (line.a, line.b):
        assert state(line)[0] == "unknown"
        desk.post("line-agreements", section=line.ab, track=1, reason="прошёл 2001")
    assert state(line) == ("free", [])
    assert verify().problems == ()


@either_first
def test_a_misheard_number_is_shown_to_both_and_leaves_no_gap(outage, order):
    line, paper = outage()
    paper.run("a", "b", 2001)
    paper.rows["a"][-1]["incoming"]["number"] = 12
    paper.outcomes(order[0])
    [told] = [row for row in paper.send(order[1])["rows"] if row["outcome"] == "disputed"]
    assert "Софрино: № 12" in told["detail"] and "Пушкино: № 2" in told["detail"]
    assert [paper.book(key) for key in "ab"] == [paper.on_paper(key) for key in "ab"]
    paper.confirm()
    assert line.b.send("request", 2002)["number"] == 3


def test_a_closure_and_a_warning_that_both_wrote_act_once_and_keep_their_numbers(outage):
    line, paper = outage()
    heard = {"number": 14, "signed_by": "Волков"}
    slow = {"km_from": 101, "km_to": 102, "speed": 15, "starts_at": paper.tick(), "number": 3}
    for key in "ab":
        paper.write(key, "order", kind="close", section=line.ab, incoming=heard)
        paper.write(key, "warning", section=line.ab, **slow)
        paper.write(key, "note", text="Связи с сервером нет")
    assert paper.outcomes("b") == {"entered": 3}
    assert paper.outcomes("a") == {"merged": 2, "entered": 1}
    assert line.line()["closed"]
    assert [each["number"] for each in paper.listed("a", "orders")] == [14]
    assert line.issue("free_text", text="Проверка")["number"] == 15


def test_the_two_copies_of_a_call_may_lie_across_midnight(outage):
    _, paper = outage()
    paper.now -= timedelta(hours=8, minutes=2)
    paper.call("a", "b", "request", 2001)[1]["at"] = paper.tick()
    paper.outcomes("a")
    assert paper.outcomes("b") == {"merged": 1}
