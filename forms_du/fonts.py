"""The bundled typefaces, so that a form looks the same on every machine."""

import re
from functools import cache
from pathlib import Path

import fontpkg

FAMILIES = ("PT Serif", "PT Sans")
WEIGHTS = (400, 700)
# Joiners, direction marks and variation selectors: no mark of their own, so none is lost.
_INVISIBLE = re.compile("[\u200b-\u200f\u2060-\u2064\ufe00-\ufe0f\ufeff]")


@cache
def font_file(family: str, weight: int) -> Path:
    return Path(fontpkg.path(family, weight)).resolve()


def font_files() -> frozenset[Path]:
    return frozenset(font_file(family, weight) for family in FAMILIES for weight in WEIGHTS)


def font_faces() -> str:
    return "".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; '
        f'src: url("{font_file(family, weight).as_uri()}") }}\n'
        for family in FAMILIES
        for weight in WEIGHTS
    )


@cache
def glyphs() -> frozenset[str]:
    """The characters that every bundled face can draw."""
    from fontTools.ttLib import TTFont

    drawn = []
    for file in font_files():
        with TTFont(file, lazy=True) as font:
            drawn.append(frozenset(map(chr, font.getBestCmap())))
    return frozenset.intersection(*drawn)


def printable(text: str) -> str:
    """With a stand-in, such as [U+1F682], for each character that the bundled faces lack.

    Pango would take it from any font of the machine, and a colour one cannot go into a journal.
    """
    lacking = {each for each in set(text) - glyphs() if not each.isspace()}
    return text.translate({ord(each): _stand_in(each) for each in lacking}) if lacking else text


def _stand_in(character: str) -> str:
    return "" if _INVISIBLE.match(character) else f"[U+{ord(character):04X}]"
