"""Round trips to the database, pinned. None may grow with the length of a journal.

A command's count includes the token, and the savepoint pair that stands in for BEGIN and COMMIT.
"""

from django.conf import settings
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from journals.network.models import User


def counted(work):
    with CaptureQueriesContext(connection) as queries:
        work()
    return len(queries)


def test_commands(railway):
    line = railway()
    a, b, sent = line.a, line.b, []

    counts = {
        "telephonogram": counted(lambda: sent.append(a.send("request", 2001))),
        "read-back": counted(lambda: b.post(f"telephonograms/{sent[0]['id']}/read-back")),
        "confirm": counted(lambda: a.post(f"telephonograms/{sent[0]['id']}/confirm")),
    }
    b.phone("consent", 2001)
    counts["warrant"] = counted(lambda: a.permit("DU-50", 2001))
    counts["departure, with a key"] = counted(lambda: a.move("departure", 2001, key="once"))

    assert counts == {
        "telephonogram": 8,
        "read-back": 9,
        "confirm": 9,
        "warrant": 7,
        "departure, with a key": 8,
    }


def test_pages_and_lists(railway):
    line, browser = railway(), Client()
    a, desk = line.a, f"/desk/{line.code('a')}"
    officer = User.objects.get(username=line.username("a"))
    browser.force_login(officer, settings.AUTHENTICATION_BACKENDS[-1])

    def run(*trains):
        for train in trains:
            line.agree(train)
            line.send_off(train)
            line.take_in(train)

    def counts():
        pages = ("", "/panel", "/offers?train=2101", "/trains", "/telephonograms", "/permits")
        lists = ("trains", "telephonograms", "permits")
        return (
            {f"desk{page}": counted(lambda page=page: browser.get(desk + page)) for page in pages}
            | {name: counted(lambda name=name: a.all(name)) for name in lists}
            | {"events": counted(lambda: a.api.get("/events"))}
        )

    run(2001)
    counts()  # a first visit learns which parts of the state the desk needs
    short = counts()
    run(2003, 2005, 2007)

    assert counts() == short
    assert short == {
        "desk": 5,
        "desk/panel": 5,
        "desk/offers?train=2101": 6,
        "desk/trains": 12,
        "desk/telephonograms": 8,
        "desk/permits": 4,
        "trains": 8,
        "telephonograms": 3,
        "permits": 2,
        "events": 5,
    }
