"""The last record, and the page and service worker that show it with no server."""

import json
from pathlib import Path

import msgspec
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache

from journals import desk
from journals.api.bodies.fields import Strict, Text
from journals.desk.changes import Cursor
from journals.desk.pages import page
from journals.desk.release import release
from journals.network.authors import Author
from journals.offline import record

SCRIPTS = Path(desk.__file__).parent / "static" / "peregon"
SHARED = ("api.js", "base.css", "dialogs.js", "fields.js", "icon.svg", "theme.js", "time.js")
FONTS = ("fonts/PT_Sans-Web-Regular.ttf", "fonts/PT_Sans-Web-Bold.ttf")


class RecordQuery(Strict):
    after = Text(200, required=False)


@page()
def last_record(request: HttpRequest, author: Author, code: str) -> HttpResponse:
    """With `after`, the cursor of an earlier answer, only the journals' changes since."""
    cursor = Cursor.read(RecordQuery.read(request.GET.dict()).get("after", ""))
    content = msgspec.json.encode(record.read(author, code, cursor))
    return HttpResponse(content, "application/json")


@never_cache
def page_alone(request: HttpRequest) -> HttpResponse:
    """The same for everybody: all that it shows comes from the browser's own store."""
    return HttpResponse(render_to_string("offline/page.html"))


@never_cache
def worker(request: HttpRequest) -> HttpResponse:
    """Its text changes with each release, which makes a browser install it anew."""
    own = sorted(path.name for path in (SCRIPTS / "offline").iterdir())
    files = [*(f"peregon/{name}" for name in SHARED), *(f"peregon/offline/{n}" for n in own)]
    kept = json.dumps({"release": release(), "files": [*files, *FONTS]})
    script = (SCRIPTS / "offline-worker.js").read_text(encoding="utf-8")
    return HttpResponse(f"self.kept = {kept};\n{script}", "text/javascript; charset=utf-8")
