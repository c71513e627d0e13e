"""A name for the pages and scripts being served, by which a browser knows that its own are old."""

import hashlib
from functools import cache
from pathlib import Path

from django.conf import settings

from forms_du.engine import STYLES

HEADER = "Peregon-Release"
_JOURNALS = Path(__file__).resolve().parents[1]


@cache
def release() -> str:
    """The demo counts as another release, since it may be served at the same address."""
    digest = hashlib.sha256(b"demo" if settings.DEMO else b"")
    templates: list[Path] = settings.TEMPLATES[0]["DIRS"]  # type: ignore[assignment]
    for folder in (*sorted(_JOURNALS.glob("*/static")), STYLES, *templates):
        for path in sorted(folder.rglob("*.*")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
