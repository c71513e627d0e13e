"""The train journal's rows, through the API."""

import pytest

from tests.journals.helpers import at, fails, iso, of_day, pick, trains


def struck(desk):
    return [
        old
        for row in of_day(desk, "trains")
        for old in pick(row["struck"], "column", "old", "reason", "actor")
    ]


def test_a_call_is_one_row_with_the_neighbours_times_filled_in(line):
    w = line("automatic_block")
    w.a.move("departure", 2001)
    at(w, "09:15").b.move("arrival", 2001, index="1234-567-8901", wagons=57, mass=4200)
    at(w, "09:30").b_ahead.move("departure", "2001 вм", wagons=55, note="отцепка")
    at(w, "09:45").c.move("arrival", 2001)
    assert trains(w.a) == [("2001", None, None, "09:00", "09:15", "")]
    assert trains(w.b) == [("2001ВМ", "09:00", "09:15", "09:30", "09:45", "отцепка")]
    assert pick(
        of_day(w.b, "trains"), "index", "wagons", "mass", "station_track", "odd", "arrived_at"
    ) == [("1234-567-8901", 55, 4200, "3", True, iso("09:15"))]


def test_a_paper_neighbours_times_come_from_its_telephonograms(line):
    w = line(paper="b", tracks=2)
    w.send_off(2001)
    at(w, "09:20").a.hear(1, "arrived", 2001, time=iso("09:17"))
    w.a.hear(2, "passed", 2002, time=iso("09:19"))
    at(w, "09:35").a.move("arrival", 2002)
    assert trains(w.a) == [
        ("2001", None, None, "09:00", "09:17", ""),
        ("2002", "09:19", "09:35", None, None, ""),
    ]


def test_a_pass_is_one_row_with_both_marks(line):
    w = line("automatic_block", tracks=2, paper="ac")
    w.b.move("departure", 2001, reported_from=w.code("a"))
    radio = {"kind": "RS", "order_number": 1, "time": iso("09:12"), "signal": "Н"}
    at(w, "09:15").b.move("pass", 2001, to_section=w.bc, arrival_mark=radio, mark={"kind": "PS"})
    at(w, "09:30").b_ahead.move("arrival", 2001, reported_from=w.code("c"))
    assert trains(w.b) == [("2001", "09:00", "09:15", "09:15", "09:30", "РС № 1 09-12 Н; ПС")]


def test_a_return_and_a_bankers_return_go_on_the_departures_row(line):
    w = line("semi_automatic_block")
    w.a.move("departure", 8101, to_km=107)
    at(w, "09:40").a.move("return", 8101, station_track="5")
    w.a.move("departure", 2001, banker_km=105)
    banker = at(w, "09:55").a.move("banker_return", 2001)
    at(w, "10:00").b.move("arrival", 2001)
    w.a.post(f"movements/{banker['id']}/correct", time=iso("09:52"), reason="часы")
    assert trains(w.a) == [
        ("8101", None, "09:40", "09:00", None, "до 107 км и обратно; выдан ключ-жезл; возвратился"),
        (
            "2001",
            None,
            None,
            "09:40",
            "10:00",
            "с толкачом до 105 км; выдан ключ-жезл; толкач возвратился в 09:52",
        ),
    ]
    assert struck(w.a) == [("notes", "толкач возвратился в 09:55", "часы", "ДСП Иванова А. П.")]


def test_a_row_across_midnight_is_on_both_days(line):
    w = at(line("automatic_block"), "23:40")
    w.a.move("departure", 2001)
    at(w, "23:59").b.move("arrival", 2001)
    at(w, "00:00", 1).b_ahead.move("departure", 2001)
    assert trains(w.b) == trains(w.b, 1) == [("2001", "23:40", "23:59", "00:00", None, "")]
    assert trains(w.a, 1) == []


def test_a_number_that_runs_twice_a_day_has_two_rows(line):
    w = line()
    for hour in ("09", "15"):
        at(w, f"{hour}:00").agree(6001)
        w.send_off(6001)
        at(w, f"{hour}:15").take_in(6001)
    assert trains(w.b) == [
        ("6001", "09:00", "09:15", None, None, ""),
        ("6001", "15:00", "15:15", None, None, ""),
    ]


def test_a_renumbered_train_keeps_both_numbers_on_one_row(line):
    w = line("automatic_block")
    w.a.move("departure", 6001)
    at(w, "09:15").b.move("arrival", 6001)
    w.b.post("renumberings", train="6001", new_train="6002")
    at(w, "09:30").b.move("departure", 6002)
    at(w, "09:45").a.move("arrival", 6002)
    assert trains(w.b) == [("6001", "09:00", "09:15", "09:30", "09:45", "далее № 6002")]


def test_each_corrected_value_stays_readable(line):
    w = line("automatic_block")
    path = f"movements/{w.a.move('departure', 2001, wagons=57)['id']}/correct"
    at(w, "09:20").b.move("arrival", 2001)
    w.a.post(path, time=iso("09:02"), reason="часы")
    w.a.post(path, time=iso("09:03"), wagons=58, reason="натурный лист")
    with fails(409, "time_out_of_order"):
        w.a.post(path, time=iso("09:21"), reason="позже прибытия")
    with fails(403):
        w.b.post(path, wagons=1, reason="чужая запись")
    assert sorted(old[:3] for old in struck(w.a)) == [
        ("departed_at", "09:00", "часы"),
        ("departed_at", "09:02", "натурный лист"),
        ("wagons", "57", "натурный лист"),
    ]
    assert trains(w.b) == [("2001", "09:03", "09:20", None, None, "")]
    assert sorted(old[:2] for old in struck(w.b)) == [
        ("departed_neighbour_at", "09:00"),
        ("departed_neighbour_at", "09:02"),
    ]


def test_a_taken_back_departure_is_struck_out_by_whoever_took_it_back(line):
    w = line(tracks=2)
    warrant = w.a.permit("DU-50", 2001, banker="through")
    path = f"movements/{w.a.move('departure', 2001)['id']}/take-back"
    relief = w.at_a("relief")
    relief.post("shifts", irregular="подмена")
    relief.post(path, reason="не ушёл")
    with fails(409, "wrong_status"):
        relief.post(path, reason="ещё раз")
    assert pick(of_day(relief, "trains"), "train", "departed_at", "void") == [("2001", None, True)]
    assert struck(relief) == [
        (*old, "не ушёл", "ДСП Кузнецов А. П.")
        for old in (("departed_at", "09:00"), ("notes", "с толкачом"))
    ]
    assert (pick(of_day(relief, "permits"), "id", "status"), w.line()["state"]) == (
        [(warrant["id"], "issued")],
        "reserved",
    )


def test_a_take_back_with_no_permit_waits_for_the_other_end(line):
    w = line("semi_automatic_block")
    w.a.move("departure", 2001)
    at(w, "09:15").b.move("arrival", 2001)
    path = f"movements/{at(w, '09:20').b_ahead.move('departure', 2001)['id']}"
    w.b.post(f"{path}/take-back", reason="не ушёл")
    assert trains(w.b) == [
        ("2001", "09:00", "09:15", "09:20", None, "отмена записи ждёт подтверждения")
    ]
    with fails(404):
        w.a.post(f"{path}/confirm-take-back")
    w.c.post(f"{path}/confirm-take-back")
    at(w, "09:40").b_ahead.move("departure", 2001)
    assert trains(w.b) == [("2001", "09:00", "09:15", "09:40", None, "")]
    assert struck(w.b) == [("departed_at", "09:20", "не ушёл", "ДСП Петров А. П.")]


def test_a_neighbours_arrival_that_is_taken_back_is_struck_out_on_our_row(line):
    w = line("semi_automatic_block", paper="b")
    w.a.move("departure", 2001)
    came = at(w, "09:15").a.move("arrival", 2001, reported_from=w.code("b"))
    w.a.post(f"movements/{came['id']}/take-back", reason="ослышалась")
    assert (trains(w.a), w.line()["trains"]) == (
        [("2001", None, None, "09:00", None, "")],
        ["2001"],
    )
    assert struck(w.a) == [("arrived_neighbour_at", "09:15", "ослышалась", "ДСП Иванова А. П.")]


def test_taking_back_a_helpers_return_puts_both_trains_on_the_line_again(line):
    w = line("semi_automatic_block")
    w.a.move("departure", 2001)
    w.a.post("help-requests", section=w.ab, train="2001", km=107, picket=5)
    w.order("close")
    w.b.permit(
        "DU-64", 4202, locomotive="ЧМЭ3", to_km=107, picket=5, purpose="помощь", helps="2001"
    )
    w.b.move("departure", 4202)
    back = at(w, "10:00").b.move("return", 4202, clears="2001")
    assert (trains(w.b)[1], w.line()["state"]) == (
        ("2001", "09:00", "10:00", None, None, "выведен с перегона поездом № 4202"),
        "free",
    )
    w.b.post(f"movements/{back['id']}/take-back", reason="рано")
    assert sorted(w.line()["trains"]) == ["2001", "4202"]
    at(w, "10:10").b.move("return", 4202, clears="2001")
    assert w.line()["state"] == "free"


def test_irregular_and_late_rows_are_flagged_and_stand_in_time_order(line):
    w = line("semi_automatic_block")
    w.b.move("arrival", 2003, irregular="не ждали")
    at(w, "08:10").a.move("departure", 2001, late=True)
    at(w, "08:25").b.move("arrival", 2001, late=True)
    assert pick(of_day(w.b, "trains"), "train", "irregular", "entered_late", "notes") == [
        ("2001", False, True, ""),
        ("2003", True, True, "с нарушением: не ждали"),
    ]


def test_remarks_delays_and_inspections_run_across_the_page(line):
    w = line("electric_staff")
    w.a.post("notes", text="Стрелка 5 осмотрена")
    w.b.post("delays", section=w.ab, train="2002")
    w.at_a("inspector").post("notes", text="Замечаний нет")
    assert pick(of_day(w.a, "notes")[1:], "kind", "text") == [
        ("remark", "Стрелка 5 осмотрена. ДСП Иванова А. П."),
        ("remark", "Поезд № 2002 задержан (перегон Софрино — Пушкино). ДСП Петров А. П."),
        ("audit", "Замечаний нет. Ревизор Зайцева А. П."),
    ]


def test_a_planned_call_is_replaced_and_withdrawn(line):
    w = line()
    plan = w.at_a("integration")
    for clock in ("10:00", "11:00"):
        plan.post("expected-trains", train="2001", departs_at=iso(clock))
    assert pick(of_day(w.a, "expected-trains"), "train", "departs_at") == [("2001", iso("11:00"))]
    plan.post("expected-trains", train="2001", departs_at=iso("11:00"), withdrawn=True)
    assert of_day(w.a, "expected-trains") == []


@pytest.mark.parametrize("half", ["arrival", "departure"])
def test_a_pass_is_corrected_as_one(line, half):
    w = line("automatic_block")
    w.a.move("departure", 2001)
    at(w, "09:15").b.move("pass", 2001, to_section=w.bc, wagons=57)
    at(w, "09:30").c.move("arrival", 2001)
    path = f"movements/{of_day(w.b, 'trains')[0][half]}/correct"
    for outside in ("08:59", "09:31"):
        with fails(409, "time_out_of_order"):
            at(w, "09:40").b.post(path, time=iso(outside), reason="часы")
    w.b.post(path, time=iso("09:17"), station_track="4", wagons=58, reason="описка")
    assert trains(w.b) == [("2001", "09:00", "09:17", "09:17", "09:30", "")]
    assert pick(of_day(w.b, "trains"), "station_track", "wagons") == [("4", 58)]
    assert sorted(old[:2] for old in struck(w.b)) == [
        ("arrived_at", "09:15"),
        ("departed_at", "09:15"),
        ("station_track", "3"),
        ("wagons", "57"),
    ]


def test_no_correction_has_a_train_leave_a_station_before_it_came(line):
    w = line("automatic_block")
    w.a.move("departure", 2001)
    came = f"movements/{at(w, '09:15').b.move('arrival', 2001)['id']}/correct"
    left = f"movements/{at(w, '09:30').b_ahead.move('departure', 2001)['id']}/correct"
    for path, outside in ((came, "09:31"), (left, "09:14")):
        with fails(409, "time_out_of_order"):
            at(w, "09:40").b.post(path, time=iso(outside), reason="часы")
    w.b.post(came, time=iso("09:30"), reason="часы")
    assert trains(w.b) == [("2001", "09:00", "09:30", "09:30", None, "")]


def test_a_paper_notice_fills_the_neighbours_departure(line):
    w = line(paper="a")
    w.b.post("outages", section=w.ab)
    at(w, "09:40").b.move("arrival", 2001)
    notice = {"kind": "expect_train", "incoming": {"number": 1, "signed_by": "Иванова"}}
    w.b.post("notices", section=w.ab, train="2001", time=iso("09:22"), **notice)
    assert (trains(w.b), w.line()["state"]) == (
        [("2001", "09:22", "09:40", None, None, "")],
        "free",
    )
