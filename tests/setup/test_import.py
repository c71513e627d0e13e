import re

import pytest
from django.contrib.sessions.models import Session
from django.db import transaction

from journals.ledger.models import Entry
from journals.network.files import columns
from journals.network.files.templates import xlsx_template
from journals.network.files.values import with_check_digit
from journals.network.models import Section, Station, User
from journals.setup.forms import PersonForm, SectionForm, StationForm
from tests.setup.samples import GUIDE, SECTIONS, STAFF, STATIONS, refusal, sample, upload, words
from tests.support.api import PASSWORD, Api

PAIR = STATIONS + "A;Лес;\nB;Луг;\n"


def test_a_dry_run_shows_what_the_real_one_writes(run):
    preview = run(xlsx_template(), "--dry-run").splitlines()
    assert not (Entry.objects.exists() or Station.objects.exists() or User.objects.exists())
    written = run(xlsx_template())
    assert written.splitlines()[:6] == preview[:-1]
    assert Section.objects.get().stations == ["010002", "010843", "КАРЬЕР"]
    password = re.search(r"Пароль для dsp1: (\S+)", written)[1]
    assert Api().signed_in("dsp1", password).get("/sections")["results"]
    assert password not in str(list(Entry.objects.values()))


def test_a_second_import_changes_nothing(run):
    run(xlsx_template())
    entries = Entry.objects.count()
    assert run(xlsx_template()) == "Изменений: 0, строк без изменений: 6. Записано.\n"
    assert Entry.objects.count() == entries


def test_a_known_person_keeps_their_password(run):
    run(STAFF + f"dsp;Иванова;ДСП;;{PASSWORD}\n")
    output = run(STAFF + "DSP;Петрова;ДСП;;another-one-47\n")
    assert "было «Иванова», стало «Петрова»" in output
    assert "пароль остаётся прежним" in output
    assert User.objects.get().check_password(PASSWORD)


def test_faults_are_listed_together_by_row_and_column(run):
    faults = refusal(run, STAFF + f"a;Иванова;ДСП;Z;\nb;{'Я' * 61};ДСП;;\nc;Петров;ДСП;;12345678\n")
    assert [fault.split(":")[0] for fault in faults] == [
        "Строка 2, столбец «Станции»",
        "Строка 3, столбец «Фамилия»",
        "Строка 4, столбец «Пароль»",
    ]


def test_a_planner_fault_lands_on_its_row(run):
    run(PAIR + "P;Пост;блок-пост\n")
    [fault] = refusal(run, SECTIONS + "A;P;1;АБ;5;0;5\n\nP;B;2;АБ;5;5;9\n")
    assert fault.startswith("Строка 4, столбец «Число путей»: Путевой пост Пост")


def test_a_late_fault_takes_back_the_earlier_rows(run, admin):
    [fault] = refusal(run, STAFF + "dsp;Иванова;ДСП;;\nadmin;Орлова;ревизор;;\n")
    assert fault.startswith("Строка 3, столбец «Должность»: Должен остаться")
    assert User.objects.count() == 1


def test_too_many_new_people_are_refused(run):
    rows = "".join(f"u{number};Иванова;ДСП;;\n" for number in range(201))
    assert "до 200 работников" in refusal(run, STAFF + rows)[0]


def test_a_second_section_between_two_stations_needs_a_code_of_its_own(run):
    run(PAIR)
    there, back = "A;B;1;АБ;5;0;5\n", "B;A;1;АБ;5;5;0\n"
    assert refusal(run, SECTIONS + there + back)[0].startswith("Строка 3: Между этими станциями")
    run(SECTIONS + there)
    assert "уже есть перегон A-B" in refusal(run, SECTIONS + back)[0]
    assert "Добавится второй" in run(f"Код;{SECTIONS}BRANCH;{back}")


def test_a_repeated_row_is_one_station(run):
    assert "Строка 3: «990014» уже есть в строке 2" in run(sample("stations-repeated-row"))
    assert sorted(Station.objects.values_list("name", flat=True)) == ["Лесная", "Озёрная"]


def test_a_five_digit_code_gets_a_note_or_a_question(run):
    short = sample("stations-no-check-digit")
    assert "«10002» прочитан как 010002" in run(short, "--dry-run")
    run(STATIONS + "100020;Южная;\n")
    for content in (short, STAFF + "dsp;Иванова;ДСП;10002;\n"):
        assert "010002 без нуля или 100020 без контрольной" in "".join(refusal(run, content))


def test_halts_in_a_station_list_do_not_become_stations(run):
    rows = "A;ОП Дачи;\nB;Сады;платформа\nC;Луг (эксп.);\nD;Платформа 5 км;станция\nE;Пост 9 км;\n"
    output = run(STATIONS + rows)
    assert sorted(Station.objects.values_list("code", flat=True)) == ["D", "E"]
    assert (output.count("пропущен"), output.count("принят за станцию")) == (3, 1)
    assert "стало «Платформа 6 км»" in run(STATIONS + "D;Платформа 6 км;\n")


def test_a_part_of_a_national_list(run, pages):
    codes = (with_check_digit(str(number)) for number in range(10_000, 35_000))
    national = STATIONS + "".join(f"{code};Лес;\n" for code in codes)
    assert "Отобрано станций: 10. Строк вне отбора: 24990." in run(national, "--only=1936")
    preview = pages.post("/setup/import", {"file": upload(national), "only": "200-203"})
    assert "Изменений: 400" in words(preview)
    assert words(preview).count("Добавление") == 300


def test_more_sections_take_no_more_queries(run, django_assert_max_num_queries):
    run(STATIONS + "".join(f"S{number};Лес;\n" for number in range(61)))
    with django_assert_max_num_queries(50):
        run(SECTIONS + "".join(f"S{number};S{number + 1};1;АБ;5;0;5\n" for number in range(60)))
    assert Section.objects.count() == 60


def test_a_change_written_in_batches_gives_the_same_entries(run, monkeypatch):
    def entries():
        with transaction.atomic():
            run(xlsx_template())
            found = list(Entry.objects.order_by("seq").values_list("type", "payload"))
            transaction.set_rollback(True)
        return found

    whole = entries()
    monkeypatch.setattr("journals.ledger.setup.BATCH", 2)
    assert entries() == whole != []


def test_a_held_line_refuses_the_file(run, railway):
    line = railway()
    line.agree(2001)
    row = f"{line.ab};{line.code('a')};{line.code('b')};2;АБ;5;0;5\n"
    assert "поезд № 2001" in refusal(run, "Код;" + SECTIONS + row)[0]


def test_a_stretch_of_the_guide_by_command(run):
    assert run(GUIDE, name="import_guide") == "99-001  ЛЕС - ЛУГ\n99-002  ЛУГ - ДАЧИ\n"
    run(STATIONS + "010002;Лес-Главный;\n")
    choices = ["--tracks=2", "--signalling=automatic_block", "--odd=to-first", "--speed=60"]
    assert "«ОП Дачи» пропущен" in run(GUIDE, "99-001", *choices, name="import_guide")
    assert {(each.name, each.layout.run_minutes) for each in Section.objects.all()} == {
        ("Пут. пост 10 км — Лес-Главный", 10),
        ("Луг — Пут. пост 10 км", 15),
    }
    assert "два раздельных" in refusal(run, GUIDE, "99-002", *choices, name="import_guide")[0]


def test_the_page_writes_only_what_it_showed(pages, run):
    seen = pages.post("/setup/import", {"file": upload(PAIR)}).context["report"].fingerprint
    run(STATIONS + "A;Бор;\n")
    stale = pages.post("/setup/import", {"file": upload(PAIR), "seen": seen})
    assert "данные изменились" in words(stale)
    assert [each.name for each in Station.objects.all()] == ["Бор"]


def test_the_page_keeps_and_echoes_no_password(pages):
    staff = STAFF + f"dsp;Иванова;ДСП;;{PASSWORD}\n"
    preview = pages.post("/setup/import", {"file": upload(staff)})
    seen = preview.context["report"].fingerprint
    done = pages.post("/setup/import", {"file": upload(staff), "seen": seen})
    kept = [each.get_decoded() for each in Session.objects.all()]
    assert PASSWORD not in f"{preview.content}{done.content}{kept}"
    assert User.objects.get(username="dsp").check_password(PASSWORD)


@pytest.mark.parametrize("address", ["/setup/import", "/setup/guide"])
def test_a_missing_or_oversize_file_is_named_as_such(pages, address):
    assert "Выберите файл" in words(pages.post(address))
    assert "9 МБ" in words(pages.post(address, {"file": upload(b"a" * 9_500_000)}))


def test_the_csv_templates_import_in_the_order_that_the_page_gives(pages, run):
    for name in ("stations", "sections", "staff"):
        assert "Записано." in run(pages.get(f"/setup/import/{name}.csv").content)
    assert Section.objects.get().name == "Сосновка — Озёрная"


@pytest.mark.parametrize(
    ("table", "form"),
    [(columns.STATIONS, StationForm), (columns.SECTIONS, SectionForm), (columns.STAFF, PersonForm)],
)
def test_a_file_may_use_the_labels_and_choices_of_the_forms(table, form):
    shown = [(column, form.base_fields.get(column.key)) for column in table.columns]
    for column, field in (each for each in shown if each[1]):
        assert table.column(field.label) == column
        for value, label in getattr(field, "choices", ()):
            assert value == "" or str(column.read(label)) == str(value)
