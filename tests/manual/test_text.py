"""What the manual and the docs say leads somewhere, and names the product's own controls."""

import re
from functools import cache
from urllib.parse import urlsplit

import pytest
from django.conf import settings

from forms_du.fonts import printable
from journals.manual import chapters
from journals.rules.blank_facts import Form
from journals.rules.kinds import KINDS
from tests.support.server import ROOT

MANUAL = sorted(settings.MANUAL_DIR.glob("*.md"))
TEXTS = [ROOT / "README.md", *MANUAL, *sorted((ROOT / "docs").rglob("*.md"))]
# Names that the product puts together, and so stand nowhere in its source.
COMPOSED = [
    *(f"{verb} {form.russian}" for verb in ("Выдать", "Аннулировать") for form in Form),
    *(f"{verb} {kind.hearing}" for verb in ("Повторить", "Принять") for kind in KINDS.values()),
]


@cache
def tokens(path):
    return chapters.parse(path.read_text())


def addresses(path):
    inline = (child for token in tokens(path) for child in token.children or ())
    named = (each.attrs.get("href") or each.attrs.get("src") for each in inline)
    return [urlsplit(each) for each in named if each]


def anchors(path):
    return [anchor for _, _, anchor in chapters.headings(tokens(path))]


def test_every_link_anchor_and_picture_leads_somewhere():
    dead = []
    for path in TEXTS:
        for address in (each for each in addresses(path) if not each.scheme):
            target = (path.parent / address.path).resolve() if address.path else path
            if not target.exists() or (
                address.fragment and address.fragment not in anchors(target)
            ):
                dead.append(f"{path.relative_to(ROOT)}: {address.geturl()}")
    assert dead == []


def test_every_picture_is_shown_and_small():
    shown = {(path.parent / each.path).resolve() for path in TEXTS for each in addresses(path)}
    pictures = set((settings.MANUAL_DIR / "images").iterdir())
    assert pictures - shown == set()
    assert [each.name for each in pictures if each.stat().st_size > 100_000] == []


def test_the_contents_name_every_chapter_by_its_own_title():
    titles = {path.stem: next(chapters.headings(tokens(path)))[1] for path in MANUAL}
    del titles[chapters.CONTENTS]
    assert chapters.titles() == titles


@pytest.mark.parametrize("path", MANUAL, ids=lambda path: path.stem)
def test_a_chapter_can_be_linked_to_and_printed(path):
    assert len(anchors(path)) == len(set(anchors(path)))
    assert re.findall(r"\[U\+\w+\]", printable(path.read_text())) == []
    parts = (each for token in tokens(path) for each in (token, *(token.children or ())))
    assert {each.content for each in parts if "html" in each.type} <= {"<kbd>", "</kbd>"}


def test_every_control_that_the_manual_names_is_the_products_own():
    files = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("journals/**/*.[pj][ys]")]
    source = "\n".join([*COMPOSED, *(each.read_text() for each in files)])
    unknown = [
        f"{path.name}: {name}"
        for path in MANUAL
        for name in re.findall(r"\*\*«(.+?)»\*\*", " ".join(path.read_text().split()))
        if name not in source
    ]
    assert unknown == []
