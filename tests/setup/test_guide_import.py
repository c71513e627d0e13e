"""Stretches of the distance guide, taken into an empty network and into one that has them."""

from functools import partial

import pytest

from journals.network.models import Section, Station
from tests.setup.samples import refusal, sample, upload, words

USUAL = ("--tracks=1", "--signalling=telephone", "--odd=from-first")
FORK = """"1) участок 99-001 ""ЛЕС - ЛУГ"\""
№,Коды,от станции,до ст. Лес
1.,990014,Лес,0 км
2.,990024,ОП Развилка,4 км
3.,990039,Луг,10 км
"2) участок 99-002 ""ЛЕС - БОР"\""
№,Коды,от станции,до ст. Лес
1.,990014,Лес,0 км
2.,990024,ОП Развилка,4 км
3.,990043,Бор,7 км
"3) участок 99-003 ""ЛУГ - ЛЕС"\""
№,Коды,от станции,до ст. Луг
1.,990039,Луг,0 км
2.,990058,Брод,3 км
3.,990014,Лес,11 км
"""


@pytest.fixture
def take(run):
    return lambda text, stretch, *more: run(text, stretch, *USUAL, *more, name="import_guide")


def places():
    return {each.name: each.place.kind.value for each in Station.objects.all()}


def lengths():
    layouts = [each.layout for each in Section.objects.all()]
    return sorted((each.name, abs(each.km_to - each.km_from)) for each in layouts)


def on_page(pages, text, index, **more):
    usual = {"tracks": 1, "signalling": "telephone", "odd_from_first": 1, "km_rising": 1}
    form = usual | {"stretch": index, "form_of": index, "speed": 50, "first_km": 0} | more
    return pages.post("/setup/guide", form | {"file": upload(text)})


def test_only_stations_and_block_posts_end_sections(take, pages):
    preview = words(on_page(pages, sample("guide-kinds"), 0))
    output = take(sample("guide-kinds"), "99-001")
    posts = dict.fromkeys(("Ручей", "Брод", "Кордон"), "block_post")
    assert places() == {"Лесная": "station", "Озёрная": "station"} | posts
    assert ("Кордон — Озёрная", 5) in lengths()
    assert output.count("» пропущен") == preview.count("» пропущен") == 5


def test_distances_come_from_the_column_that_follows_the_stretch(take):
    take(sample("guide-other-column"), "99-002")
    assert lengths() == [("Горная — Рудная", 13)]


def test_an_appendix_is_no_part_of_the_last_stretch(take):
    assert "другая таблица" in take(sample("guide-appendix"), "99-005")
    assert lengths() == [("Лесная — Озёрная", 20)]


def test_a_known_section_is_kept_whichever_way_a_stretch_runs(take):
    overlap = partial(take, sample("guide-overlap"))
    overlap("99-007", "--tracks=2")
    known = Section.objects.get(name="Средняя — Восточная").layout
    for stretch in ("99-008", "99-009"):
        assert "Средняя — Восточная уже есть и остаётся как был: путей 2" in overlap(stretch)
    assert Section.objects.get(code=known.code).layout == known
    assert lengths() == [
        ("Восточная — Тупиковая", 3),
        ("Западная — Средняя", 40),
        ("Средняя — Боковая", 5),
        ("Средняя — Восточная", 6),
    ]
    assert "Изменений: 0" in overlap("99-007")


@pytest.mark.parametrize(("first", "second"), [("99-001", "99-003"), ("99-003", "99-001")])
def test_a_known_line_divided_otherwise_is_not_doubled(take, first, second):
    take(FORK, first)
    assert "той же длины, что и заведённая" in refusal(take, FORK, second)[0]
    take(FORK, second, "--separate")
    assert len(lengths()) == 3


def test_a_longer_way_round_is_another_line(take):
    take(FORK, "99-001")
    take(FORK.replace("11 км", "15 км"), "99-003")
    assert len(lengths()) == 3


def test_lines_that_part_at_a_halt_do_not_share_the_way_to_it(take):
    take(FORK, "99-001")
    for more in ((), ("--station=990024",)):
        [fault] = refusal(take, FORK, "99-002", *more)
        assert "между «Лес» и «ОП Развилка» идёт по заведённому перегону Лес — Луг" in fault


def test_a_point_once_made_a_station_stays_one(take):
    take(FORK, "99-001", "--station=990024")
    take(FORK, "99-002")
    assert lengths() == [("Лес — Развилка", 4), ("Развилка — Бор", 3), ("Развилка — Луг", 6)]


@pytest.mark.parametrize(("first", "second"), [("99-010", "99-011"), ("99-011", "99-010")])
def test_the_command_says_how_to_make_a_junction_post_a_station(take, first, second):
    junction = partial(take, sample("guide-junction-post"))
    junction(first)
    assert refusal(junction, second)[0].endswith("--station 990255.")
    junction(second, "--station", "990255")
    assert (places()["Пут. пост 6 км"], len(lengths())) == ("station", 3)


def test_the_page_offers_to_make_a_junction_post_a_station(take, pages):
    junction = sample("guide-junction-post")
    take(junction, "99-010")
    preview = on_page(pages, junction, 1)
    assert "он будет записан станцией" in words(preview)
    assert places()["Пут. пост 6 км"] == "block_post"
    on_page(pages, junction, 1, seen=preview.context["report"].fingerprint)
    assert (places()["Пут. пост 6 км"], len(lengths())) == ("station", 3)


def test_a_post_between_unlike_sections_is_refused_with_both_ways_out(take):
    junction = partial(take, sample("guide-junction-post"))
    assert "кончается постом" in junction("99-010", "--last=990255")
    assert "Исправьте их или сделайте его станцией" in refusal(junction, "99-011", "--tracks=2")[0]
    assert "кончается постом" not in junction("99-011")
    assert places()["Пут. пост 6 км"] == "block_post"


def test_the_page_lets_a_stretch_with_one_station_be_mended(pages):
    lone = FORK.replace("3.,990039,Луг,10 км\n", "")
    assert "нужны два раздельных пункта" in words(on_page(pages, lone, 0))
    assert "Лес — Развилка" in words(on_page(pages, lone, 0, **{"point-990024": "station"}))
