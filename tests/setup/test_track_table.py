"""The track table on its page and in files."""

from journals.network.models import Station
from journals.rules.track_table import StationTrack
from tests.setup.samples import refusal, sample, words

STATIONS = "Код ЕСР;Название;Пути;Тип\n010002;Сосновка;1, 5;\n010843;Озёрная;;\nP;Пост;;блок-пост\n"
HEADER = "Код ЕСР;Путь;Вместимость;ВМ\n"


def table(code="010002"):
    return Station.objects.get(code=code).setup.track_table


def test_a_file_adds_to_the_tracks_that_a_station_has(run):
    run(STATIONS)
    assert "Путь 3: было «—», стало «57 усл. ваг., не пассажирский, для ВМ»" in run(
        sample("tracks")
    )
    assert [each.name for each in table()] == ["I", "5", "II", "3"]
    assert table("010843") == (StationTrack(name="3", length_wagons=40, passenger=False),)
    assert run(sample("tracks")).startswith("Изменений: 0")
    run(HEADER + "010002;III;60 ваг.;\n")
    assert table()[3] == StationTrack(name="III", length_wagons=60, passenger=False)


def test_a_bad_row_of_tracks_is_named_and_nothing_is_written(run):
    run(STATIONS)
    rows = "010002;3;850,5;\n010002;4, 5;;\n010002;6;50;\n010002;6;51;\n010002;;50;\n"
    assert [fault.split(":")[0] for fault in refusal(run, HEADER + rows)] == [
        "Строка 2, столбец «Вместимость»",
        "Строка 3, столбец «Путь»",
        "Строка 5, столбец «Вместимость»",
        "Строка 6, столбец «Путь»",
    ]
    assert refusal(run, HEADER + "010002;3;;\nZ;3;;\n")[0].startswith("Строка 3, столбец «Код ЕСР»")
    assert refusal(run, HEADER + "010002;3;;\nP;3;;\n")[0].startswith("Строка 3: У поста нет")


def test_the_page_starts_from_the_list_and_saves_the_table(pages, run):
    run(STATIONS)
    address = "/setup/stations/010002/tracks"
    assert "Сейчас таблицы нет" in words(pages.get(address))
    rows = {"0-name": "I", "0-passenger": "True", "1-name": "", "2-name": "3", "2-explosives": "on"}
    faulty = words(pages.post(address, rows | {"2-length_wagons": "0", "3-oversize": "on"}))
    assert ("Укажите номер пути" in faulty, "Не сохранено" in faulty, table()) == (True, True, ())
    assert "указан дважды" in words(pages.post(address, rows | {"3-name": "3"}))
    pages.post(address, rows | {"2-length_wagons": "57"})
    assert table() == (
        StationTrack(name="I", passenger=True),
        StationTrack(name="3", length_wagons=57, explosives=True),
    )
    assert pages.get(address).context["rows"][0]["passenger"].value() is True
