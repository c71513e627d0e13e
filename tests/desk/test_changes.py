"""An open desk fetches what changed, and ends with what it would have fetched whole."""

import json
from datetime import timedelta

import msgspec
import pytest
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from journals.network.models import User
from journals.rules.clock import day_bounds, day_of
from tests.support.desk import DeskPage

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}
BLOCK = {"station": TRACKS, "signalling": "automatic_block", "tracks": 2, "run_minutes": 1}
TOOLS = """
window.parsed = (html) => Object.assign(document.createElement("div"), {innerHTML: html});
window.whole = async (address) => (await fetch(address, {headers: {Whole: "1"}})).text();
window.drawn = (root) => JSON.stringify([...root.querySelectorAll("tbody tr")].map((row) => [
    row.dataset.key, ...[...row.cells].map((td) => [td.colSpan, [...td.classList], td.innerHTML]),
]));
"""
# Gives what the desk has and what it should have, once they are equal or it is plain they won't be.
CAUGHT_UP = """async () => {
    const {state} = await import("/static/peregon/offline/state.js");
    const journal = document.getElementById("journal");
    const rows = (record) => JSON.stringify(record?.journals.map((each) => each.volumes));
    const due = [
        drawn(parsed(await whole(journal.dataset.live))),
        rows(JSON.parse(await whole(`/offline/record/${state.code}`))),
    ];
    const has = () => [drawn(journal), rows(state.record)];
    for (let wait = 0; wait < 500 && String(has()) !== String(due); wait++) {
        await new Promise((resume) => setTimeout(resume, 50));
    }
    return [has(), due];
}"""


class Watched:
    def __init__(self, new_page, line, person):
        self.desk, self.wholes = DeskPage.of(new_page, line, person), 0
        self.desk.page.evaluate(f"() => {{ {TOOLS} }}")
        self.desk.page.on("response", self._count)

    def _count(self, answer):
        if "peregon-cursor" in answer.headers and "whole" not in answer.request.headers:
            self.wholes += "peregon-part" not in answer.headers

    def catches_up(self):
        has, due = self.desk.page.evaluate(CAUGHT_UP)
        assert [json.loads(each) for each in has] == [json.loads(each) for each in due]


def test_the_train_journal_and_the_last_record_follow_every_kind_of_entry(new_page, live_railway):
    now = timezone.now()
    line = live_railway(now=now - timedelta(minutes=50), **BLOCK)
    line.a.move("departure", 2001)
    line.b.move("arrival", 2001)
    line.now = now - timedelta(minutes=40)
    line.a.move("departure", 2003)
    line.now = None
    b = Watched(new_page, line, "b")
    b.catches_up()
    b.wholes = 0

    line.b.move("arrival", 2003, station_track="2")
    line.c.move("departure", 2002)
    line.b.move("arrival", 2002, from_section=line.bc, station_track="1")
    b.catches_up()
    left = line.b.move("departure", 2001, to_section=line.bc)
    b.catches_up()
    assert b.wholes == 0 or day_of(timezone.now()) != day_of(now - timedelta(hours=1))

    line.b.post(f"movements/{left['id']}/correct", note="С остановкой", reason="Дописано")
    b.catches_up()
    line.b.post("notes", text="Проверка связи")
    wrong = line.b.move("departure", 2004, to_section=line.ab, station_track="3")
    b.catches_up()
    line.b.post(f"movements/{wrong['id']}/take-back", reason="Ошибка в номере")
    b.catches_up()
    earlier = (now - timedelta(minutes=45)).isoformat()
    line.b.move("departure", 2006, to_section=line.ab, station_track="3", at=earlier, late=True)
    b.catches_up()
    expect(b.desk.page.locator("#journal")).to_contain_text("внесено")


def test_routine_telephonograms_never_bring_the_whole_book(new_page, live_railway):
    line = live_railway()
    line.agree(2001)
    a = Watched(new_page, line, "a")
    expect(a.desk.open("Телефонограммы")).to_contain_text("2001")
    a.catches_up()
    a.wholes, began = 0, day_of(timezone.now())

    line.send_off(2001)
    line.take_in(2001)

    a.catches_up()
    assert a.wholes == 0 or day_of(timezone.now()) != began


def test_a_record_that_is_put_off_says_so_and_is_asked_for_again(new_page, live_railway):
    line = live_railway(**BLOCK)
    a = Watched(new_page, line, "a")
    a.catches_up()
    a.desk.page.route("**/offline/record/*", lambda route: route.fulfill(status=204))
    a.desk.page.get_by_role("button", name="С бумаги", exact=True).click()

    line.b.move("departure", 2002)

    lines = a.desk.page.locator("#kept-lines")
    expect(lines).to_contain_text("не успел получить")
    a.desk.page.unroute_all()
    expect(lines).to_contain_text("занят поездом № 2002", timeout=60_000)
    expect(lines).not_to_contain_text("не успел получить")


def test_a_row_is_not_added_under_yesterdays_date_or_out_of_its_order(new_page, live_railway):
    midnight = day_bounds(day_of(timezone.now()) - timedelta(days=1))[0]
    line = live_railway(now=midnight - timedelta(minutes=9), **BLOCK)
    a = Watched(new_page, line, "a")

    def table_after(train, minutes, **more):
        line.now = midnight + timedelta(minutes=minutes)
        line.a.move("departure", train, **more)
        address = f"/desk/{line.a.code}/trains?date={day_of(line.now)}"
        return a.desk.page.evaluate("(address) => whole(address)", address)

    def merges(old, new):
        merge = """async ([old, fresh]) => {
            const {mergeRows} = await import("/static/peregon/rows.js");
            return mergeRows(parsed(old), parsed(fresh));
        }"""
        return a.desk.page.evaluate(merge, [old, new])

    eve, first, second = table_after(2001, -1), table_after(2003, 0), table_after(2005, 5)
    between = table_after(2007, 3, late=True)

    assert [merges(eve, first), merges(first, second), merges(second, between)] == [
        False,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("change", "is_part"),
    [
        ({}, True),
        ({0: "older"}, False),
        ({1: 10**9}, False),
        ({2: "0" * 64}, False),
        ({3: ""}, False),
    ],
)
def test_only_a_cursor_of_this_history_and_release_brings_a_part(railway, change, is_part):
    line = railway(now=timezone.now() - timedelta(hours=1), **BLOCK)
    line.a.move("departure", 2001)
    line.b.move("arrival", 2001)
    line.now = None
    client, address = Client(), f"/desk/{line.a.code}/trains"
    client.force_login(User.objects.get(username=line.username("a")))
    cursor = msgspec.json.decode(client.get(address)["Peregon-Cursor"])
    sent = msgspec.json.encode([change.get(place, value) for place, value in enumerate(cursor)])
    line.a.move("departure", 2003)

    answer = client.get(address, headers={"Peregon-Cursor": sent.decode()})

    assert "№ 2003" in answer.text
    assert ("Peregon-Part" in answer, "№ 2001" not in answer.text) == (is_part, is_part)
