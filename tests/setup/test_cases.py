"""A station's name after «из»."""

import weakref

from config import memory
from journals.network import cases
from journals.network.cases import genitive
from journals.network.models import Section, Station
from tests.setup.samples import section, station, words

NAMES = """Сосновая:Сосновой, Софрино:Софрино, Мытищи:Мытищ, Химки:Химок, Орёл:Орла, Елец:Ельца,
    Тверь:Твери, Ярославль:Ярославля, Бологое-Московское:Бологого-Московского, Суоярви:Суоярви,
    Большая Вишера:Большой Вишеры, Белые Берега:Белых Берегов, Средняя:Средней, Рязань II:Рязани II,
    Санкт-Петербург-Тов.-Московский:Санкт-Петербурга-Тов.-Московского, Пост 9 км:Поста 9 км,
    Ростов-на-Дону:Ростова-на-Дону, Дача Долгорукова:Дачи Долгорукова, Кесова Гора:Кесовой Горы,
    Генерала Омельченко:Генерала Омельченко, Волховстрой I:Волховстроя I, СОСНОВАЯ:СОСНОВОЙ,
    Конаково ГРЭС:Конаково ГРЭС, Орехово-Зуево:Орехово-Зуево, Кшаница:Кшаницы, Sofrino:Sofrino"""


def genitives():
    return [each.place.genitive for each in Station.objects.order_by("code")]


def test_what_is_suggested():
    wanted = dict(pair.strip().split(":") for pair in NAMES.split(","))
    assert {name: genitive(name) for name in wanted} == wanted


def test_a_correction_lasts_until_the_name_changes(admin):
    def state(**values):
        admin.post("/network/import", stations=[station("A", **values)])
        return genitives()[0]

    assert state(name="Дно") == "Дна"
    assert state(name="Дно", genitive="Дно") == state(name="Дно") == "Дно"
    assert state(name="Луга") == "Луги"
    assert state(name="Луга", genitive="Луг") == "Луг"
    assert state(name="Луга", genitive="") == "Луги"


def test_an_address_is_declined_and_corrected_while_the_line_is_held(railway, pages):
    line = railway()
    code = line.code("a")
    line.admin.post("/network/import", stations=[station(code, name="Сосновая")])
    line.agree(2001)
    assert line.a.all("telephonograms")[0]["address"] == "Пушкино из Сосновой"
    assert pages.post("/setup/cases", {code: "Сосновки"}).status_code == 302
    assert line.a.phone("cancelled", 2001)["address"] == "Пушкино из Сосновки"


def test_the_station_form_follows_a_new_name(admin, pages):
    admin.post("/network/import", stations=[station("A", name="Луга")])
    form = {"name": "Бор", "genitive": "Луги", "kind": "station", "journal": "electronic"}
    pages.post("/setup/stations/A", form)
    assert genitives() == ["Бора"]


def test_released_stations_keep_their_rows_and_are_offered_their_cases(admin, pages, monkeypatch):
    post = station("P", kind="auxiliary_post", section="A-B", km=5)
    places = [station("A", name="Луга"), station("B"), post]
    with monkeypatch.context() as as_released:
        as_released.setattr("journals.network.cases.genitive", lambda name: "")
        admin.post("/network/import", stations=places, sections=[section("A", "B")])
    stored = [Section.objects.get().layout_data, *Station.objects.values_list("place_data")]
    assert "genitive" not in str(stored)
    assert "выходит «из Луга»" in words(pages.get("/setup"))
    shown = pages.get("/setup/cases")
    assert words(shown).count("ещё не сохранено") == 3
    pages.post("/setup/cases", {field.name: field.value() for field in shown.context["form"]})
    assert genitives() == ["Луги", "Станции B", "Станции P"]
    assert "выходит «из" not in words(pages.get("/setup"))


def test_a_web_process_keeps_the_dictionary_no_longer_than_a_request():
    held = weakref.ref(cases._dictionary())
    memory.after_request()
    assert held() is None
    assert cases.genitive.__wrapped__("Мытищи") == "Мытищ"
