"""Receiving trains on a station's tracks (app. 9)."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.order_kinds import OrderKind
from journals.rules.track_table import StationTrack, listed_name
from tests.rules.harness import Railway, invalid, refused, time
from tests.rules.station import TABLE, Station


def long(wagons):
    return {"particulars": c.Particulars(wagons=wagons)}


def flagged(w):
    return [each.irregular for each in w.all(e.JournalNoted)]


def test_a_train_is_received_only_on_a_free_track():
    w = Station()
    w.bring(2001, "3")
    w.sent(2002)
    detail = "Путь 3 занят: поезд № 2001 с 09:00. Свободны и подходят пути: I, II, 4, 5, 6."
    for receive in (w.arrive, w.run_through):
        with refused("track_occupied", "9/20", 2001, detail=detail):
            receive(2002, "3")
    w.leave(2001, "3")
    w.arrive(2002, "3")
    assert w.tracks() == {"3": "занят: № 2002"}


def test_a_train_that_came_onto_an_occupied_track_is_recorded_with_a_reason():
    w = Station()
    w.bring(2001, "3")
    assert w.bring(2002, "3", irregular="ошибка в маршруте").irregular == "ошибка в маршруте"
    assert w.tracks() == {"3": "занят: № 2001, № 2002"}
    w.leave(2002, "3")
    assert w.tracks() == {"3": "занят: № 2001"}


def test_a_train_holds_its_track_however_long_and_however_many_follow():
    w = Station()
    w.bring(2001, "3")
    w.at("09:00", day=40)
    for train in range(4201, 4285, 2):
        w.work(c.FormTrain, train=str(train), station_track="6")
    w.bring(2003, "4")
    assert w.tracks()["3"] == "занят: № 2001"


def test_a_station_with_no_table_takes_any_train_on_any_track():
    w = Station(table=())
    w.bring("2001ВМ", "3")
    w.bring(2002, "3")
    assert [each.train for each in w.world.station("B").standing] == ["2001ВМ", "2002"]
    with refused("wrong_status", "ours", says="нет таблицы путей"):
        w.work(c.CloseTrack, station_track="3", reason="ремонт")


@pytest.mark.parametrize(
    ("typed", "names", "name"),
    [
        ("2", ["I", "II", "3"], "II"),
        ("iii", ["I", "II", "3"], "3"),
        ("2", ["II", "2"], "2"),
        ("ii", ["2", "II"], "II"),
        ("4a", ["IVа"], "IVа"),
        ("14", ["IV", "XIV"], "XIV"),
        ("11", ["II"], None),
    ],
)
def test_a_tracks_number_is_typed_in_either_figures(typed, names, name):
    assert listed_name(names, typed) == name


def test_blank_journal_and_correction_spell_the_track_as_the_station_does():
    w = Railway(setup={"tracks": ("I", "II", "3")})
    w.a.agree(2001)
    assert w.a.permit(50, 2001, station_track="2").facts.station_track == "II"
    left = w.a.depart(2001, station_track="2")
    assert left.station_track == "II"
    w.a.correct(left, station_track="1")
    assert w.one(e.MovementCorrected).changes.station_track == "I"


@pytest.mark.parametrize(("train", "its_own"), [("2001ВМ", "4"), ("2001Н-0430", "II")])
def test_explosives_and_oversize_loads_take_only_the_tracks_named_for_them(train, its_own):
    w = Station()
    w.sent(train)
    for receive in (w.arrive, w.run_through):
        with refused("track_not_allowed", "9/33", says=f"подходят пути: {its_own}."):
            receive(2001, "3")
    w.arrive(2001, its_own)


def test_a_passenger_train_takes_another_track_only_on_an_acknowledged_order():
    w = Station()
    w.sent(101)
    w.order("other_track", 103, section="", station="B", station_track="3")
    w.order("other_track", 101, section="", station="B", station_track="4")
    order = w.issue("other_track", 101, section="", station="B", station_track="3")
    with refused("track_not_allowed", "9/15"):
        w.arrive(101, "3")
    w.b.acknowledge(order)
    assert w.arrive(101, "3").notes == ("на путь 3 по приказу № 3",)
    w.leave(101, "3")
    w.c.arrive(101)
    w.at("09:00", day=1).sent(101)
    with refused("track_not_allowed", "9/15"):
        w.arrive(101, "3")


def test_an_order_for_another_track_serves_if_telephoned_and_not_if_cancelled():
    w = Station()
    w.sent(101)
    w.cancel(w.issue("other_track", 101, station="B", station_track="3"))
    with refused("track_not_allowed", "9/15"):
        w.arrive(101, "3")
    order = c.IssueOrder(kind=OrderKind.OTHER_TRACK, train="101", station="B", station_track="3")
    w.b.do(c.ReceiveOrder, order=order, incoming=c.Incoming(number=9, signed_by="Волков"))
    assert w.arrive(101, "3").notes == ("на путь 3 по приказу № 9",)


def test_a_table_that_names_no_passenger_track_bars_only_those_that_say_no():
    w = Station((StationTrack(name="I"), StationTrack(name="3", passenger=False)))
    w.sent(101)
    with refused("track_not_allowed", "9/15"):
        w.arrive(101, "3")
    w.arrive(101, "I")


def test_two_multiple_units_share_only_a_divided_track():
    w = Station()
    w.bring(6001, "5")
    w.bring(6003, "I")
    w.sent(2002)
    with refused("track_occupied", "9/20", 6001):
        w.arrive(2002, "5")
    w.sent(6005)
    with refused("track_occupied", "9/20", 6003):
        w.arrive(6005, "I")
    assert w.arrive(6005, "5").notes == ("на свободный участок занятого пути",)
    w.sent(6007)
    with refused("track_occupied", "9/20", 6001, 6005):
        w.arrive(6007, "5")


@pytest.mark.parametrize("train", [4201, 8001, 8051, 8201])
def test_engines_and_recovery_fire_and_work_trains_take_a_free_part_of_a_track(train):
    w = Station()
    for standing, track in ((2002, "3"), (102, "I"), ("2004ВМ", "4")):
        w.bring(standing, track)
    w.sent(train)
    with refused("track_occupied", "9/22", 102):
        w.arrive(train, "I")
    with refused("track_occupied", "9/22", "2004ВМ"):
        w.arrive(train, "4")
    with refused("track_occupied", "9/20", 2002):
        w.run_through(train, "3")
    w.arrive(train, "3")
    assert w.tracks()["3"] == f"занят: № 2002, № {train}"


def test_a_non_public_track_takes_a_train_on_its_free_part():
    w = Station()
    w.work(c.LeaveWagons, station_track="6", wagons=25)
    came = w.bring(2001, "6", **long(20))
    assert came.warnings == ("поезд длиннее пути 6: вагонов 20, помещается 15",)


def test_a_train_longer_than_its_track_is_received_with_a_warning():
    w = Station()
    assert w.bring(2001, "3", **long(57)).warnings == ()
    w.leave(2001, "3")
    w.sent(2003, **long(71))
    assert w.run_through(2003, "3").warnings == ()
    w.sent(2005, **long(58))
    came = w.arrive(2005, "3")
    assert came.warnings == came.notes == ("поезд длиннее пути 3: вагонов 58, помещается 57",)
    w.leave(2005, "3")
    assert "длинносоставный" in w.bring("2007Д", "3").warnings[0]


def test_a_closed_track_takes_nothing_until_it_is_opened():
    w = Station()
    text = w.work(c.CloseTrack, station_track="3", reason="смена рельсов")
    assert text == "Путь 3 закрыт: смена рельсов. ДСП Петров"
    w.sent(4201)
    with refused("track_closed", "ours", says="закрыт с 09:00: смена рельсов."):
        w.arrive(4201, "3")
    with refused("wrong_status", "ours"):
        w.work(c.CloseTrack, station_track="3", reason="ещё раз")
    with w.from_paper("09:00"), refused("wrong_status", "ours", says="задним числом"):
        w.work(c.OpenTrack, station_track="3")
    w.work(c.OpenTrack, station_track="3")
    w.arrive(4201, "3")
    with refused("wrong_status", "ours", says="не закрыт"):
        w.work(c.OpenTrack, station_track="3")


def test_wagons_hold_a_track_until_they_are_removed_or_formed_into_a_train():
    w = Station()
    w.bring("2001ВМ", "4", **long(30))
    w.at("09:10").work(c.EndTrain, train="2001", broken_up=True)
    assert w.tracks() == {"4": "занят: вагоны с ВМ (30)"}
    w.sent(2003)
    with refused("track_occupied", "9/20", says="вагоны с ВМ (30) с 09:00"):
        w.arrive(2003, "4")
    with refused("track_not_allowed", "11/13"):
        w.work(c.FormTrain, train="3002", station_track="4")
    with refused("track_occupied", "9/20"):
        w.work(c.FormTrain, train="3002", station_track="4", wagons_stay=True)
    w.work(c.FormTrain, train="3002ВМ", station_track="4")
    assert w.tracks() == {"4": "занят: № 3002ВМ"}
    left = w.leave(3002, "4")
    assert (left.train, left.visit_has_arrival, w.tracks()) == ("3002ВМ", False, {})
    w.work(c.LeaveWagons, station_track="4", note="под выгрузку")
    with w.from_paper("09:05"), refused("time_out_of_order", "ours"):
        w.work(c.RemoveWagons, station_track="4")
    w.work(c.RemoveWagons, station_track="4")
    w.arrive(2003, "4")


def test_a_standing_train_is_moved_on_the_terms_of_receiving_and_ended():
    w = Station()
    w.bring(2001, "3")
    w.bring(2002, "4")
    with refused("track_occupied", "9/20", 2002):
        w.work(c.MoveTrain, train="2001", station_track="4")
    with invalid("station_track"):
        w.work(c.MoveTrain, train="2001", station_track="III")
    with refused("not_arrived", "9/19"):
        w.work(c.MoveTrain, train="2001", from_track="4", station_track="I")
    with refused("wrong_status", "ours", 2001):
        w.work(c.FormTrain, train="2001", station_track="I")
    text = w.work(c.MoveTrain, train="2001", station_track="1")
    assert text == "Поезд № 2001 переставлен с пути 3 на путь I. ДСП Петров"
    w.work(c.EndTrain, train="2002")
    assert w.tracks() == {"I": "занят: № 2001"}
    assert w.leave(2001, "I").visit_has_arrival


def test_a_train_with_a_blank_is_neither_moved_nor_ended():
    w = Station()
    w.bring(2001, "3")
    w.b_ahead.permit(54, 2001, item=1)
    with refused("permit_outstanding", "ours", 2001):
        w.work(c.MoveTrain, train="2001", station_track="4")
    with refused("permit_outstanding", "ours", 2001):
        w.work(c.EndTrain, train="2001")


def test_a_correction_moves_the_train_and_is_refused_once_for_an_occupied_track():
    w = Station()
    first, second = w.bring(2001, "3"), w.bring(2002, "4")
    with refused("track_occupied", "9/20", 2002):
        w.b.correct(first, station_track="4")
    w.b.do(
        c.CorrectMovement,
        movement=w.recorded(first),
        changes=c.Changes(station_track="4"),
        reason="описка",
        irregular="пути перепутаны",
    )
    assert flagged(w) == ["пути перепутаны"]
    w.b.correct(first, wagons=40)
    w.b.correct(second, station_track="3")
    assert w.tracks() == {"3": "занят: № 2002", "4": "занят: № 2001"}
    w.work(c.MoveTrain, train="2001", station_track="I")
    w.b.correct(first, station_track="II")
    assert w.tracks() == {"3": "занят: № 2002", "I": "занят: № 2001"}


def test_a_pass_is_not_corrected_onto_a_track_that_was_occupied_then():
    w = Station()
    w.bring(2002, "3")
    w.sent(2001)
    came = w.at("09:15").run_through(2001, "I")
    went = w.all(e.MovementRecorded)[1]
    w.at("09:20").bring(2004, "4")
    with refused("track_occupied", "9/20", 2002):
        w.b.correct(went, other_half=came, station_track="3")
    w.b.correct(went, other_half=came, station_track="4")


def test_a_departure_corrected_to_another_number_frees_that_trains_track():
    w = Station()
    w.bring(2001, "3")
    w.bring(2003, "4")
    w.b_ahead.correct(w.leave(2001, "4"), train="2003")
    assert w.tracks() == {"3": "занят: № 2001"}


def test_taking_back_an_arrival_frees_the_track_and_a_departure_takes_it_again():
    w = Station()
    w.b.take_back(w.bring(2001, "3"))
    assert w.tracks() == {}
    w.arrive(2001, "3")
    w.work(c.MoveTrain, train="2001", station_track="4")
    left = w.leave(2001, "4")
    w.bring(2002, "4")
    w.b_ahead.take_back(left)
    assert (w.tracks(), flagged(w)) == ({"4": "занят: № 2002, № 2001"}, ["ошибка"])
    w.work(c.MoveTrain, train="2001", station_track="I")
    w.c.confirm_take_back(left)
    assert w.tracks() == {"I": "занят: № 2001", "4": "занят: № 2002"}


def test_a_returned_train_stands_through_its_bankers_return_and_a_take_back():
    w = Station()
    w.b_ahead.depart(2001, banker_km=120)
    back = w.b_ahead.move("banker_return", 2001, station_track="4")
    assert w.tracks() == {}
    w.b_ahead.move("return", 2001, station_track="3")
    w.b_ahead.correct(back, station_track="I")
    assert w.tracks() == {"3": "занят: № 2001"}
    w.b_ahead.take_back(w.leave(2001, "3"))
    assert w.tracks() == {"3": "занят: № 2001"}


def test_the_rest_of_a_train_joins_its_head_and_the_helper_stands_with_them():
    w = Station()
    w.bring(2001, "3", complete=False)
    w.b.stopped(2001, 110)
    w.order("close", track=1)
    w.b.work_permit(4202, 110, helps=2001, track=1)
    w.b.depart(4202, track=1)
    w.b.move("return", 4202, clears="2001")
    assert w.tracks() == {"3": "занят: № 2001, № 4202"}


def test_a_train_that_shunts_beyond_the_limit_keeps_its_track_until_it_is_back():
    w = Station()
    w.bring(2001, "3")
    w.bring(2003, "4")
    w.b_ahead.move("shunting", 2001)
    assert w.tracks()["3"] == "занят: № 2001"
    with refused("track_occupied", "9/20", 2003):
        w.b_ahead.move("return", 2001, station_track="4")
    back = w.b_ahead.move("return", 2001, station_track="I")
    w.b_ahead.correct(back, station_track="II")
    assert w.tracks() == {"II": "занят: № 2001", "4": "занят: № 2003"}
    w.b_ahead.take_back(back)
    assert w.tracks() == {"3": "занят: № 2001", "4": "занят: № 2003"}


def test_an_entry_is_judged_by_the_track_as_it_was_at_its_time():
    w = Station()
    w.bring(2001, "3")
    w.sent(2002)
    w.at("09:20").leave(2001, "3")
    with refused("track_occupied", "9/20", 2001, says="тогда был занят"):
        w.at("09:18").arrive(2002, "3")
    w.at("09:20").arrive(2002, "3")


def test_history_takes_a_track_unless_its_train_has_left_since():
    w = Station()
    w.sent(2001)
    w.sent(2002)
    w.at("09:30").leave(2001, "3", another_train=True)
    w.bring(2003, "4", irregular="2001 не записан")
    with w.from_paper("09:15"):
        w.arrive(2001, "3")
        w.arrive(2002, "4")
    assert w.tracks() == {"4": "занят: № 2003, № 2002"}


def test_of_two_trains_with_one_number_the_one_on_the_named_track_leaves():
    w = Station()
    w.bring("451Ф", "I")
    w.at("09:30").bring("451Щ", "II")
    assert w.leave("451Ф", "I").train == "451Ф"
    assert w.tracks() == {"II": "занят: № 451Щ"}


def test_a_track_with_something_on_it_stays_in_the_table():
    w = Station(table=())
    w.bring(2001, "2")
    w.define(TABLE)
    assert w.world.station("B").standing[0].since == time("09:00")
    with refused("in_use", "ours", 2001):
        w.define(TABLE[2:])
    w.define((StationTrack(name="2"),))
    assert w.tracks() == {"2": "занят: № 2001"}
