"""Reusing a laid-out blank for the next one, when only its figures differ.

Layout is two thirds of the work, and a station's blanks mostly differ in numbers and times.
Figures are all of one width, so nothing moves. That is measured for each changed piece of text,
and if it does not hold, the blank is laid out afresh.
"""

import atexit
import base64
import gc
import io
import re
from collections import OrderedDict
from dataclasses import dataclass
from html import unescape
from itertools import count, islice
from typing import Any

from forms_du.engine import EMBEDDED_PNG, lay_out, rendering

MOST_KEPT = 24
SAME_WIDTH = 0.01  # pixels
# What may change freely: it is either not on a first sheet, or stands in a frame of fixed size.
_FREE = re.compile(
    r'<title>(?P<title>[^<]*)</title>| data-continued="[^"]*"'
    r'|(?<=class="qr" src=")(?P<qr>[^"]*)|(?<=class="code">)(?P<code>[^<]*)'
)
_TAG = re.compile(r"(<[^>]*>)")
_ZEROED = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True, slots=True)
class _Source:
    shape: tuple[str, ...]  # the same for all blanks that can share a layout
    letters: str  # all its text, without the spaces
    free: dict[str, str]


_kept = OrderedDict[tuple[str, ...], Any]()
_dropped = count(1)


def render_refilled(html: str, stylesheet_name: str) -> bytes:
    source = _read(html, stylesheet_name)
    with rendering():
        document = _kept.pop(source.shape, None)
        if document is None or not _refill(document, source):
            document = lay_out(html, stylesheet_name)
        pdf: bytes = document.copy().write_pdf()
        if len(document.pages) == 1 and _letters(document) == source.letters:
            _kept[source.shape] = document
        if len(_kept) > MOST_KEPT:
            _kept.popitem(last=False)
            # A layout is full of cycles, and a web process seldom makes a full collection.
            if next(_dropped) % MOST_KEPT == 0:
                gc.collect()
        return pdf


def prepare(html: str, stylesheet_name: str) -> None:
    """Have a layout ready for a blank that will differ from this one only in its figures."""
    shape = _read(html, stylesheet_name).shape
    with rendering():
        if shape in _kept:
            _kept.move_to_end(shape)
            return
    render_refilled(html, stylesheet_name)  # painted too: some styles are computed only then


@atexit.register
def forget() -> None:
    """Kept layouts hold WeasyPrint's temporary font folder, which must go before Python does."""
    _kept.clear()
    gc.collect()


def _read(html: str, stylesheet_name: str) -> _Source:
    found = (match for match in _FREE.finditer(html) if match.lastgroup)
    free = {str(match.lastgroup): unescape(match[str(match.lastgroup)]) for match in found}
    parts = _TAG.split(_FREE.sub("", html))
    texts = [unescape(text) for text in parts[::2]]
    zeroed = (text.translate(_ZEROED) for text in texts)
    shape = (stylesheet_name, "0" * len(free.get("code", "")), *parts[1::2], *zeroed)
    return _Source(shape, "".join("".join(texts).split()), free)


def _boxes(document: Any) -> list[Any]:
    return list(document.pages[0]._page_box.descendants(placeholders=True))


def _is_own_text(box: Any) -> bool:
    """Not the short code or an item's label. Running heads count, so ДУ-61 is never kept."""
    return hasattr(box, "text") and not _is(box, "code") and "::" not in (box.element_tag or "")


def _is(box: Any, css_class: str) -> bool:
    return box.element is not None and box.element.get("class") == css_class


def _letters(document: Any) -> str:
    return "".join("".join(box.text for box in _boxes(document) if _is_own_text(box)).split())


def _refill(document: Any, source: _Source) -> bool:
    letters = iter(source.letters)
    for box in _boxes(document):
        if _is_own_text(box):
            text = re.sub(r"\S+", lambda word: "".join(islice(letters, len(word[0]))), box.text)
            if text != box.text and abs(_retype(box, text)) > SAME_WIDTH:
                return False
        elif hasattr(box, "text") and _is(box, "code"):
            box.position_x -= _retype(box, source.free["code"]) / 2
        elif hasattr(box, "replacement") and _is(box, "qr"):
            box.replacement = _picture(source.free["qr"])
    document.metadata.title = source.free["title"]
    return True


def _retype(box: Any, text: str) -> float:
    """Gives how much wider the text has become."""
    from weasyprint.text.line_break import line_size

    layout = box.pango_layout
    box.text = layout.text = text
    layout.reactivate(box.style)
    line, overflow = layout.get_first_line()
    was, box.width = box.width, line_size(line, box.style)[0]
    layout.deactivate()
    return float("inf") if overflow else float(box.width - was)


def _picture(address: str) -> Any:
    from PIL import Image
    from weasyprint.images import RasterImage

    png = base64.b64decode(address.removeprefix(EMBEDDED_PNG))
    return RasterImage(Image.open(io.BytesIO(png)), "qr", png)
