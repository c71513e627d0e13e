"""What is drawn on a blank rather than typeset: tint, stripes, the word across it, the QR code."""

from dataclasses import dataclass
from functools import cache

import segno

from forms_du.fonts import font_file
from journals.rules.blank_facts import Form

WIDTH, A5_HEIGHT, A4_HEIGHT = 210, 148, 297  # mm

# Pale enough for black text to be read over them on a monochrome printer.
GREEN, RED, YELLOW = "#cdebc8", "#f7a8a3", "#ffdf5e"
TINTS = {Form.DU_52: GREEN, Form.DU_54: GREEN}
RISING, FALLING = "M0 {height}L{width} 0", "M0 0L{width} {height}"
STRIPES = {
    Form.DU_56: (RED, RISING + FALLING),
    Form.DU_61: (YELLOW, RISING),
    Form.DU_64: (RED, RISING),
}
WORD_WIDTH, LARGEST_EM = 185, 36  # mm


@dataclass(frozen=True, slots=True)
class Stripes:
    colour: str
    path: str


@dataclass(frozen=True, slots=True)
class Outline:
    path: str
    transform: str


def stripes(form: Form, height: int) -> Stripes | None:
    if form not in STRIPES:
        return None
    colour, path = STRIPES[form]
    return Stripes(colour, path.format(width=WIDTH, height=height))


@cache
def word_across(word: str) -> Outline:
    """Outlines, not text: slanted letters would fall among the phrases of a copied-out PDF."""
    from fontTools.pens.svgPathPen import SVGPathPen
    from fontTools.pens.transformPen import TransformPen
    from fontTools.ttLib import TTFont

    with TTFont(font_file("PT Sans", 700)) as font:
        glyphs, names, em = font.getGlyphSet(), font.getBestCmap(), font["head"].unitsPerEm
        pen, width = SVGPathPen(glyphs), 0
        for letter in word:
            glyph = glyphs[names[ord(letter)]]
            glyph.draw(TransformPen(pen, (1, 0, 0, -1, width, 0)))
            width += glyph.width
    scale = min(WORD_WIDTH / width, LARGEST_EM / em)
    return Outline(
        pen.getCommands(),
        f"translate({WIDTH / 2} {A5_HEIGHT / 2}) rotate(-20) scale({scale:.5f}) "
        f"translate({-width / 2} {em / 3:.0f})",
    )


def qr_image(url: str) -> str:
    """A pixel a module, and a fixed mask: scoring all eight takes longer than the rest of a QR."""
    code = segno.make_qr(url, error="m", mask=2, boost_error=False)
    return code.png_data_uri(border=2, compresslevel=1)
