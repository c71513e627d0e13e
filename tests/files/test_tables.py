import pytest

from journals.network.files.columns import TABLES
from journals.network.files.problems import FileRefused
from journals.network.files.tables import read_tables
from journals.network.files.templates import csv_template, xlsx_template

STATIONS = "Код ЕСР;Название;Журнал;Пути\n010002;Сосновка;бумажный;I, 3\n010843;Озёрная;;\n"
STATION_VALUES = [
    {"code": "010002", "name": "Сосновка", "journal": "paper", "tracks": ["I", "3"]},
    {"code": "010843", "name": "Озёрная"},
]
SECTION_HEADER = "odd_from;odd_to;tracks;signalling;run_minutes;km_from;km_to\n"


def values(rows):
    return [row.values for row in rows]


def refusal(data):
    with pytest.raises(FileRefused) as caught:
        read_tables(data.encode() if isinstance(data, str) else data)
    return caught.value


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r"],
)
def test_encodings(encoding):
    assert values(read_tables(STATIONS.encode(encoding)).stations) == STATION_VALUES


@pytest.mark.parametrize(
    "text",
    [
        STATIONS.replace(";", "\t"),
        STATIONS.replace("I, 3", '"I, 3" ').replace(";", ", "),
        STATIONS.replace("\n", "\r"),
        STATIONS.replace(";", "\xa0; "),
        STATIONS.replace("\n0", "\n"),
        STATIONS.replace("010002", '="010002"').replace("010843", "10843.0"),
        STATIONS.replace("Код ЕСР;Название;Журнал;Пути", "CODE;Name;journal *;Station tracks"),
        "sep=;\n" + STATIONS,
        "Станции, посты, разъезды;;;\n;;;\n" + STATIONS.replace("\n", "\n\n"),
        STATIONS + STATIONS.splitlines()[0],
        "пути;название;журнал;код\nI, 3;Сосновка;Бумажный;010002\n—;Озёрная;;010843",
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(text):
    assert values(read_tables(text.encode()).stations) == STATION_VALUES


def test_a_section_gets_its_code_and_typed_values():
    text = SECTION_HEADER + "10002;010843;2,0E+00;автоблокировка;12 мин;1\xa0204,5;1198,25"
    assert values(read_tables(text.encode()).sections) == [
        {
            "code": "010002-010843",
            "odd_from": "010002",
            "odd_to": "010843",
            "tracks": 2,
            "signalling": "automatic_block",
            "run_minutes": 12,
            "km_from": 1204.5,
            "km_to": 1198.25,
        }
    ]


def test_a_password_keeps_its_inner_spaces_and_stays_out_of_logs():
    text = "Логин;Пароль;Фамилия;Роль;Станции\ndnc;два  слова;Петров;ДНЦ;10002 010843"
    (row,) = read_tables(text.encode()).staff
    assert row.values == {
        "username": "dnc",
        "password": "два  слова",
        "surname": "Петров",
        "role": "dispatcher",
        "stations": ["010002", "010843"],
    }
    assert "слова" not in repr(row)


def test_a_row_places_a_later_fault_in_the_file():
    row = read_tables(("Станции\n\n" + STATIONS).encode()).stations[1]
    assert str(row.problem("Занято.", "code")) == "Строка 5, столбец «Код ЕСР»: Занято."


def test_an_unknown_column_is_noted():
    (note,) = read_tables("code;name;Журнл\nA;Лес;бумажный".encode()).notes
    assert (note.row, note.column) == (1, "Журнл")


def test_all_faults_come_together():
    found = refusal(SECTION_HEADER + "010003;B;5;АБ;1;0;1\nA;B;1;флаги;1,5;;nan").problems
    assert [(problem.row, problem.column) for problem in found] == [
        (2, "odd_from"),
        (2, "tracks"),
        (3, "signalling"),
        (3, "run_minutes"),
        (3, "km_from"),
        (3, "km_to"),
    ]


def test_faults_are_capped():
    refused = refusal("code;name\n" + "1;Лес\n" * 130)
    assert (len(refused.problems), refused.omitted) == (100, 30)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("code;name\n19366;Лес", "это 193665"),
        (SECTION_HEADER + ";;;;мин;м;м\nA;B;1;АБ;9;0;900", "даны в «м»"),
        ("code;name\nA;Лес\na;Луг", "уже есть в строке 2"),
        ("code;name\nA;??????", "буквы потеряны"),
        ("code;name;tracks\nA;Лес;1 2 3", "одно название или несколько"),
        ("code;name;tracks\nA;Лес;1-5", "одно название или несколько"),
        ("code;name;tracks\nA;Лес;1, 1", "повторяется"),
        ("code,name,tracks\nA,Лес,1,2", "без заголовка"),
        ("code;name;kind\nA;Лес;вспомогательный пост", "нужны перегон и километр"),
        ("code;name;km\nA;Лес;5", "только для вспомогательного"),
        ("code;name;Код\nA;Лес;B", "одно и то же"),
        ("code;journal\nA;paper", "нет столбца «Название»"),
        ('code;name\nA;"Лес\nB;Луг', "Строка 2: Кавычка"),
        (SECTION_HEADER + "A;B;1;АБ;9;998.5;1,004", "тысячи или метры"),
        (SECTION_HEADER + "A;A;1;АБ;9;1;2", "на одной станции"),
        (SECTION_HEADER + "A;B;1;АБ;9;2;2", "совпадают"),
        ("code;name\n", "нет ни одной строки"),
        ("A;Лес\n", "Не найдена строка заголовков"),
        (b"", "Файл пуст"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "старый формат XLS"),
        (b"PK\x03\x04broken", "повреждена"),
        (bytes(range(256)), "не является таблицей"),
        (STATIONS.encode() + "A;Лес".encode("cp1251"), "смешаны кодировки"),
        pytest.param(b"a" * (9 * 1024 * 1024 + 1), "больше 9 МБ", id="size"),
        pytest.param("code;name\n" + "A;B\n" * 50_000, "Строк больше 50000", id="rows"),
        pytest.param("code;name\nA;" + "я" * 1001, "больше 1000 знаков", id="cell"),
        pytest.param("code;name" + ";x" * 63, "Столбцов больше 64", id="columns"),
    ],
)
def test_a_refusal_names_its_cause(data, cause):
    assert cause in str(refusal(data))


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("Итого;2;;", "итогов"),
        (";ВСЕГО по дороге: 2;;", "итогов"),
        ("Total;2 станции", "итогов"),
        ("Ед. изм.;—;;шт.", "единиц"),
        (";-;-;", "прочерков"),
        ("1;2;3;4", "номерами столбцов"),
        ("010002;СОСНОВКА;бумажный;", "объединены"),
    ],
)
def test_a_row_that_adds_nothing_is_passed_over_with_a_note(row, note):
    tables = read_tables((STATIONS + row).encode())
    assert values(tables.stations) == STATION_VALUES
    assert [(each.row, note in each.message) for each in tables.notes] == [(4, True)]


def test_a_word_for_totals_may_still_be_a_name():
    assert len(read_tables("code;name\nTOTAL;Лес\n010002;Итого".encode()).stations) == 2


def test_rows_of_one_station_complete_each_other():
    station = read_tables((STATIONS + "010843;Озерная;бумажный;").encode()).stations[1]
    assert station.values == {"code": "010843", "name": "Озёрная", "journal": "paper"}


LIST = "Код;Название;Дорога\n10002;Лес;Окт.\n010843;Луг;Окт.\n193665;Бор;Моск.\n777777;Брак;Юж.\n"


@pytest.mark.parametrize(
    ("only", "names"),
    [("01", "Лес Луг"), ("0108-19", "Луг Бор"), ("окт", "Лес Луг"), ("010002, Бор", "Лес Бор")],
)
def test_a_part_of_a_list_is_read_whatever_the_rest_holds(only, names):
    tables = read_tables(LIST.encode(), only)
    assert [row["name"] for row in values(tables.stations)] == names.split()
    assert tables.notes[0].message == "Отобрано станций: 2. Строк вне отбора: 2."


@pytest.mark.parametrize(("only", "cause"), [("55", "ни одна"), ("19-01", "больше последнего")])
def test_a_part_that_holds_nothing_is_refused(only, cause):
    with pytest.raises(FileRefused, match=cause):
        read_tables(LIST.encode(), only)


def test_sections_and_people_go_with_their_stations():
    tables = read_tables(xlsx_template(), "010002")
    assert (tables.sections, [row["username"] for row in values(tables.staff)]) == ([], ["dsp1"])


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_templates_read_back_clean_and_alike(table):
    from_csv, from_xlsx = read_tables(csv_template(table)), read_tables(xlsx_template())
    without_post = [row for row in values(getattr(from_xlsx, table.name)) if "section" not in row]
    assert values(getattr(from_csv, table.name)) == without_post != []
    assert from_csv.notes == from_xlsx.notes == []
