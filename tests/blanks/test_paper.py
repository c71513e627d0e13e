"""Colour, sheet size, the check code and the words that mark a sheet as no live authority."""

import pytest
import segno
from PIL import ImageChops

from forms_du.blanks import PrintOptions, render_blank
from journals.rules.blank_facts import Form
from tests.blanks.samples import facts
from tests.support.pdf import colour_at, pdf_image, pdf_pages, pdf_text, words_outside

CORNERS = [(2, 2), (208, 2), (2, 146), (208, 146)]  # top left, top right, bottom left, bottom right
COLOURS = {
    Form.DU_50: "white white white white",
    Form.DU_52: "green green green green",
    Form.DU_54: "green green green green",
    Form.DU_55: "white white white white",
    Form.DU_56: "red red red red",
    Form.DU_61: "white yellow yellow white",
    Form.DU_64: "white red red white",
}


def colour_name(red, green, blue):
    if min(red, green, blue) > 250:
        return "white"
    if green > red:
        return "green"
    return "yellow" if green > blue + 50 else "red"


@pytest.mark.parametrize("form", Form)
def test_tint_and_stripes_are_printed_pale_or_left_out_for_coloured_stock(form):
    tinted, plain = (
        pdf_image(render_blank(facts(form), PrintOptions(tinted=on))) for on in (True, False)
    )
    assert " ".join(colour_name(*colour_at(tinted, *at)) for at in CORNERS) == COLOURS[form]
    assert min(colour_at(tinted.convert("L"), *at) for at in CORNERS) > 180
    assert {colour_name(*colour_at(plain, *at)) for at in CORNERS} == {"white"}


@pytest.mark.parametrize("form", [Form.DU_52, Form.DU_61])
def test_a_blank_is_placed_unchanged_on_a4(form):
    (small,), (large,) = (
        pdf_pages(render_blank(facts(form), PrintOptions(on_a4=on))) for on in (False, True)
    )
    assert large.size_mm == (210, 297)
    for here, there in zip(small.words[:60], large.words[:60], strict=True):
        assert (there.text, there.top) == (here.text, pytest.approx(here.top, abs=0.1))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (PrintOptions(status="used"), "ИСПОЛЬЗОВАН — права"),
        (PrintOptions(status="annulled"), "АННУЛИРОВАН — права"),
        (PrintOptions(late=True), "КОПИЯ — внесён с бумажного бланка"),
        (PrintOptions(training=True), "УЧЕБНЫЙ"),
        (PrintOptions(reprint=2), "ДУБЛИКАТ — повторная печать № 2"),
    ],
)
def test_no_second_sheet_passes_for_a_live_authority(options, words):
    live, marked = (render_blank(facts(Form.DU_54), each) for each in (PrintOptions(), options))
    assert words not in pdf_text(live)
    assert pdf_text(marked).count(words) == 2
    assert "не свыше 20 км/ч" in pdf_text(marked)
    assert len(pdf_pages(marked)) == 1
    empty_part_of_stub = (200, 620, 600, 900)
    before, after = (pdf_image(pdf).crop(empty_part_of_stub) for pdf in (live, marked))
    assert ImageChops.difference(before, after).getbbox()


def test_every_caution_is_printed_when_several_apply():
    options = PrintOptions(status="annulled", reprint=1, late=True, training=True)
    pdf = render_blank(facts(Form.DU_61), options)
    for word in ("АННУЛИРОВАН", "ДУБЛИКАТ", "КОПИЯ", "УЧЕБНЫЙ"):
        assert pdf_text(pdf).count(word) == 2
    assert words_outside(pdf, margin_mm=4) == []


@pytest.mark.parametrize("wrong", [{"status": "draft"}, {"reprint": -1}])
def test_options_that_make_no_sense_are_refused(wrong):
    with pytest.raises(ValueError, match="print"):
        PrintOptions(**wrong)


def test_the_printed_qr_code_holds_the_check_address():
    url = "https://peregon.example/check/7K3M9QXA"
    pdf = render_blank(facts(Form.DU_56), PrintOptions(check_url=url, short_code="7K3M-9QXA"))
    assert "7K3M-9QXA" in pdf_text(pdf)
    wanted = [list(row) for row in segno.make_qr(url, error="m", mask=2, boost_error=False).matrix]
    grey, left, top, module = pdf_image(pdf).convert("L"), 181.5, 110, 19.5 / (len(wanted) + 4)
    centres = [(index + 2.5) * module for index in range(len(wanted))]
    printed = [[colour_at(grey, left + x, top + y) < 128 for x in centres] for y in centres]
    assert printed == wanted
