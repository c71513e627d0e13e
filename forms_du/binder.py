"""One PDF from pages that are laid out a few at a time.

A laid-out page takes megabytes, so each is painted at once and only its compressed drawing
commands are kept. All pages share one set of fonts.
"""

import gc
import zlib
from collections.abc import Sequence
from typing import IO, Any

from forms_du.engine import lay_out, rendering

POINTS_PER_PIXEL = 0.75
ARCHIVAL = "pdf/a-3b"


class _PaintedPage:
    """Stands in for a `weasyprint.Page` when the file is written."""

    def __init__(self, page: Any, fonts: dict[Any, Any], states: dict[str, Any]) -> None:
        from weasyprint.pdf.stream import Stream

        self.width, self.height, self.bleed = page.width, page.height, page.bleed
        self.bookmarks = self.links = ()
        self.anchors: dict[str, Any] = {}
        self.forms: dict[Any, Any] = {}
        self._states = states
        area = (0, 0, page.width, page.height)
        stream = Stream(fonts, area, {"ExtGState": states}, {}, None, {}, None)
        stream.transform(d=-1, f=page.height * POINTS_PER_PIXEL)
        page.paint(stream, POINTS_PER_PIXEL)
        self._commands = zlib.compress(b"\n".join(stream.stream))

    def paint(self, stream: Any, scale: float) -> None:
        stream._resources["ExtGState"].update(self._states)
        stream.stream, stream.compress = [self._commands], False
        stream.extra["Filter"] = "/FlateDecode"


class Binder:
    """For pages of text and rules; pictures and transparency groups are not carried over."""

    def __init__(self, stylesheet_name: str) -> None:
        self._stylesheet_name = stylesheet_name
        self._pages: list[_PaintedPage] = []
        self._fonts: dict[Any, Any] = {}
        self._states: dict[str, Any] = {}
        self._shell: Any = None

    @property
    def next_page(self) -> int:
        return len(self._pages) + 1

    def add(self, html: str, *, continues: bool) -> int:
        """Rows have the ids 0, 1, 2… If more will follow, the unfilled last page is left out.

        Gives the number of rows that were bound.
        """
        with rendering():
            bound = self._add(lay_out(html, self._stylesheet_name), continues)
            if continues:
                gc.collect()  # boxes refer to each other, and would pile up for many pieces
        return bound

    def _add(self, document: Any, continues: bool) -> int:
        rows = [{int(anchor) for anchor in page.anchors} for page in document.pages]
        kept = _last_clean_start(rows) if continues else len(rows)
        self._shell = self._shell or document.copy([])
        self._pages += [_PaintedPage(p, self._fonts, self._states) for p in document.pages[:kept]]
        return len(set[int]().union(*rows[:kept]))

    def write(self, target: IO[bytes]) -> None:
        with rendering():
            whole = self._shell.copy(self._pages)
            whole.fonts, whole.output_intent = self._fonts, "srgb"
            whole.write_pdf(target, pdf_variant=ARCHIVAL)


def _last_clean_start(rows: Sequence[set[int]]) -> int:
    """The last page that does not begin in the middle of a row."""
    clean = (n for n in range(1, len(rows)) if rows[n] and rows[n].isdisjoint(rows[n - 1]))
    return max(clean, default=0)
