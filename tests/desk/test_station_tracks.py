"""The strip of station tracks, and the track that a step is prefilled with."""

import re

from django.conf import settings
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from journals.desk.offers import offers_for
from journals.desk.situation import at_station
from journals.network.authors import Author
from journals.network.models import User
from tests.support.desk import DeskPage

TABLE = [
    {"name": "I", "passenger": True},
    {"name": "II", "passenger": True},
    {"name": "3", "length_wagons": 50},
    {"name": "4", "explosives": True},
]
BLOCK = {"signalling": "automatic_block", "tracks": 2, "run_minutes": 1}


def offers(line, train):
    author = Author.of(User.objects.get(username=line.username("b")))
    return at_station(author, line.b.code, lambda now: offers_for(now, str(train), ""))


def prefilled(line, train, way="со ст."):
    """The track in each usual step of this train at Пушкино, by the step's first word."""
    return {
        each.step.label.split()[0]: field.value
        for each in offers(line, train).usual
        for field in each.step.fields
        if field.name == "station_track" and each.way.startswith(way)
    }


def panel(line, person):
    browser = Client()
    user = User.objects.get(username=line.username(person))
    browser.force_login(user, settings.AUTHENTICATION_BACKENDS[-1])
    html = browser.get(f"/desk/{line.code(person)}/panel").content.decode()
    return " ".join(re.sub(r"<[^>]*>", "", html).split())


def test_a_step_is_prefilled_with_a_free_track_that_suits_the_train(railway):
    line = railway(station={"b": {"track_table": TABLE}}, **BLOCK)

    def offered(train, **more):
        line.a.move("departure", train, **more)
        return prefilled(line, train)

    offered(2001)
    line.b.move("arrival", 2001)
    line.b_ahead.move("departure", 2001)
    assert offered(2003) == {"Проследовал": "I", "Прибыл": "3"}
    line.b.move("arrival", 2003, station_track="I")
    assert offered(2005, wagons=60) == {"Проследовал": "3", "Прибыл": "II"}
    assert offered("2007ВМ")["Прибыл"] == "4"
    assert offered(101)["Прибыл"] == "II"
    plan = {"train": "2009", "arrives_at": timezone.now().isoformat(), "station_track": "4"}
    line.person("integration").post(f"/stations/{line.b.code}/expected-trains", **plan)
    assert set(offered(2009).values()) == {"4"}
    line.b.post("wagons-left", station_track="4")
    assert set(prefilled(line, 2009).values()) == {"3"}
    line.b.post("track-closures", station_track="II", reason="ремонт")
    assert prefilled(line, 101)["Прибыл"] == ""
    assert prefilled(line, 2003, "на ст.") == {"Отправился": "I", "Выдать": "I"}
    at_the_station = [x.step.label for x in offers(line, 2004).other if x.way == "на станции"]
    assert at_the_station == ["Это № 2003: сменить номер", "Поезд сформирован"]


def test_returned_trains_are_at_the_station_and_one_at_a_post_is_not(railway):
    line = railway(
        station={"b": {"kind": "block_post"}}, signalling="semi_automatic_block", tracks=2
    )
    line.a.move("departure", 8201)
    line.a.post("help-requests", section=line.ab, train="8201", km=105, picket=1)
    line.order("close", track=1)
    work = {"locomotive": "ЧМЭ3-1", "to_km": 105, "picket": 1, "purpose": "помощь", "track": 1}
    line.a.permit("DU-64", 4201, helps="8201", **work)
    line.a.move("departure", 4201)
    line.a.move("return", 4201, clears="8201")
    assert "На станции: 4201 (3)8201 (3)" in panel(line, "a")
    line.c.move("departure", 2002)
    line.b_ahead.move("arrival", 2002, station_track="")
    at_post = panel(line, "b")
    assert "2002" in at_post
    assert not re.search("На станции|У поста:", at_post)


def test_the_strip_follows_a_train_that_is_received_moved_and_broken_up(new_page, live_railway):
    line = live_railway(station={"b": {"track_table": TABLE}}, **BLOCK)
    line.a.move("departure", 2001, wagons=60)
    line.b.post("wagons-left", station_track="II", wagons=4)
    b = DeskPage.of(new_page, line, "b")

    def track(name):
        return b.page.locator(f".station-track[data-key='{name}']")

    b.go_to("Прибыл")
    b.fill({"путь": "3"})
    b.enter("Прибыл")
    expect(b.page.locator("#toast")).to_contain_text("вагонов 60, помещается 50")
    expect(track("3")).to_have_text(re.compile(r"2001\s+с \d\d:\d\d"))

    b.type(2001)
    b.choose("Переставлен")
    b.fill({"на путь": "2"})
    assert "Путь II занят: вагоны (4)" in b.refused("Переставлен")
    b.fill({"на путь": "1"})
    b.enter("Переставлен")
    expect(track("3")).to_contain_text("свободен")

    b.page.keyboard.press("Escape")
    for key in ("KeyR", "ArrowRight", "ArrowLeft", "Enter"):
        b.press(key)
    b.page.locator("#menu summary", has_text="Поезд № 2001").click()
    b.page.locator("#menu .step-go", has_text="Расформирован").focus()
    b.enter("Расформирован")
    expect(track("I")).to_contain_text("вагоны")


def test_tab_and_typing_change_the_track_on_a_card_and_in_the_list(new_page, live_railway):
    line = live_railway(station={"b": {"track_table": TABLE}}, **BLOCK)
    line.a.move("departure", 2001)
    b = DeskPage.of(new_page, line, "b")
    track = b.current.locator("[name=station_track]")

    b.go_to("Прибыл")
    b.press("Tab")
    b.press("4")
    expect(track).to_have_value("4")

    b.type(2001)
    b.press("Tab")
    b.press("3")
    expect(track).to_have_value("3")
    expect(b.page.locator("#number")).to_have_value("2001")


def test_a_question_is_not_asked_again_after_the_reason_for_a_refused_fact(new_page, live_railway):
    line = live_railway(station={"b": {"track_table": TABLE}}, **BLOCK | {"run_minutes": 30})
    line.a.move("departure", 2001)
    line.b.post("wagons-left", station_track="3", wagons=4)
    b = DeskPage.of(new_page, line, "b")

    b.go_to("Прибыл")
    expect(b.current).to_have_attribute("data-doubt", "")
    b.fill({"путь": "3"})
    b.refused("Прибыл")
    b.page.get_by_role("button", name="Так и было").click()
    b.page.keyboard.type("Ошибка в маршруте")
    b.press("Enter")
    strip = b.page.locator(".station-track[data-key='3']")
    expect(strip).to_contain_text("2001")

    b.settle()
    strip.click()
    # Beside a track's name, a bare «Закрыть» would read as closing the track.
    expect(b.page.locator("#menu .menu-head button")).to_have_text("Назад")
