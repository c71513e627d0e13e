"""The manual in the product. A test here that touched the database would fail."""

import re
import subprocess
import sys
import threading
from urllib.parse import unquote

import pytest
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import get_resolver

from journals.manual import book, chapters
from journals.manual.topics import TOPICS, topic_of
from tests.api.test_access import patterns
from tests.support.pdf import pdf_pages, pdf_text, words_outside
from tests.support.server import ROOT
from tests.support.waiting import wait_for

# Files, redirects, parts of pages, and the page that is shown when there is no server.
NOT_PAGES = re.compile(
    r"/|healthz|metrics|logout|guide.*|api/.*|demo/.*|offline.*|.*\.(pdf|csv)|setup/import/.*"
    r"|.*/(live|form|fragment|files|alarm)"
)


def test_every_page_of_the_product_has_a_chapter():
    routes = [route for route, _ in patterns("", get_resolver().url_patterns)]
    pages = [route for route in routes if not NOT_PAGES.fullmatch(route)]
    assert "desk/{code}" in pages
    assert [route for route in pages if not topic_of(f"/{route}")] == []


def test_a_page_links_to_its_chapter_and_an_unknown_one_to_the_contents(client, rf):
    assert 'href="/guide/desk"' in render_to_string("base.html", {"request": rf.get("/desk/A")})
    assert 'href="/guide"' in client.get("/nowhere").text


def test_all_that_is_linked_opens_with_no_sign_in_and_no_database(client):
    client.cookies[settings.SESSION_COOKIE_NAME] = "of-a-desk-whose-database-is-down"
    names = ["/guide", *(f"/guide/{name}" for name in chapters.titles())]
    pages = {name: client.get(name).text for name in names}
    linked = {f"/guide/{topic}" for topic in TOPICS.values()}
    for template in ROOT.glob("templates/**/*.html"):
        linked |= set(re.findall(r'href="(/guide/[^"{]+)"', template.read_text()))
    for name, html in pages.items():
        found = re.findall(r'(?:href|src)="([^"]+)"', html)
        linked |= {name + each if each.startswith("#") else each for each in found}

    for address in linked - {"/", "/guide.pdf"}:
        path, _, anchor = unquote(address).partition("#")
        if path in pages:
            assert not anchor or f'id="{anchor}"' in pages[path], address
        else:
            assert path.startswith("/static/")
            answer = client.get(path)
            assert answer.status_code == 200, address
            assert b"".join(answer.streaming_content)


@pytest.mark.parametrize("name", ["nothing", "README", "..", "images", "desk.md"])
def test_a_chapter_that_is_not_there_gives_the_contents(client, name):
    answer = client.get(f"/guide/{name}")
    assert answer.status_code == 404
    assert "Такой главы в руководстве нет" in answer.text
    assert 'href="/guide/desk"' in answer.text


def test_a_server_loads_no_markdown_until_a_chapter_is_opened():
    program = (
        "import sys, journals.manual.views, journals.manual.templatetags.manual;"
        "sys.exit('markdown_it' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_pdf_is_made_once_and_keeps_one_thread_waiting(client, monkeypatch):
    begun, may_end, made = threading.Event(), threading.Event(), []

    def typeset(document):
        made.append(document)
        begun.set()
        may_end.wait()
        return b"%PDF"

    monkeypatch.setattr(book, "typeset", typeset)
    monkeypatch.setattr(book, "_made", [])
    (first := threading.Thread(target=book.pdf, daemon=True)).start()
    assert begun.wait(120)
    meanwhile = client.get("/guide.pdf")
    may_end.set()
    first.join()

    assert (meanwhile.status_code, meanwhile["Refresh"]) == (503, "5")
    assert wait_for(book.pdf, "the PDF") == client.get("/guide.pdf").content == b"%PDF"
    assert len(made) == 1


def check_contents(pdf, parts):
    """Each chapter stands on the page that the contents give, and the page bears that number."""
    pages = [" ".join(word.text for word in page.words) for page in pdf_pages(pdf)]
    opening = " ".join(pages[1:7])
    for part in parts:
        for title in part.chapters.values():
            number = int(re.search(rf"{re.escape(title)}[ .]+(\d+)", opening)[1])
            assert pages[number - 1].startswith(title)
            assert pages[number - 1].endswith(f"{part.title} {number}")
    assert words_outside(pdf, 5) == []


@pytest.mark.timeout(book.LONGEST_SECONDS)
def test_two_chapters_print_with_contents_and_page_numbers():
    parts = [
        chapters.Part("Для всех", {name: chapters.titles()[name] for name in ("demo", "desk")})
    ]
    check_contents(book.typeset(book.html(parts)), parts)


@pytest.mark.timeout(book.LONGEST_SECONDS)
def test_the_whole_manual_prints(client):
    wait_for(book.pdf, "the PDF", seconds=book.LONGEST_SECONDS)
    answer = client.get("/guide.pdf")
    assert answer["Content-Type"] == "application/pdf"
    check_contents(answer.content, chapters.parts())
    assert "(с. 0)" not in pdf_text(answer.content)
