"""From a file to the calls that the API lists."""

import io
import re
from datetime import timedelta

import pytest
import time_machine
from django.conf import settings
from django.core.management import CommandError, call_command
from django.test import Client

from journals.network.models import User
from journals.timetable.models import TimetableCall
from tests.journals.helpers import DAY, at, iso, moment, of_day, pick

HEAD = "Поезд;Станция;Прибытие;Отправление;Дни;Период\n"


@pytest.fixture
def load(tmp_path):
    def run(rows, *flags):
        path, said = tmp_path / "plan.csv", io.StringIO()
        path.write_text(HEAD + rows)
        call_command("import_timetable", path, *flags, stdout=said)
        return said.getvalue()

    return run


@pytest.fixture
def w(railway):
    return railway(now=moment("08:00"), signalling="automatic_block", tracks=2)


def trains(desk, day):
    return [call["train"] for call in of_day(desk, "expected-trains", day)]


def test_calls_are_listed_for_any_day_on_which_they_fall(w, load):
    said = load(
        f"451Ф;Ярославль;;20:00;{(DAY + timedelta(days=7)).isoweekday()};с {DAY}\n"
        "451Ф;Софрино;23:50;23:52\n451Ф;Мытищи;00:20;\n"
        "6001;Софрино;;07:00\n6001;Пушкино;07:15;\n6001;Софрино;;19:00\n6001;Пушкино;19:15;\n"
        f"2002;Софрино;12:00;;чёт;{DAY} - {DAY + timedelta(days=1)}"
    )
    assert "«Ярославль»" in said and "Поездов: 3, станций: 3, строк плана: 7. Записано." in said
    even = int(DAY.day % 2 == 1)
    assert ("2002" in trains(w.a, even)) == ((DAY + timedelta(days=even)).day % 2 == 0)
    assert "2002" not in trains(w.a, 1 - even) and "6001" not in trains(w.a, 1)
    assert trains(w.a, 700) == ["6001", "6001", "451Ф"]
    assert (trains(w.a, 701), trains(w.c, 700)) == (["6001", "6001"], [])
    told = pick(of_day(w.c, "expected-trains", 701), "arrives_at", "departs_at", "from_section")
    assert told == [(iso("00:20", 701), None, w.bc)]
    assert pick(of_day(w.b, "expected-trains", 9), "from_section", "to_section") == [(w.ab, "")] * 2


def test_importing_again_replaces_and_a_dry_run_or_a_bad_file_changes_nothing(w, load):
    load("1;Софрино;;10:00\n3;Софрино;;11:00")
    assert "уже действует" in load("1;Софрино;;10:00\n3;Софрино;;11:00")
    assert "ничего не записано" in load("5;Софрино;;12:00", "--dry-run")
    with pytest.raises(CommandError, match="Строка 3, столбец «Отправление»"):
        load("5;Софрино;;12:00\n7;Софрино;;полдень")
    with pytest.raises(CommandError, match="Не найдены: «Тверь»"):
        load("5;Тверь;;12:00")
    assert trains(w.a, 5) == ["1", "3"]
    load("3;Софрино;;11:30")
    assert (trains(w.a, 5), TimetableCall.objects.count()) == (["3"], 1)


def test_a_new_timetable_leaves_past_lateness_as_it_was(w, load):
    with time_machine.travel(moment("08:30")):
        load("2001;Софрино;;10:00")
    at(w, "10:12").a.move("departure", 2001)
    load(f"2001;Софрино;;10:10;;с {DAY}")
    assert pick(of_day(w.a, "trains"), "delay_minutes") == [(12,)]
    assert pick(of_day(w.a, "expected-trains", 5), "departs_at") == [(iso("10:10", 5),)]


def test_a_dispatcher_moves_or_withdraws_one_days_call_of_the_timetable(w, load):
    load(f"2001;Софрино;;23:50;;с {DAY}\n2001;Пушкино;00:05;")
    plan = w.at_a("integration")
    (call,) = of_day(w.a, "expected-trains")
    plan.post("expected-trains", train="2001", run=call["run"], departs_at=iso("00:20", 1))
    plan.post("expected-trains", train="2001", departs_at=iso("23:50", 2), withdrawn=True)
    assert [len(trains(w.a, day)) for day in range(4)] == [0, 2, 0, 1]
    assert pick(of_day(w.a, "expected-trains", 1), "to_section") == [(w.ab,)] * 2


def test_the_page_previews_its_own_sample_and_writes_only_what_it_showed(w):
    browser = Client()
    browser.force_login(User.objects.get(username="admin"), settings.AUTHENTICATION_BACKENDS[-1])
    sample = browser.get("/setup/timetable.csv").content

    def send(**more):
        form = {"file": io.BytesIO(sample), "name": "<b>лето.csv", **more}
        return browser.post("/setup/timetable", form).text

    seen = re.search(r'value="(\w{64})"', send())[1]
    assert "ничего не записано" in send(seen="another") and not TimetableCall.objects.exists()
    assert "Записано." in send(seen=seen) and trains(w.b, 5) == ["2002"]
    assert "&lt;b&gt;лето.csv" in browser.get("/setup/timetable").text


def test_a_misspelt_station_and_a_track_that_is_not_there_are_pointed_out(railway, tmp_path):
    railway(station={"b": {"tracks": ["I", "II", "3"]}})
    path, said = tmp_path / "plan.csv", io.StringIO()
    path.write_text(
        "Поезд;Станция;Отправление;Путь\n1;Тверь;08:00;8\n1;Софирно;09:00;\n"
        "1;Пушкино;10:00;2\n3;Пушкино;11:00;9\n"
    )
    call_command("import_timetable", path, "--dry-run", stdout=said)
    notes = said.getvalue()
    assert "«Софирно» пропущена, а на линии есть «Софрино»" in notes
    assert "Пушкино нет путей, указанных в расписании: «9» (поезд № 3)." in notes
    assert (notes.count("описка"), notes.count("нет путей")) == (1, 1)
