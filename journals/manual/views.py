"""The manual's pages.

They are rendered without the request, so no session is read: they open before anybody can sign
in, and while the database is down.
"""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from journals.manual import book, chapters
from journals.manual.chapters import CONTENTS

RETRY_SECONDS = "5"


def _link(name: str, anchor: str) -> str:
    page = "/guide" if name == CONTENTS else f"/guide/{name}"
    return f"{page}#{anchor}" if anchor else page


ON_SCREEN = chapters.Medium(_link, lambda _, anchor: anchor, lambda path: static(f"manual/{path}"))


@cache
def _chapter(name: str) -> chapters.Chapter:
    return chapters.read(name, ON_SCREEN)


def _page(name: str, notice: str = "", status: int = 200) -> HttpResponse:
    titles = chapters.titles()
    names = [CONTENTS, *titles, ""]
    following = names[names.index(name) + 1]
    context = {
        "chapter": _chapter(name),
        "parts": chapters.parts(),
        "following": following and {"name": following, "title": titles[following]},
        "notice": notice,
    }
    return HttpResponse(render_to_string("manual/chapter.html", context), status=status)


@require_safe
def contents(request: HttpRequest) -> HttpResponse:
    return _page(CONTENTS)


@require_safe
def chapter(request: HttpRequest, name: str) -> HttpResponse:
    if name not in chapters.titles():
        return _page(CONTENTS, "Такой главы в руководстве нет. Выберите её в оглавлении.", 404)
    return _page(name)


@require_safe
def printed(request: HttpRequest) -> HttpResponse:
    if (pdf := book.pdf()) is None:
        response = _page(CONTENTS, "PDF готовится и сейчас откроется сам.", 503)
        response["Refresh"] = response["Retry-After"] = RETRY_SECONDS
        return response
    disposition = content_disposition_header(False, "Перегон. Руководство.pdf")
    return HttpResponse(pdf, "application/pdf", headers={"Content-Disposition": disposition})
