"""The desk's list of next trains."""

from journals.desk.cards import cards
from journals.desk.coming import coming
from journals.desk.situation import at_station
from journals.network.authors import Author
from journals.network.models import User
from tests.journals.helpers import at, iso, moment

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}


def planned(railway, *calls):
    """Each call is a station, a train and its one or two times."""
    w = railway(now=moment("08:00"), station=TRACKS, signalling="automatic_block", tracks=2)
    for station, train, arrives, departs in calls:
        times = {"arrives_at": arrives and iso(arrives), "departs_at": departs and iso(departs)}
        call = {"train": train, "run": f"{train} {arrives}", "wagons": 40} | times
        path = f"/stations/{w.code(station)}/expected-trains"
        w.person("integration").post(path, **{k: v for k, v in call.items() if v})
    return w


def seen(w, clock, work_out):
    officer = Author.of(User.objects.get(username=w.username("b")))
    return at_station(officer, w.code("b"), work_out, moment(clock))


def listed(w, clock):
    found = seen(w, clock, coming)
    return [(each.train, each.late) for each in (found.row + found.rest if found else [])]


def test_lateness_comes_from_up_the_line_and_grows_while_the_train_stands(railway):
    w = planned(
        railway,
        ("a", "2001", "", "09:00"),
        ("b", "2001", "09:15", "09:20"),
        ("c", "2002", "", "09:10"),
        ("b", "2002", "09:25", "09:25"),
    )
    assert listed(w, "08:50") == [("2001", 0), ("2002", 0)]
    at(w, "09:10").c.move("departure", 2002)
    assert listed(w, "09:16") == [("2002", 0), ("2001", 16)]
    at(w, "09:18").a.move("departure", 2001)
    at(w, "09:25").b_ahead.move("pass", 2002, to_section=w.ab)
    assert listed(w, "09:26") == [("2001", 18)]
    at(w, "09:33").b.move("arrival", 2001)
    assert (listed(w, "09:35"), listed(w, "10:35")) == ([("2001", 15)], [("2001", 75)])
    at(w, "10:36").b_ahead.move("departure", 2001)
    assert listed(w, "10:37") == []


def test_no_train_overtakes_on_the_line_and_one_outside_the_plan_takes_its_place(railway):
    w = planned(railway, ("a", "1", "", "09:05"), ("b", "1", "09:11", "09:11"))
    at(w, "09:00").a.move("departure", 3001)
    at(w, "09:05").a.move("departure", 1)
    assert listed(w, "09:06") == [("3001", 0), ("1", 4)]


def test_an_overdue_train_stays_listed_and_prefilled_but_gives_way(railway):
    w = planned(railway, ("b", "2001", "09:00", "09:00"), ("b", "2003", "15:00", "15:00"))
    assert listed(w, "09:01") == [("2001", 16), ("2003", 0)]
    assert [train for train, _ in listed(w, "14:00")] == ["2003", "2001"]
    assert seen(w, "14:00", lambda now: now.expected("2001")).wagons == 40


def test_a_train_that_is_held_does_not_keep_the_key_from_those_that_run(railway):
    w = planned(railway, ("b", "2001", "09:15", "09:20"), ("b", "2003", "10:15", "10:15"))
    at(w, "09:00").a.move("departure", 2001)
    at(w, "09:15").b.move("arrival", 2001)
    first = seen(w, "09:20", coming).row[0].step
    assert (first.label, first.train, first.doubt) == ("Отправился", "2001", False)
    at(w, "10:00").a.move("departure", 2003)
    assert listed(w, "10:02") == [("2003", 0), ("2001", 42)]


def test_a_departure_long_before_its_time_is_asked_about(railway):
    w = planned(railway, ("b", "2001", "", "09:20"))
    assert [seen(w, clock, coming).row[0].step.doubt for clock in ("09:00", "09:19")] == [
        True,
        False,
    ]


def test_an_express_that_keeps_its_planned_time_is_not_asked_about(railway):
    w = planned(railway, ("a", "1", "", "09:05"), ("b", "1", "09:11", "09:11"))
    at(w, "09:05").a.move("departure", 1)
    steps = [seen(w, clock, coming).row[0].step for clock in ("09:06", "09:11")]
    assert [step.doubt for step in steps] == [True, False]


def test_a_standing_train_is_not_suggested_for_a_line_that_its_plan_does_not_name(railway):
    w = planned(railway)
    for train, way in (("2001", w.bc), ("2003", w.ab)):
        call = {"train": train, "arrives_at": iso("09:15"), "departs_at": iso("09:40")}
        path = f"/stations/{w.code('b')}/expected-trains"
        w.person("integration").post(path, **call, to_section=way)

    def suggested(clock):
        lines = [line for card in seen(w, clock, cards) for line in card.lines]
        return [step.train for line in lines for step in line.steps]

    at(w, "09:00").a.move("departure", 2003)
    at(w, "09:15").b.move("arrival", 2003, station_track="3")
    assert suggested("09:16") == []
    at(w, "09:17").a.move("departure", 2001)
    at(w, "09:30").b.move("arrival", 2001, station_track="1")
    assert suggested("09:31") == ["2001"]
