"""The bundled typefaces, so that a form looks the same on every machine."""

from functools import cache
from pathlib import Path

import fontpkg

FAMILIES = ("PT Serif", "PT Sans")
WEIGHTS = (400, 700)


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
