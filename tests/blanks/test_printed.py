"""Each blank, read back from its PDF."""

import re

import pytest

from forms_du.blanks import MOST_COPIES, PrintOptions, render_blank, render_reserve
from journals.rules.blank_facts import Form, WarningRow
from journals.rules.blanks import MissingValueError, standing_text
from tests.blanks.samples import facts
from tests.support.pdf import (
    POINTS_PER_MM,
    overprinted,
    pdf_image,
    pdf_pages,
    pdf_text,
    split_by_strike,
)

PLAIN = PrintOptions()
CUT_LINE = 74 * POINTS_PER_MM
OWN_PHRASES = {
    Form.DU_50: ["ПУТЕВАЯ ЗАПИСКА", "КОРЕШОК ПУТЕВОЙ ЗАПИСКИ", "с 3 пути", "станции Пушкино"],
    Form.DU_52: ["РАЗРЕШЕНИЕ № 17", "КОРЕШОК РАЗРЕШЕНИЯ № 17", "заполнением пункта I", "Пушкино"],
    Form.DU_54: ["РАЗРЕШЕНИЕ № 17", "не свыше 20 км/ч", "по главному пути"],
    Form.DU_55: ["ИЗВЕЩЕНИЕ № 17", "Дежурному по станции Пушкино", "в 10 ч 00 минут поезд"],
    Form.DU_56: ["РАЗРЕШЕНИЕ № 17", "ПРЕДУПРЕЖДЕНИЕ.", "Выдано на поезд № 2001"],
    Form.DU_61: ["Корешок предупреждения", "Линия отреза", "103 км 2 пк", "до отмены", "25", "15"],
    Form.DU_64: ["Разрешено поезду", "ЧМЭ3-1425", "до 109 км 5 пикета", "Софрино — Пушкино"],
}


def bare(text):
    return " ".join(re.findall(r"[^\W_]+", text))


def read_main_half(pdf):
    """The standing and the struck words right of the cut line."""
    words = [word for word in pdf_pages(pdf)[0].words if word.left > CUT_LINE]
    return map(bare, split_by_strike(pdf_image(pdf), words))


@pytest.mark.parametrize("form", Form)
def test_the_pdf_says_what_was_recorded(form):
    pdf = render_blank(facts(form), PLAIN)
    text = pdf_text(pdf)
    assert [phrase for phrase in OWN_PHRASES[form] if phrase not in text] == []
    for on_both_halves in ("Софрино", "«05» марта 2026 г. 10 ч 00 минут", "Иванова", "№ 2001"):
        assert text.count(on_both_halves) >= 2
    assert f"Форма {form.russian} · № 17" in text
    assert [page.size_mm for page in pdf_pages(pdf)] == [(210, 148)]
    assert overprinted(pdf) == []


@pytest.mark.parametrize(
    ("permit", "struck"),
    [
        (facts(Form.DU_50), "толкачу поезда до км с возвращением обратно"),
        (facts(Form.DU_50, for_banker=True, to_km="104"), "поезду до входного сигнала станции"),
        (
            facts(Form.DU_52),
            "толкачу поезда проходном маршрутном проходного выходного блок поста до км "
            "с возвращением обратно II Разрешаю поезду отправиться с пути по открытому выходному "
            "групповому маршрутному светофору с пути блок посту",
        ),
        (
            facts(Form.DU_54),
            "маршрутного выходного до принятия сигналов автоматической локомотивной сигнализации "
            "а далее руководствоваться сигналами автоматической локомотивной сигнализации "
            "маршрутного II Разрешаю поезду отправиться с пути по открытому выходному маршрутному "
            "групповому светофору и следовать далее по сигналам автоблокировки",
        ),
        (facts(Form.DU_55), ""),
        (facts(Form.DU_56), "поста поста проходном имеются посту"),
        (
            facts(Form.DU_56, station_is_post=True, previous_arrived=True),
            "железнодорожной станции поста выходном не имеются железнодорожной станции",
        ),
        (facts(Form.DU_64), ""),
    ],
)
def test_lines_run_through_exactly_the_words_that_do_not_apply(permit, struck):
    standing, found = read_main_half(render_blank(permit, PLAIN))
    assert found == struck
    assert bare(standing_text(permit)) in standing


@pytest.mark.parametrize("form", [Form.DU_52, Form.DU_54])
def test_item_two_strikes_the_whole_of_item_one(form):
    permit = facts(form, item=2)
    standing, struck = read_main_half(render_blank(permit, PLAIN))
    assert f"минут II {bare(standing_text(permit))} Дежурный" in standing
    assert struck.startswith("I Разрешаю поезду")


def test_du_61_strikes_nothing_and_says_when_there_are_no_warnings():
    standing, struck = read_main_half(render_blank(facts(Form.DU_61, rows=()), PLAIN))
    assert "Предупреждений нет" in standing
    assert struck == ""


def test_filled_values_are_larger_than_the_wording():
    words = pdf_pages(render_blank(facts(Form.DU_50), PLAIN))[0].words
    height = {word.text: word.bottom - word.top for word in words}
    assert height["Пушкино"] > 1.15 * height["Разрешаю"]


def test_a_negation_is_never_parted_from_its_verb():
    words = pdf_pages(render_blank(facts(Form.DU_56), PLAIN))[0].words
    top = {word.text: word.top for word in words}
    assert top["имеются."] == next(at for text, at in top.items() if text.endswith("не"))


def test_marks_stand_above_the_title():
    pdf = render_blank(facts(Form.DU_50, marks=("По II неправильному пути",)), PLAIN)
    top = {word.text: word.top for word in pdf_pages(pdf)[0].words}
    assert top["неправильному"] < top["ПУТЕВАЯ"]


def test_a_park_officer_signs_as_such():
    pdf = render_blank(facts(Form.DU_50, signed_by_park_officer=True), PLAIN)
    assert "Дежурный по парку железнодорожной станции" in pdf_text(pdf)


def test_a_blank_with_a_gap_is_not_printed():
    with pytest.raises(MissingValueError, match="train"):
        render_blank(facts(Form.DU_50, train=""), PLAIN)


def test_html_in_users_text_stays_text():
    tag = '<s>"&amp;</s>'
    row = WarningRow(warning="a", place=tag, term=tag, speed="25")
    names = {"station": tag, "signed_by": tag, "marks": (tag,)}
    options = PrintOptions(short_code=tag)
    assert pdf_text(render_blank(facts(Form.DU_64, purpose=tag, **names), options)).count(tag) == 9
    assert pdf_text(render_blank(facts(Form.DU_61, rows=(row,), **names), options)).count(tag) == 8


@pytest.mark.parametrize("form", Form)
def test_a_reserve_is_one_untouched_sheet_a_copy(form):
    pdf = render_reserve(form, "Софрино", 2, PrintOptions(reprint=1, short_code="7K3M"))
    assert len(pdf_pages(pdf)) == 2
    assert pdf_text(pdf, page=1) == pdf_text(pdf, page=2)
    standing, struck = split_by_strike(pdf_image(pdf), pdf_pages(pdf)[0].words)
    assert bare(struck) == ""
    assert standing.count("Софрино") == 2
    assert "7K3M" not in standing
    assert "ДУБЛИКАТ" not in standing


@pytest.mark.parametrize("copies", [0, MOST_COPIES + 1])
def test_a_reserve_of_too_few_or_too_many_copies_is_refused(copies):
    with pytest.raises(ValueError, match="copies"):
        render_reserve(Form.DU_50, "Софрино", copies, PLAIN)
