"""Reading the manual's Markdown. The library is imported only when somebody opens a chapter."""

from __future__ import annotations

import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils.html import format_html
from django.utils.safestring import SafeString

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

CONTENTS = "README"
_CHAPTER_LINK = re.compile(r"(?:([\w-]+)\.md)?(?:#(.+))?")
_PNG_SIZE = struct.Struct(">16xII")


@dataclass(frozen=True, slots=True)
class Medium:
    """How links, anchors and pictures are written: for a page, or for the PDF."""

    link: Callable[[str, str], str]  # from a chapter's name and an anchor, which may be empty
    anchor: Callable[[str, str], str]
    picture: Callable[[str], str]  # from its path in the manual's folder


@dataclass(frozen=True, slots=True)
class Chapter:
    name: str
    title: str
    tasks: dict[str, str]  # the second-level headings, by anchor
    html: SafeString


@dataclass(frozen=True, slots=True)
class Part:
    title: str
    chapters: dict[str, str]  # titles, by name


@cache
def _markdown() -> MarkdownIt:
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark").enable("table")
    markdown.normalizeLink = str  # type: ignore[method-assign, assignment]  # anchors stay Cyrillic
    return markdown


def parse(text: str) -> list[Token]:
    return _markdown().parse(text)


def _source(name: str) -> list[Token]:
    return parse((settings.MANUAL_DIR / f"{name}.md").read_text(encoding="utf-8"))


def _words(inline: Token) -> str:
    return "".join(each.content for each in inline.children or () if each.type != "html_inline")


def headings(tokens: list[Token]) -> Iterator[tuple[Token, str, str]]:
    """Each with its words and its anchor, which is the one that GitHub gives it."""
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            words = _words(inline)
            yield opening, words, re.sub(r"[^\w -]", "", words.lower()).replace(" ", "-")


@cache
def parts() -> list[Part]:
    """In the contents a part is a heading, and its chapters are the list under it."""
    found: list[Part] = []
    for opening, inline in pairwise(_source(CONTENTS)):
        first, *rest = inline.children or [inline]
        if opening.type == "heading_open":
            found.append(Part(_words(inline), {}))
        elif opening.hidden and first.type == "link_open":
            found[-1].chapters[str(first.attrs["href"]).removesuffix(".md")] = rest[0].content
    return [part for part in found if part.chapters]


def titles() -> dict[str, str]:
    return {name: title for part in parts() for name, title in part.chapters.items()}


def read(name: str, medium: Medium) -> Chapter:
    tokens = _source(name)
    found = list(headings(tokens))
    for opening, _, anchor in found:
        opening.attrs["id"] = medium.anchor(name, anchor)
    for opening, inline, closing in zip(tokens, tokens[1:], tokens[2:], strict=False):
        children = inline.children or []
        if [each.type for each in children] == ["image"]:
            opening.hidden = closing.hidden = True
            _become_html(children[0], _figure(children[0], medium))
        _redirect_links(children, name, medium)
    markdown = _markdown()
    html = markdown.renderer.render(tokens, markdown.options, {})
    tasks = {anchor: words for opening, words, anchor in found if opening.tag == "h2"}
    return Chapter(name, found[0][1], tasks, SafeString(html))


def _become_html(token: Token, html: str) -> None:
    token.type, token.content = "html_inline", html


def _figure(image: Token, medium: Medium) -> str:
    """With its size given, a picture that loads late does not push a heading out of view."""
    path = str(image.attrs["src"])
    width, height = _PNG_SIZE.unpack_from((settings.MANUAL_DIR / path).read_bytes())
    return format_html(
        '<figure><img src="{}" width="{}" height="{}" alt=""><figcaption>{}</figcaption></figure>',
        *(medium.picture(path), width, height, _words(image)),
    )


def _redirect_links(children: list[Token], here: str, medium: Medium) -> None:
    """The English docs are not shipped, so a link out of the manual becomes its path in words."""
    openings = [each for each in children if each.type == "link_open"]
    closings = [each for each in children if each.type == "link_close"]
    for opening, closing in zip(openings, closings, strict=True):
        address = str(opening.attrs["href"])
        if own := _CHAPTER_LINK.fullmatch(address):
            opening.attrs["href"] = medium.link(own[1] or here, own[2] or "")
        else:
            path = address.removeprefix("../").partition("#")[0]
            _become_html(opening, "")
            _become_html(closing, format_html(" (<code>{}</code>)", path))
