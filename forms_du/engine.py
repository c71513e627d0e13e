"""WeasyPrint, kept warm and shut off from files and addresses.

Importing it takes seconds, so that waits for the first render or for `warm_up`.
"""

import atexit
import base64
import gc
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from django.template.loader import render_to_string

from forms_du.fonts import font_faces, font_files, printable

STYLES = Path(__file__).resolve().parent / "styles"
EMBEDDED_PNG = "data:image/png;base64,"
# Each gap between tags would be laid out as a box of its own.
_INDENTATION = re.compile(r"(?<=>)\n\s*(?=<)")

# All renders share one Pango font map, which is not safe in two threads at once.
_RENDERING = threading.Lock()


class ForbiddenUrlError(ValueError):
    """A document asked for something other than a bundled font or a picture embedded in it."""


def render_pdf(html: str, stylesheet_name: str, pdf_variant: str | None = None) -> bytes:
    """Lay `html` out with `styles/<stylesheet_name>.css`; a variant is, say, "pdf/a-3b"."""
    return render_together([html], stylesheet_name, pdf_variant)


def render_together(
    documents: Sequence[str], stylesheet_name: str, pdf_variant: str | None = None
) -> bytes:
    """Several documents as one PDF, each laid out as if it were alone."""
    with rendering():
        laid_out = [lay_out(html, stylesheet_name) for html in documents]
        whole = laid_out[0].copy([page for each in laid_out for page in each.pages])
        pdf: bytes = whole.write_pdf(pdf_variant=pdf_variant)
        return pdf


@contextmanager
def rendering() -> Iterator[None]:
    """Anything that lays out, paints or writes a document does so inside this."""
    with _RENDERING:
        from weasyprint.urls import FatalURLFetchingError

        try:
            yield
        except FatalURLFetchingError as error:
            raise ForbiddenUrlError(str(error)) from error


def lay_out(html: str, stylesheet_name: str) -> Any:
    from weasyprint import HTML

    source = HTML(string=printable(html), url_fetcher=_fetcher())
    return source.render(stylesheets=[_stylesheet(stylesheet_name)], font_config=_fonts())


def tight_html(template: str, context: Mapping[str, object]) -> str:
    return _INDENTATION.sub("", render_to_string(template, context))


def warm_up() -> None:
    """Pay for the import, the fonts and the stylesheet before anyone waits for a blank."""
    render_pdf("<p>Перегон <b>Перегон</b></p>", "blank")


def stylesheet_text(name: str) -> str:
    """The stylesheet with its fonts, for laying the same HTML out in a browser."""
    return font_faces() + own_rules(name)


def own_rules(name: str) -> str:
    return (STYLES / f"{name}.css").read_text(encoding="utf-8")


@cache
def _stylesheet(name: str) -> Any:
    from weasyprint import CSS

    return CSS(string=own_rules(name), font_config=_fonts(), url_fetcher=_fetcher())


@cache
def _fonts() -> Any:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    CSS(string=font_faces(), font_config=fonts, url_fetcher=_fetcher())  # registers the faces
    atexit.register(_release_fonts)
    return fonts


def _release_fonts() -> None:
    """WeasyPrint removes its temporary font folder only if let go of before Python shuts down."""
    _stylesheet.cache_clear()
    _fonts.cache_clear()
    gc.collect()


@cache
def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class OwnFilesOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            content, content_type = _own_file(url)
            return URLFetcherResponse(url, content, {"Content-Type": content_type})

    return OwnFilesOnly(fail_on_errors=True)


def _own_file(url: str) -> tuple[bytes, str]:
    if url.startswith(EMBEDDED_PNG):
        return base64.b64decode(url.removeprefix(EMBEDDED_PNG)), "image/png"
    for font in font_files():
        if url == font.as_uri():
            return font.read_bytes(), "font/ttf"
    raise ForbiddenUrlError(url)
