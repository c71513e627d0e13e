"""Makes the backup of the data format that is about to be released:

    ./run test tests/operations/make_format.py

pytest collects this file only by name. For a new format, raise FORMAT and add its kinds of data.
"""

from datetime import datetime, timedelta
from pathlib import Path

import pytest
import time_machine
from django.core.management import call_command

from journals.operations import audit, backups
from tests.paper.books import Paper
from tests.support.api import Railway

FORMAT = 2
MORNING = datetime.fromisoformat("2026-12-24T09:00+03:00")
TRACKS = [{"name": "I"}, {"name": "II"}, {"name": "3", "length_wagons": 50}, {"name": "4"}]
TIMETABLE = """Поезд;Станция;Прибытие;Отправление
6001;Софрино;;09:00
6001;Пушкино;09:05;09:20
6003;Софрино;;22:00
6003;Пушкино;22:15;
"""


def station_work(admin, folder):
    section, stations = {"signalling": "automatic_block", "tracks": 2}, {"track_table": TRACKS}
    line = Railway(admin, "", section, {"b": stations}, MORNING, "YARD").staffed()
    (folder / "plan.csv").write_text(TIMETABLE)
    call_command("import_timetable", folder / "plan.csv")
    line.person("dispatcher").post("/dispatcher-shifts", **line.timed({}))
    mended = line.b.post("faults", text="Погас фонарь", notified="ШН Лосев")
    line.b.post(f"faults/{mended['id']}/repair", text="Заменена лампа", repaired_by="ШН Лосев")
    line.b.post("faults", text="Трещина в накладке", notified="ПД Котов")
    line.a.move("departure", 6001)
    line.now += timedelta(minutes=15)
    late = line.b.move("arrival", 6001)
    line.b.post(f"movements/{late['id']}/explain-delay", reason="Ограничение скорости")
    line.a.move("departure", 2001)


def notebook(admin):
    line = Railway(admin, now=MORNING, prefix="NOTE").staffed()
    paper = Paper(line)
    paper.agree("a", "b", 2001)
    paper.send_off("a", "b", 2001)
    assert paper.outcomes("a").keys() == {"entered"}
    assert "merged" in paper.outcomes("b")
    paper.confirm("2001")


def telephone(admin):
    line = Railway(admin, now=MORNING, prefix="OUT").staffed()
    line.agree(2001)
    line.a.api.get(line.send_off(2001)["pdf_url"])


@pytest.fixture
def that_morning():
    with time_machine.travel(MORNING + timedelta(hours=1)):
        yield


def test_make_the_backup(that_morning, committing_admin, folder):
    station_work(committing_admin, folder)
    notebook(committing_admin)
    telephone(committing_admin)
    assert audit.verify().problems == ()
    backups.take(Path(__file__).with_name("formats") / f"{FORMAT}.zip")  # never overwrites
