"""The desk offers what the rules accept: a seeded walk that takes only offered steps."""

import json
import random
from datetime import datetime, timedelta

import pytest
from django.test import Client
from django.utils import timezone

from journals.desk.offers import Offers
from journals.desk.views import desk as views
from journals.network.models import User
from journals.rules.clock import MOSCOW
from tests.support.api import Failed
from tests.support.desk import worked_out

TRACKS = {key: {"tracks": ["1", "2", "3"]} for key in "abc"}
TRAINS = ("2001", "2003", "2002")
TYPED = {"km": 107, "int": 5, "train": "2005", "text": "Петров"}
STEPS = 45


def offered(line, key, train):
    """The panel's own steps, and all the others, as the pages are given them."""

    def collect(now):
        panel = views._panel(now, {})
        lines = [each for card in panel["cards"] for each in card.lines]
        due = [step for each in lines for holder in (each, *each.trains) for step in holder.steps]
        due += [step for letter in panel["letters"] for step in letter.steps]
        due += [panel["on_paper"]["step"]] if panel["on_paper"] else []
        offers = views._offers(now, {"train": train}).get("offers", Offers())
        rare = [
            s
            for section in now.sections
            for item in views._menu(now, {"section": section.code}).get("items", ())
            for s in item.steps
        ]
        return due + [each.step for each in offers.usual], [
            each.step for each in offers.other
        ] + rare

    return worked_out(line, key, collect)


def filled_in(step):
    """The body as the browser would send it, and whether anything had to be typed."""
    body, typed = json.loads(step.calls_json)[0]["body"], False
    for field in (*step.fields, *step.more):
        value = field.value or (field.choices[0][0] if field.kind == "choice" else "")
        if field.when or field.kind == "flag" or "time" in field.kind or field.kind == "moment":
            typed = typed or (field.required and not field.when)
            continue
        if not value and field.required:
            value, typed = TYPED.get(field.kind, "1"), True
        outer, _, inner = field.name.partition(".")
        if value:
            body[outer] = body.get(outer, {}) | {inner: value} if inner else value
    return body, typed


@pytest.mark.parametrize("paper", ["", "b"])
@pytest.mark.parametrize(
    "section",
    [
        {},
        {"tracks": 2},
        {"signalling": "automatic_block", "tracks": 2},
        {"signalling": "semi_automatic_block"},
        {"signalling": "electric_staff"},
    ],
    ids=str,
)
def test_an_open_step_is_accepted_and_a_barred_one_refused(railway, paper, section):
    line, luck = railway(paper=paper, station=TRACKS, **section), random.Random(f"{paper}{section}")
    accepted = 0
    for _ in range(STEPS):
        key = luck.choice("a" if paper else "ab")
        usual, other = offered(line, key, luck.choice(TRAINS))
        ready = [step for step in usual if step.call and not step.barred]
        step = luck.choice(
            ready if ready and luck.random() < 0.8 else [s for s in usual + other if s.call]
        )
        body, typed = filled_in(step)
        try:
            line.person(key).post(step.call.path, **body)
        except Failed as refusal:
            assert refusal.status in (400, 409), refusal
            expected = step.barred.code if step.barred else None
            assert typed or refusal.code == expected, (step.label, body, refusal.problem)
        else:
            accepted += 1
            assert typed or not step.barred, (step.label, step.barred.detail)
    assert accepted > STEPS // 4

    browser = Client()
    browser.force_login(
        User.objects.get(username=line.username("a")), "django.contrib.auth.backends.ModelBackend"
    )
    parts = ("panel", "offers?train=2001", "menu", f"menu?section={line.ab}")
    for part in (*parts, "trains", "telephonograms", "orders", "warnings", "permits"):
        assert browser.get(f"/desk/{line.code('a')}/{part}").status_code == 200, part


def test_a_station_marked_as_on_paper_is_offered_only_the_way_back(railway):
    line = railway(station=TRACKS)
    line.a.post("paper-neighbours", station=line.code("b"), duty_officer="Петров")

    (back,), other = offered(line, "b", "2002")
    assert (back.label, other) == ("Вернуться к работе в системе", [])
    line.person("b").post(back.call.path, **filled_in(back)[0])
    assert "Запросить отправление" in [each.label for each in offered(line, "b", "2002")[0]]


def test_a_train_that_came_unannounced_is_offered_its_report_once(railway):
    line = railway(paper="b", station=TRACKS, tracks=2)
    line.a.move("arrival", 2002, irregular="об отправлении не сообщили")
    (step,) = [each for each in offered(line, "a", "2001")[0] if each.train == "2002"]
    assert (
        line.person("a")
        .post(step.call.path, **filled_in(step)[0])["text"]
        .startswith("Поезд № 2002 приб")
    )
    assert [each.label for each in offered(line, "a", "2001")[0] if each.train == "2002"] == [
        "Верно"
    ]


def test_a_night_shift_reads_in_order_across_midnight(railway, monkeypatch):
    midnight = datetime.now(MOSCOW).replace(hour=0, minute=0, second=0, microsecond=0)
    line = railway(signalling="automatic_block", now=midnight - timedelta(hours=4))
    monkeypatch.setattr(timezone, "now", lambda: midnight + timedelta(minutes=5))
    for train, minutes in ((2003, -2), (2001, 3)):
        line.now = midnight + timedelta(minutes=minutes)
        line.a.move("departure", train)

    browser = Client()
    browser.force_login(
        User.objects.get(username=line.username("a")), "django.contrib.auth.backends.ModelBackend"
    )
    page = browser.get(f"/desk/{line.code('a')}/trains").text

    assert page.index("23:58") < page.index(f">{midnight.day} ") < page.index("00:03")


def test_a_step_carries_the_words_for_a_neighbour_on_paper_and_for_the_wrong_line(railway):
    line = railway(paper="b", station=TRACKS, signalling="automatic_block", tracks=2)

    def step(label):
        return next(each for each in offered(line, "a", "8101")[0] if each.label == label)

    assert step("Отправился").words == "Поезд № 8101 отправился в … ч … минут"
    line.a.move("departure", 8101, to_km=107)
    back = step("Возвратился")
    assert back.words == "Поезд № 8101 возвратился в … ч … минут"
    said = next(field.label for field in back.more if field.kind == "say")
    assert "разрешаю Вам с I неправильного пути следовать на {station_track} путь" in said
