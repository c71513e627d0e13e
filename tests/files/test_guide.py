import pytest

from journals.network.files.guide import PointKind, read_guide
from journals.network.files.guide_line import LineChoices, build_line
from journals.network.files.point_names import kind_of, plain_name
from journals.network.files.problems import FileRefused

GUIDE = """ТАРИФНЫЕ РАССТОЯНИЯ,,,,
,,,,
"  1) участок 99-001 ""ЛЕС - ЛУГ (ЭКСП.)"" (Основной тарифный участок)",,,,
№ п/п,Коды,от станции,до ст. Бор,до ст. Луг
  1.,010002 .,Лесной Пост,   7  км ,  25  км
  2.,010017 .,ОП Пост 9 км,   9  км ,  23  км
  3.,010021 .,Пут. пост 17 км,  17  км ,  15  км
  4.,010843 .,Луг (рзд),  32  км ,   0  км
  5.,011720 .,Луг (паром эксп. в третьи,  32  км ,   0  км
,,страны),,
,,,,
"  2) участок 99-002 ""ЛУГ - ДАЧИ"" (Малодеятельный)",,,,
№ п/п,Коды,от станции,до ст. Луг,до ст. Дачи
  1.,010843 .,Луг (рзд),   0  км ,   4  км
  2.,010036 .,ОП Дачи,   4  км ,   0  км
__________,,,,
"""
NO_DISTANCE = GUIDE.replace(" 15  км", " 25  км")
FIRST = GUIDE[: GUIDE.index('"  2)')]


def line(text=GUIDE, stretch=0, **choices):
    usual = {"tracks": 1, "signalling": "telephone", "odd_from_first": True, "speed": 70}
    return build_line(read_guide(text.encode("cp1251"))[stretch], LineChoices(**usual | choices))


def spans(tables):
    keys = ("code", "km_from", "km_to", "run_minutes")
    return [tuple(row.values[key] for key in keys) for row in tables.sections]


def test_stretches_are_listed():
    first, second = read_guide(GUIDE.encode("cp1251"))
    assert (first.number, first.name) == ("99-001", "ЛЕС - ЛУГ (ЭКСП.)")
    assert first.points[-1].label == "Луг (паром эксп. в третьи страны)"
    assert second.category == "Малодеятельный"


def test_halts_and_tariff_points_end_no_section():
    tables = line(first_km=100)
    assert [row.values for row in tables.stations] == [
        {"code": "010002", "name": "Лесной Пост", "kind": "station"},
        {"code": "010021", "name": "Пут. пост 17 км", "kind": "block_post"},
        {"code": "010843", "name": "Луг", "kind": "station"},
    ]
    assert spans(tables) == [("010002-010021", 100, 110, 9), ("010021-010843", 110, 125, 13)]
    assert [note.row for note in tables.notes] == [6, 9]


def test_odd_trains_may_run_towards_the_first_station():
    assert spans(line(odd_from_first=False))[0] == ("010021-010002", 10, 0, 9)


def test_a_part_taken_backwards_with_falling_kilometres():
    tables = line(first="010843", last="010021", first_km=50, km_rising=False)
    assert spans(tables) == [("010843-010021", 50, 35, 13)]
    assert "кончается постом" in tables.notes[-1].message


def test_distances_to_the_far_end_give_the_same_line():
    assert spans(line(GUIDE.replace("до ст. Бор", "другое"))) == spans(line())


def test_remarks_above_and_beside_the_table_are_skipped():
    text = GUIDE.replace('участок)",,,,', 'участок)",,,,,проверено\nСверено в мае')
    assert spans(line(text)) == spans(line())


def test_a_part_without_the_zero_distance_is_read():
    assert len(line(NO_DISTANCE, first="010021").sections) == 1
    assert len(line(NO_DISTANCE, kinds={"010021": PointKind.SKIPPED}).sections) == 1


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"stretch": 1}, "только «Луг»"),
        ({"first": "010017"}, "остановочный пункт"),
        ({"last": "010036"}, "нет станции"),
        ({"last": "010002"}, "совпадают"),
        ({"km_rising": False}, "километре -10"),
        ({"speed": float("nan")}, "Скорость"),
        ({"tracks": 5}, "от 1 до 4"),
        ({"signalling": "written_notices"}, "средства сигнализации"),
        ({"text": NO_DISTANCE}, "Строка 7: Между .* 0 км.* --skip 010021"),
        ({"text": GUIDE.replace(" 15  км", " 27  км")}, "в обратную сторону"),
        ({"text": GUIDE.replace("010021", "010002")}, "повторяется"),
        ({"text": GUIDE.replace("010021", "010022")}, "Строка 7: .*контрольная"),
        ({"text": GUIDE.replace("2) участок", "2) ")}, "нет названия участка"),
        ({"text": GUIDE.replace(" 15  км", " ?")}, "Строка 7: Нужно число"),
        ({"text": GUIDE.replace("32  км ,   0", "32  км ,   9")}, "дают разные длины"),
        ({"kinds": {"010036": PointKind.STATION}}, "нет пункта с кодом «010036»"),
        ({"text": "code;name\nA;Лес"}, "нет участков"),
    ],
)
def test_a_refusal_names_its_cause(choices, cause):
    with pytest.raises(FileRefused, match=cause):
        line(**choices)


NAMES = {
    PointKind.HALT: """ОП Дачи|OП Дачи|о.п. Дачи|о. п. 7 км|Дачи (ОП)|Дачи (о.п.)|Ост. Пункт 7 км|
        Остановочный пункт Дачи|Платформа 43 км|пл. Дачи|43 км|ОП Пут. пост 59 км|ОП Дачи (рзд)""",
    PointKind.TARIFF: """Луг (эксп.)|Луг (ЭКСП)|Луг (порт, эксп.)|Луг (стык)|Луг (перев.)|Луг-эксп.|
        Луг (рзд) (эксп.)|Луг (паром эксп. в третьи страны)|Госграница|Луг (граница)""",
    PointKind.BLOCK_POST: """Блок-пост 9 км|Блокпост Брод|Пут.пост 9 км|Путевой Пост 9 км|Пост 9 км|
        Пост № 2|Брод (пут.пост)|Брод (путевой пост)|Брод (пост)|Брод (бп)|Брод (п)|БП 9 км""",
    PointKind.AUXILIARY_POST: "Вспомогательный пост Карьер|Всп. пост 9 км|Карьер (вп)",
    PointKind.STATION: """Заневский Пост|Опочка|Перевлес|Плеса|Постниково|Стыковая|Новый Порт|
        Разъезд 12 км|Луг (рзд.)|Обгонный пункт 9 км|Пограничная""",
}


@pytest.mark.parametrize("kind", NAMES)
def test_what_a_name_says_of_its_point(kind):
    assert [name for name in NAMES[kind].split("|") if kind_of(name.strip()) is not kind] == []


def test_a_name_loses_only_what_tells_its_kind():
    labels = ("ОП Дачи", "Брод (путевой пост)", "Луг (узк.)")
    assert [plain_name(label) for label in labels] == ["Дачи", "Брод", "Луг (узк.)"]


@pytest.mark.parametrize("label", ["Луг (пристань)", "Пост-Луг"])
def test_a_name_in_doubt_becomes_a_station_with_a_note(label):
    assert (
        f"«{label}» принят за станцию" in line(FIRST.replace("Луг (рзд)", label)).notes[-1].message
    )


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (FIRST + ",,Итого,32 км,", "итогов"),
        (FIRST + "Всего: 25 км", "итогов"),
        (FIRST.replace("Луг\n", "Луг\n,,,км,км\n"), "единиц"),
        (FIRST.replace("Луг\n", "Луг\n1,2,3,4,5\n"), "номерами столбцов"),
        (
            FIRST.replace("  3.,", "3.,010021 .,Пут. пост 17 км,  17  км ,  15  км\n3.,"),
            "повторяет",
        ),
        (FIRST + ",,ПРИЛОЖЕНИЕ\n1.,010036 .,Край,40 км,8 км", "другая таблица"),
        (FIRST + "Ветви\n№,Коды,от станции,до ст. Край\n7.,010036,Край,40 км", "другая таблица"),
        (FIRST.replace("Лесной Пост", "Лесной Пост*") + ",,* только летом", "пропущен"),
        (FIRST.replace("  3.,", "Продолжение\n" + FIRST.splitlines()[3] + "\n3.,"), "пропущен"),
        (FIRST.replace("  17  км ,", ","), "пропущен"),
    ],
)
def test_what_stands_around_the_points_changes_no_line(text, note):
    tables = line(text)
    assert [row.values for row in tables.stations] == [row.values for row in line().stations]
    assert spans(tables) == spans(line())
    assert note in tables.notes[0].message


def test_distances_that_nothing_confirms_get_a_note():
    assert "не от конца" in line(GUIDE.replace("до ст. Луг\n", "\n")).notes[0].message
    assert "они другие" in line(GUIDE.replace("   7  км", "0")).notes[0].message
