"""Whatever people type prints, and prints alike whichever fonts the machine has."""

from forms_du.blanks import PrintOptions, render_blank
from forms_du.fonts import glyphs
from journals.rules.blank_facts import Form
from tests.blanks.samples import facts
from tests.exports.scenes import at, exported
from tests.support.pdf import drawn_text, overprinted, poppler, words_outside

TYPED = "Қазақ 🚂 1\ufe0f\u20e3 ©\ufe0f 👨\u200d🔧 駅 →"
PRINTED = "Қазақ [U+1F682] 1[U+20E3] © [U+1F468][U+1F527] [U+99C5] [U+2192]"


def typefaces(pdf):
    listing = poppler(pdf, "pdffonts", "-").decode().splitlines()[2:]
    return {line.split()[0].partition("+")[2].removesuffix("-Bold") for line in listing}


def test_a_journal_prints_a_stand_in_for_each_character_without_a_glyph(railway):
    line = railway(now=at(8), station={"a": {"name": "Софрино 🚉"}})
    line.a.post("notes", text=TYPED)
    journal = exported(line.a, "trains")
    assert PRINTED in drawn_text(journal)
    for pdf in (journal, line.a.api.get(f"/stations/{line.a.code}/situation-sheet")):
        assert "Софрино [U+1F689]" in drawn_text(pdf)
        assert typefaces(pdf) == {"PT-Sans"}


def test_a_blank_prints_them_too_and_stays_on_its_paper():
    for number in (17, 18):  # the second may reuse the first one's layout
        pdf = render_blank(facts(Form.DU_64, purpose=TYPED, number=number), PrintOptions())
        assert PRINTED.replace(" ", "") in drawn_text(pdf).replace(" ", "")
        assert typefaces(pdf) == {"PT-Sans", "PT-Serif"}
    full = render_blank(facts(Form.DU_64, purpose="🚂" * 200), PrintOptions())
    assert drawn_text(full).replace(" ", "").count("1F682") > 390
    assert (words_outside(full, 3.5), overprinted(full)) == ([], [])


def test_no_character_that_has_a_glyph_is_taken_from_another_font():
    every = " ".join(sorted(each for each in glyphs() if each.isprintable()))
    pdf = render_blank(facts(Form.DU_64, purpose=every), PrintOptions())
    assert typefaces(pdf) == {"PT-Sans", "PT-Serif"}
