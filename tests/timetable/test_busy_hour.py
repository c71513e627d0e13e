"""An hour of a timetable in the browser: the hour just past, so that the test waits for nothing."""

from datetime import datetime, timedelta

from playwright.sync_api import expect

from journals.rules.clock import MOSCOW, minute_of
from tests.support.desk import DeskPage

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}
MINUTE = timedelta(minutes=1)
RUNNING = 4 * MINUTE
# Each train, the minute at which it is due at Пушкино, and how late it runs.
HOUR = [(6001 + n, 5 * n, 7 if n == 4 else 0) for n in range(12)]


def test_a_busy_hour_costs_one_key_for_each_train(new_page, live_railway, server, tmp_path):
    start = minute_of(datetime.now(MOSCOW)) - 60 * MINUTE
    line = live_railway(
        station=TRACKS,
        now=start - 10 * MINUTE,
        signalling="automatic_block",
        tracks=2,
        run_minutes=4,
    )
    rows = ["Поезд;Станция;Прибытие;Отправление;Путь"]
    for train, minute, _ in HOUR:
        for step, key in enumerate("abc" if train % 2 else "cba", -1):
            due = f"{start + minute * MINUTE + step * RUNNING:%d.%m.%Y %H:%M}"
            rows.append(f"{train};{line.code(key)};{due};{due};{2 - train % 2}")
    (tmp_path / "plan.csv").write_text("\n".join(rows))
    server.manage("import_timetable", str(tmp_path / "plan.csv"))
    really = sorted(HOUR, key=lambda each: each[1] + each[2])

    def send(train, minute, late):
        line.now = start + (minute + late) * MINUTE - RUNNING
        (line.a if train % 2 else line.c).move("departure", train)

    for each in really[:-1]:
        send(*each)
    desk = DeskPage.of(new_page, line, "b")
    for train, _, _ in really[:-1]:
        expect(desk.current).to_have_attribute("data-train", str(train))
        desk.enter("Проследовал")

    # The last has not left the neighbour: Enter waits for it, and does nothing meanwhile.
    expect(desk.current).to_contain_text("Сосед ещё не отправил")
    send(*really[-1])
    desk.enter("Проследовал")

    assert desk.actions == len(HOUR)
    expect(desk.page.locator(".coming")).to_have_count(0)
    expect(desk.page.locator("#journal")).to_contain_text("Мытищи — Софрино")
    days = dict.fromkeys(moment.date() for moment in (start, datetime.now(MOSCOW)))
    journal = [row for day in days for row in line.b.all(f"trains?date={day}")]
    assert [(row["train"], row["station_track"]) for row in journal] == [
        (str(train), str(2 - train % 2)) for train, _, _ in really
    ]
    assert journal[0]["delay_minutes"] >= 60
