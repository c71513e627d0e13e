"""What does not fit flows on to another sheet; nothing is clipped or overprinted."""

import pytest

from forms_du.blanks import PrintOptions, render_blank
from journals.rules.blank_facts import Form, WarningRow
from tests.blanks.samples import facts
from tests.support.pdf import overprinted, pdf_pages, pdf_text, words_outside

# The two longest station names of the Moscow and October railways.
HERE, THERE = "Санкт-Петербург-Финляндский (эксп.)", "Санкт-Петербург-Товарный-Витебский"
SURNAME = "Константинопольская А. В."
LONG_NAMES = {
    "station": HERE,
    "destination": THERE,
    "section": f"{HERE} — {THERE}",
    "signed_by": SURNAME,
}
CHECKED = PrintOptions(check_url="https://peregon.example/check/7K3M9QXA", short_code="7K3M-9QXA")


def letters_of_legible(pdf):
    assert words_outside(pdf, margin_mm=3.5) == []
    assert overprinted(pdf) == []
    return "".join(word.text for page in pdf_pages(pdf) for word in page.words)


def squeezed(text):
    return "".join(text.split())


@pytest.mark.parametrize("form", Form)
def test_the_longest_station_names_fit_on_one_sheet(form):
    pdf = render_blank(facts(form, marks=("По II неправильному пути",), **LONG_NAMES), CHECKED)
    letters = squeezed(letters_of_legible(pdf))
    assert letters.count(squeezed(HERE)) >= 2
    assert letters.count(squeezed(SURNAME)) == 2
    assert THERE in letters or form in (Form.DU_54, Form.DU_61)
    assert len(pdf_pages(pdf)) == 1


@pytest.mark.parametrize("purpose", [("щебень и щиты " * 15)[:200], "щ" * 200, "щ" * 1000])
def test_a_long_purpose_is_printed_whole_on_both_halves(purpose):
    pdf = render_blank(facts(Form.DU_64, purpose=purpose, **LONG_NAMES), CHECKED)
    letters = letters_of_legible(pdf)
    assert letters.count("щ") == 2 * f"{purpose} Настоящее с запрещающим".count("щ")
    assert letters.count("автоблокировки.") == letters.count("Константинопольская") == 2
    for page in range(2, len(pdf_pages(pdf)) + 1):
        assert "Продолжение: форма ДУ-64 № 17" in pdf_text(pdf, page)


@pytest.mark.parametrize("on_a4", [False, True])
def test_sixty_warnings_keep_their_order_under_a_heading_on_every_sheet(on_a4):
    rows = tuple(
        WarningRow(warning=str(km), place=f"{km} км, {HERE}", term="до отмены", speed="25")
        for km in range(701, 761)
    )
    pdf = render_blank(facts(Form.DU_61, rows=rows), PrintOptions(on_a4=on_a4))
    letters, sheets = squeezed(letters_of_legible(pdf)), len(pdf_pages(pdf))
    places = [letters.index(squeezed(row.place + row.term + row.speed)) for row in rows]
    assert places == sorted(places)
    assert sheets > 1
    for page in range(1, sheets + 1):
        text = pdf_text(pdf, page)
        assert "Место действия предупреждения" in text
        assert "Предупреждение на поезд № 2001" in text
        assert f"Лист {page} из {sheets}" in text
    assert "Иванова" in pdf_text(pdf, sheets)


def test_one_warning_taller_than_a_sheet_is_printed_whole():
    row = WarningRow(warning="a", place="103 км", term="сутки", speed="25", conditions="Щ" * 1000)
    pdf = render_blank(facts(Form.DU_61, rows=(row,)), CHECKED)
    assert letters_of_legible(pdf).count("Щ") == 1000
