"""One real line has one occupancy, whichever way its sections are entered."""

import pytest

from journals.network.models import Section
from tests.setup.samples import SECTIONS, STATIONS, refusal, section, station, upload, words
from tests.support.api import Failed

PLACES = STATIONS + "A;Лес;\nB;Луг;\nP;Пост;\nQ;Разъезд;\n"
WHOLE, DIVIDED = ["A B 100 120"], ["A P 100 108", "P B 108 120"]


def table(rows):
    return SECTIONS + "".join("{};{};1;АБ;10;{};{}\n".format(*row.split()) for row in rows)


@pytest.mark.parametrize(
    ("known", "new"),
    [
        (DIVIDED, WHOLE),
        (WHOLE, DIVIDED),
        ([], WHOLE + DIVIDED),
        (DIVIDED, ["B A 0 20,7"]),
        (DIVIDED, ["B Q 120 111", "Q A 111 100"]),
    ],
)
def test_a_line_laid_over_another_is_refused_unless_it_is_separate(run, known, new):
    run(PLACES)
    if known:
        run(table(known))
    (fault,) = refusal(run, table(new))
    assert fault.startswith(f"Строка {len(new) + 1}: ")
    assert "двух занятостей" in fault
    assert "двух занятостей" in run(table(new), "--separate")
    assert "Изменений: 0" in run(table(new))
    assert "двух занятостей" not in run(table(new).replace("АБ;10", "ПАБ;12"))


@pytest.mark.parametrize(
    "rows",
    [
        [*DIVIDED, "A B 0 15"],  # a chord
        ["A B 0 2", "A P 0 1", "P B 0 2"],  # a turning triangle
        ["A P 0 10", "P B 10 20", "B Q 20 30", "Q A 30 40"],  # a ring
    ],
)
def test_other_loops_are_no_overlap(run, rows):
    run(PLACES)
    assert "занятост" not in run(table(rows))


def test_a_section_can_be_divided_by_giving_its_code_to_one_part(run):
    run(PLACES)
    run(table(WHOLE))
    parts = "Код перегона;" + SECTIONS + "A-B;A;P;1;АБ;5;100;108\n;P;B;1;АБ;5;108;120\n"
    assert "занятост" not in run(parts)


def test_a_named_section_is_taken_by_the_command_with_a_note_and_asked_about_on_the_page(
    run, pages
):
    run(PLACES)
    run(table(DIVIDED))
    named = "Код перегона;" + SECTIONS + "ВТОРОЙ;A;B;1;АБ;5;100;120\n"
    assert "Ничего не записано" in words(pages.post("/setup/import", {"file": upload(named)}))
    ticked = pages.post("/setup/import", {"file": upload(named), "separate": "on"})
    assert "Ошибок нет" in words(ticked)
    assert "Лес — Луг и Лес — Пост — Луг одной длины" in run(named)


def test_the_form_refuses_the_section_that_closes_an_overlap(run, pages):
    run(PLACES)
    run(table([*WHOLE, DIVIDED[0]]))
    last = section("P", "B", km_from=108, km_to=120)
    assert "двух занятостей" in words(pages.post("/setup/sections/new", last))
    assert Section.objects.count() == 2
    assert "двух занятостей" not in words(pages.get("/setup/sections"))
    pages.post("/setup/sections/new", last | {"separate": "on"})
    assert "Лес — Луг и Лес — Пост — Луг одной длины" in words(pages.get("/setup/sections"))


def test_the_api_names_an_overlap_and_refuses_it_only_if_asked(admin):
    network = {
        "stations": [station(code) for code in "APB"],
        "sections": [section(*"AP"), section(*"PB"), section(*"AB", km_to=20)],
    }
    with pytest.raises(Failed) as refused:
        admin.post("/network/import", **network, refuse_overlaps=True)
    assert (refused.value.status, Section.objects.count()) == (400, 0)
    (overlap,) = admin.post("/network/import", **network)["overlaps"]
    assert "Станция A — Станция P — Станция B" in overlap
