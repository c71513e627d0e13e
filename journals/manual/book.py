"""The whole manual as one PDF."""

import base64
import subprocess
import sys
import threading

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from config import environment
from forms_du.engine import EMBEDDED_PNG
from journals.manual import chapters

WAIT_SECONDS = 45  # a proxy usually gives up after 60
LONGEST_SECONDS = 900
_making = threading.Lock()
_made: list[bytes] = []


def _anchor(name: str, anchor: str) -> str:
    return f"{name}.{anchor}" if anchor else name


def _embedded(path: str) -> str:
    return EMBEDDED_PNG + base64.b64encode((settings.MANUAL_DIR / path).read_bytes()).decode()


ON_PAPER = chapters.Medium(lambda *place: f"#{_anchor(*place)}", _anchor, _embedded)


def html(parts: list[chapters.Part]) -> str:
    read = [(part.title, [chapters.read(n, ON_PAPER) for n in part.chapters]) for part in parts]
    # The lists under its headings give way to contents with page numbers.
    opening = SafeString(chapters.read(chapters.CONTENTS, ON_PAPER).html.partition("<h2")[0])
    context = {"opening": opening, "parts": read, "version": environment.version()}
    return render_to_string("manual/book.html", context)


def typeset(document: str) -> bytes:
    """In a process of its own: here it would hold up the blanks, and keep its memory after."""
    return subprocess.run(
        [sys.executable, "-m", "journals.manual.typesetting"],
        input=document.encode(),
        stdout=subprocess.PIPE,
        cwd=environment.PACKAGE_ROOT,
        timeout=LONGEST_SECONDS,
        check=True,
    ).stdout


def _make() -> None:
    try:
        if not _made:
            _made.append(typeset(html(chapters.parts())))
    finally:
        _making.release()


def pdf() -> bytes | None:
    """None while it is being made. Anybody may ask, so only the first to ask is kept waiting."""
    if not _made and _making.acquire(blocking=False):
        maker = threading.Thread(target=_make, name="manual", daemon=True)
        maker.start()
        maker.join(WAIT_SECONDS)
    return _made[0] if _made else None
