"""Announced calls, and what the train journal says of ways and lateness."""

from journals.ledger.models import Entry
from tests.journals.helpers import at, fails, iso, of_day, pick


def announce(w, train, station="a", **call):
    path = f"/stations/{w.code(station)}/expected-trains"
    return w.person("integration").post(path, **w.timed({"train": train, **call}))


def planned(w, day=0):
    calls = of_day(w.a, "expected-trains", day)
    return [(x["train"], (x["arrives_at"] or x["departs_at"])[11:16]) for x in calls]


def test_letters_and_runs_keep_calls_apart(line):
    w = line()
    announce(w, "451Щ", departs_at=iso("18:00"))
    announce(w, "451Ф", arrives_at=iso("12:00"))
    announce(w, "2001", departs_at=iso("10:00"))
    announce(w, "2001ВМ", departs_at=iso("10:30"))
    announce(w, "6001", run="morning", departs_at=iso("07:00"))
    announce(w, "6001", run="evening", departs_at=iso("19:00"))
    assert planned(w) == [
        ("6001", "07:00"),
        ("2001ВМ", "10:30"),
        ("451Ф", "12:00"),
        ("451Щ", "18:00"),
        ("6001", "19:00"),
    ]


def test_a_call_put_off_past_midnight_moves_and_spares_the_next_days(line):
    w = line()
    for train, first, second in (("2101", {"run": "1"}, {"run": "2"}), ("2103", {}, {})):
        announce(w, train, departs_at=iso("23:50"), **first)
        announce(w, train, departs_at=iso("00:20", 1), **first)
        assert planned(w) == []
        if second:
            announce(w, train, departs_at=iso("23:50", 1), **second)
    assert planned(w, 1) == [("2101", "00:20"), ("2103", "00:20"), ("2101", "23:50")]


def test_a_withdrawal_needs_no_time_and_a_repeat_adds_nothing(line):
    w = line()
    announce(w, "2001", departs_at=iso("10:00"), wagons=57)
    announce(w, "2001", departs_at=iso("10:00", 1))
    entries = Entry.objects.count()
    assert announce(w, "2001", departs_at=iso("10:00"), wagons=57)["wagons"] == 57
    assert Entry.objects.count() == entries
    for _ in range(2):
        announce(w, "2001", withdrawn=True)
    assert (planned(w), planned(w, 1)) == ([], [("2001", "10:00")])
    assert Entry.objects.count() == entries + 1
    with fails(400, "invalid"):
        announce(w, "2003")


def test_a_row_says_where_the_train_came_from_and_went_and_how_late(line):
    w = line("automatic_block", tracks=2)
    announce(w, "2001", "b", arrives_at=iso("09:10"), departs_at=iso("09:30"))
    w.a.move("departure", 2001)
    at(w, "09:15").b.move("arrival", 2001)
    told = ("from_station", "to_station", "delay_minutes")
    assert pick(of_day(w.b, "trains"), *told) == [(w.code("a"), "", 5)]
    at(w, "09:28").b_ahead.move("departure", 2001)
    assert pick(of_day(w.b, "trains"), *told) == [(w.code("a"), w.code("c"), -2)]
    assert pick(of_day(w.a, "trains"), *told) == [("", w.code("b"), None)]


def test_a_late_train_is_not_given_the_time_of_its_own_next_call(line):
    w = line("automatic_block", tracks=2)
    for clock in ("09:00", "10:00"):
        announce(w, "6001", run=clock, departs_at=iso(clock))
    for left, came in (("09:55", "10:10"), ("10:50", "11:05")):
        at(w, left).a.move("departure", 6001)
        at(w, came).b.move("arrival", 6001)
        w.b_ahead.move("departure", 6001)
        w.c.move("arrival", 6001)
    assert pick(of_day(w.a, "trains"), "delay_minutes") == [(55,), (50,)]
