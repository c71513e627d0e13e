"""Timetable files, read without a database."""

import io
from datetime import date, datetime, time, timedelta
from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from journals.network.files.problems import FileRefused
from journals.rules.layout import Place
from journals.timetable import gtfs
from journals.timetable.days import read_pattern, read_period
from journals.timetable.line import Line
from journals.timetable.tables import read_table
from journals.timetable.trips import Days

TODAY = date(2030, 3, 1)
NAMES = {"A": "Софрино", "B": "Пушкино", "010002": "Мытищи", "D": "Луг", "E": "Луг"}
LINE = Line([Place(code=code, name=name) for code, name in NAMES.items()], [])
HEAD = "Поезд;Станция;Прибытие;Отправление"
FEED = {
    "agency": "agency_name,agency_timezone\nДорога,Asia/Yekaterinburg",
    "routes": "route_id,route_type\nr,2\nbus,3",
    "trips": "route_id,service_id,trip_id,trip_short_name\nr,w,t,001Э\nbus,w,b,М5",
    "stops": "stop_id,stop_name,stop_code,parent_station\n1,ст. Софрино,,\n2,Платформа 2,,p\n"
    "p,Вокзал,B,\n3,Владивосток,,",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nw,1,0,0,0,1,0,0,20300101,20301231",
    "calendar_dates": "service_id,date,exception_type\nw,20300302,1\nw,20300304,2",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "t,146:30:00,146:30:00,2,10\nt,8:00:00,8:00:00,3,1\nt,146:00:00,146:05:00,1,9\n"
    "b,10:00:00,10:00:00,1,1",
}


def table(*rows, head=HEAD):
    return read_table("\n".join([head, *rows]).encode("cp1251"), LINE, TODAY)


def feed(**changed):
    data = io.BytesIO()
    with ZipFile(data, "w") as archive:
        for name, text in (FEED | changed).items():
            if text is not None:
                archive.writestr(f"feed/{name}.txt", text.encode("utf-8-sig"))
    assert gtfs.is_feed(data.getvalue())
    return gtfs.read_feed(data.getvalue(), LINE, TODAY)


def shown(reading):
    def clock(seconds):
        return "-" if seconds is None else f"{seconds // 3600}:{seconds // 60 % 60:02}"

    return [
        f"{train} {stop.station or '?'} {clock(stop.arrives)} {clock(stop.departs)}"
        for train, _, stops in reading.trips
        for stop in stops
    ]


@pytest.mark.parametrize("late", ["00:02", "24:02", "0.02", "0-02", "0002", "00:02:00", "0:02 +1"])
def test_a_train_runs_on_past_midnight(late):
    reading = table("№ 451 ф;софрино;;23:40", f";ст. Пушкино;23:55;{late}", ";10002;00:17;—")
    assert shown(reading) == ["451Ф A - 23:40", "451Ф B 23:55 24:02", "451Ф 010002 24:17 -"]
    assert (reading.trips[0].days, reading.notes) == (Days(TODAY), [])


def test_excels_own_times_and_dates_are_read():
    book, data = Workbook(), io.BytesIO()
    book.active.append(["Расписание на лето"])
    book.active.append([*HEAD.split(";"), "С", "По"])
    book.active.append([6001, "Софрино", 14.2, time(23, 40), date(2030, 6, 1), date(2030, 8, 31)])
    book.active.append([6001, "Пушкино", timedelta(hours=25), datetime(1900, 1, 1, 1, 10)])  # noqa: DTZ001
    book.save(data)
    reading = read_table(data.getvalue(), LINE, TODAY)
    assert shown(reading) == ["6001 A 14:20 23:40", "6001 B 25:00 25:10"]
    assert reading.trips[0].days == Days(date(2030, 6, 1), date(2030, 8, 31))


def test_plain_numbers_are_minutes_only_if_they_cannot_be_hours_and_minutes():
    assert shown(table("1;A;313;313", "1;B;323;"))[0] == "1 A 3:13 3:13"
    assert shown(table("1;A;313;360", "1;B;367;372"))[0] == "1 A 5:13 6:00"
    assert shown(table("1;A;0,25;0,2534722")) == ["1 A 6:00 6:05"]


def test_rows_sorted_by_station_or_read_upwards_are_put_in_running_order():
    reading = table(
        "1;A;;23:50", "2;A;10:15;", "1;B;00:05;", "2;B;;10:00", "4;A;9:15;", "4;B;;9:00"
    )
    expected = ["1 A - 23:50", "1 B 24:05 -", "2 B - 10:00", "2 A 10:15 -"]
    assert shown(reading) == [*expected, "4 B - 9:00", "4 A 9:15 -"]


def test_a_misprinted_time_is_named_and_does_not_move_the_train_by_a_day():
    reading = table("1;A;;19:18", "1;Беговая;;18:23", "1;B;;19:30", "1;B;;19:30", "1;10002;19:35;")
    assert shown(reading) == ["1 A - 19:18", "1 ? - 18:23", "1 B - 19:30", "1 010002 19:35 -"]
    assert ([note.row for note in reading.notes], reading.outside) == ([5, 3], {"Беговая"})


def test_a_train_may_have_one_number_on_working_days_and_another_at_weekends():
    trips = table("6016Р  6018В;A;;7:00;кроме пт", head=f"{HEAD};Дни").trips
    assert [(x.train, x.days.weekdays) for x in trips] == [("6016", 0b1111), ("6018", 0b1100000)]


@pytest.mark.parametrize(
    ("text", "weekdays", "parity"),
    [
        ("Ежедневно", "1234567", None),
        ("по рабочим дням", "12345", None),
        ("с пн по пт", "12345", None),
        ("Пт–Пн", "1567", None),
        ("1, 3, 5", "135", None),
        ("0000011", "67", None),
        ("ежедн., кроме сб. и вс.", "12345", None),
        ("по нечётным числам", "1234567", 1),
        ("01.06.2030, 03.06.2030", "", None),
    ],
)
def test_days_of_running(text, weekdays, parity):
    assert read_pattern(text)[:2] == (sum(1 << int(n) - 1 for n in weekdays), parity)


@pytest.mark.parametrize("dates", ["01/06/2030;31/08/2030", "6/1/30;8/31/30"])
def test_one_plain_date_tells_how_to_read_those_with_slashes(dates):
    (trip,) = table(f"6 001;A;;7:00;{dates}", head=f"{HEAD};С;По").trips
    assert trip[:2] == ("6001", Days(date(2030, 6, 1), date(2030, 8, 31)))


def test_periods():
    june, august = date(2030, 6, 1), date(2030, 8, 31)
    for text in (
        "01.06.2030-31.08.2030",
        "с 1 июня 2030 г. по 31.08.30",
        "2030-06-01 – 2030-08-31",
    ):
        assert read_period(text) == (june, august)
    assert [read_period(x) for x in ("с 01.06.2030", "до 31.08.2030", "01.06.2030")] == [
        (june, None),
        (None, august),
        (june, june),
    ]


@pytest.mark.parametrize(
    ("row", "column", "says"),
    [
        ("скорый;A;;10:00", "Поезд", "«скорый» не подходит"),
        (";A;;10:00", "Поезд", "не заполнена"),
        ("1;;;10:00", "Станция", "не заполнена"),
        ("1;Луг;;10:00", "Станция", "Укажите код: D, E"),
        ("1;A;10:65;", "Прибытие", "Нужно время"),
        ("1;A;10:05;10:00", "Отправление", "раньше прибытия"),
        ("1;A;;", "", "Нет ни прибытия"),
        ("1;A;;10:00;иногда", "Дни", "не распознаны"),
        ("1;A;;10:00;;31.08.2030-01.06.2030", "Период", "кончается раньше"),
        ("1;A;;10:00;;01/02/2030", "Период", "где месяц"),
        ("1;A;;10:00;;31.02.2030", "Период", "Нужна дата"),
    ],
)
def test_a_bad_row_is_named(row, column, says):
    with pytest.raises(FileRefused) as refusal:
        table("3;A;;9:00", row, "Итого;2", head=f"{HEAD};Дни;Период")
    (problem,) = refusal.value.problems
    assert (problem.row, problem.column) == (3, column) and says in problem.message


def test_a_feed_gives_its_trains_in_moscow_time_with_their_calendars():
    reading = feed()
    assert shown(reading) == ["1Э ? 6:00 6:00", "1Э A 144:00 144:05", "1Э B 144:30 144:30"]
    changes = (date(2030, 3, 2),), (date(2030, 3, 4),)
    year = date(2030, 1, 1), date(2030, 12, 31)
    assert reading.trips[0].days == Days(*year, 0b10001, None, *changes)
    assert feed(calendar=None).trips[0].days.weekdays == 0


@pytest.mark.parametrize(
    ("name", "row", "says"),
    [
        ("stop_times", "t,soon,,1,11", "строка 6: в столбце arrival_time не подходит «soon»"),
        ("stop_times", "t,150:00:00,,,11", "строка 6: в столбце stop_id пусто"),
        ("stop_times", "t,150:00:00,,9,11", "строка 6: «9» нет в trips.txt или stops.txt"),
        ("trips", "r,w,t,Россия", "строка 4: «Россия» — не номер поезда"),
        ("calendar_dates", "w,20301301,1", "строка 4: в столбце date не подходит «20301301»"),
    ],
)
def test_a_bad_row_of_a_feed_is_named(name, row, says):
    with pytest.raises(FileRefused, match=f"{name}.txt, {says}"):
        feed(**{name: f"{FEED[name]}\n{row}"})


def test_a_feed_past_the_limit_or_without_a_file_is_refused(monkeypatch):
    with pytest.raises(FileRefused, match=r"нет файла stops\.txt"):
        feed(stops=None)
    monkeypatch.setattr(gtfs, "MOST_ROWS", 3)
    with pytest.raises(FileRefused, match="строк больше 3"):
        feed(stops="stop_id\n1\n2\n3")


@pytest.mark.parametrize(
    "head",
    [
        "Поезд;Станция;Время;\n;;прибытия;отправления",
        "Расписание\nПоезд;Станция;По графику;\nПоезд;Станция;приб.;отпр.",
    ],
)
def test_a_header_may_take_two_rows(head):
    row = "6001;Софрино;10:00;10:05"
    assert shown(table(row, head=head)) == shown(table(row)) != []


def test_rows_with_dates_make_one_run_across_midnight_and_another_on_the_next_day():
    reading = table(
        "6001;Софрино;;05.03.2030 23:58",
        "6001;Пушкино;06.03.2030 00:02;06.03.2030 00:02",
        "6001;Мытищи;06.03.2030 00:09;",
        "6001;Софрино;;06.03.2030 23:58",
    )
    assert [(trip.days.first.day, len(trip.stops)) for trip in reading.trips] == [(5, 3), (6, 1)]
    assert shown(reading)[:2] == ["6001 A - 23:58", "6001 B 24:02 24:02"]
