"""A blank that reuses an earlier one's layout is the very blank that a fresh layout gives."""

from datetime import timedelta

import pytest

from forms_du import refill
from forms_du.blanks import PrintOptions, render_blank
from journals.rules.blank_facts import Form
from tests.blanks import fresh
from tests.blanks.samples import AT, facts
from tests.support.pdf import drawn_text


def coded(code, **more):
    return PrintOptions(check_url=f"https://peregon.example/p/{code}", short_code=code, **more)


def assert_as_if_fresh(permit, options):
    fresh.assert_as_if_fresh(render_blank(permit, options), permit, options)


@pytest.mark.parametrize("form", [Form.DU_50, Form.DU_52, Form.DU_64])
def test_new_figures_and_a_new_code_go_into_the_old_layout(layouts, form):
    render_blank(facts(form, signed_by="Д'Арк"), coded("11111111", training=True))
    later = AT + timedelta(days=12, hours=7, minutes=41)
    figures = {"number": 48, "at": later, "train": "7119", "station_track": "5"}
    assert_as_if_fresh(facts(form, signed_by="Д'Арк", **figures), coded("WMWXWMWQ", training=True))
    assert len(layouts) == 1


@pytest.mark.parametrize(
    "change",
    [{"train": "201"}, {"destination": "Пушкина"}, {"for_banker": True}, {"to_km": "104"}],
)
def test_any_other_difference_is_laid_out_afresh(layouts, change):
    render_blank(facts(Form.DU_50), coded("11111111"))
    assert_as_if_fresh(facts(Form.DU_50, **change), coded("22222222"))
    assert len(layouts) == 2


def test_figures_that_change_a_texts_width_are_laid_out_afresh(layouts):
    page = "<title>Бланк</title><p>Поезд № {}, 2 путь</p>"
    refill.render_refilled(page.format("0000"), "blank")
    kerned = refill.render_refilled(page.format("1747"), "blank")
    assert drawn_text(kerned) == "Поезд № 1747, 2 путь"
    assert len(layouts) == 2


def test_a_blank_of_several_sheets_is_never_reused(layouts):
    for number in (17, 18):
        pdf = render_blank(facts(Form.DU_64, number=number, purpose="щ" * 1000), PrintOptions())
    assert "Продолжение: форма ДУ-64 № 18" in drawn_text(pdf)
    assert len(layouts) == 2
