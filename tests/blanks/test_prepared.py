"""A warrant is laid out while the neighbour is answering, and is the one a fresh layout gives."""

import threading
from datetime import datetime, timedelta

import pytest
import time_machine
from django.db import OperationalError

from forms_du import refill
from forms_du.options import PrintOptions
from journals.desk import warrants_ahead
from journals.desk.warrants_ahead import Preparer
from journals.ledger import chain
from journals.permits.models import Permit
from tests.blanks.fresh import assert_as_if_fresh


@pytest.fixture(autouse=True)
def clock():
    """Away from midnight, which may change the month and the blank's number."""
    with time_machine.travel(datetime.fromisoformat("2027-03-09T14:00+03:00")) as clock:
        yield clock


@pytest.fixture
def prepare(monkeypatch):
    """Everything that is waiting, however slow the machine."""
    monkeypatch.setattr(warrants_ahead, "TURN_SECONDS", 600)
    return Preparer().take_turn


def printed(desk, permit):
    return desk.api.get(permit["pdf_url"])


def assert_printed_as_if_fresh(desk, permit, **paper):
    code = permit["short_code"]
    options = PrintOptions(check_url=f"http://testserver/p/{code}", short_code=code, **paper)
    assert_as_if_fresh(printed(desk, permit), Permit.objects.get(id=permit["id"]).facts, options)


def test_a_request_prepares_the_warrant_and_records_nothing(railway, layouts, prepare, clock):
    line = railway(station={"a": {"tracks": ["1", "3"], "blanks_on_a4": True}})
    line.a.phone("request", 2001)
    head = chain.head()
    prepare()
    assert (len(layouts), chain.head()) == (1, head)

    clock.shift(timedelta(minutes=7))
    line.b.phone("consent", 2001)
    prepare()
    assert_printed_as_if_fresh(line.a, line.a.permit("DU-50", 2001), on_a4=True)
    assert len(layouts) == 1


def test_the_agreed_terms_are_foreseen(railway, layouts, prepare):
    line = railway(paper="b")
    line.a.phone("request", 8201, to_km=105)
    line.a.hear(1, "consent", 8201)
    prepare()
    assert len(layouts) == 1
    assert_printed_as_if_fresh(line.a, line.a.permit("DU-50", 8201))
    assert len(layouts) == 1


def test_a_double_line_is_prepared_for_as_it_goes_over_to_the_telephone(railway, layouts, prepare):
    line = railway(signalling="automatic_block", tracks=2)
    line.order("telephone_working", track=2)
    prepare()
    assert len(layouts) == 1
    printed(line.b, line.b.permit("DU-50", 2002))
    assert len(layouts) == 1


def test_a_wrong_guess_is_not_printed(railway, layouts, prepare):
    line = railway(station={"a": {"tracks": ["1", "3а"]}})
    line.agree(2001)
    prepare()
    assert_printed_as_if_fresh(line.a, line.a.permit("DU-50", 2001, station_track="3а"))
    assert len(layouts) == 2


def test_a_turn_takes_the_newest_and_old_requests_are_dropped(railway, layouts, monkeypatch, clock):
    line, preparer = railway(), Preparer()
    line.a.send("request", 2001)
    line.c.send("request", 2002)
    monkeypatch.setattr(warrants_ahead, "TURN_SECONDS", 0)
    preparer.take_turn()
    clock.shift(warrants_ahead.FRESH * 2)
    preparer.take_turn()
    assert ["Сидоров" in html for html, _ in layouts] == [True]


def test_a_station_that_keeps_no_journal_here_gets_no_layout(railway, layouts, prepare):
    railway(paper="b").a.hear(1, "request", 2002)
    prepare()
    assert layouts == []


def test_only_so_many_layouts_are_kept(layouts, monkeypatch):
    monkeypatch.setattr(refill, "MOST_KEPT", 2)
    for name in "АБАВАБ":
        refill.prepare(f"<title>Бланк</title><p>{name}</p>", "blank")
    assert [html for html, _ in layouts] == [
        f"<title>Бланк</title><p>{name}</p>" for name in "АБВБ"
    ]


def test_a_busy_process_takes_no_turn_and_a_failed_turn_is_not_the_last(monkeypatch, caplog):
    preparer, turns = Preparer(), []
    pauses = [(1, None), (0, OperationalError()), (1, None), (0, ValueError()), (0, None)]
    spent = [0]

    def pause(seconds):
        if not pauses:
            preparer.stopping.set()
            return True
        spent[0] += pauses[0][0] * seconds
        preparer.failure = pauses.pop(0)[1]
        return False

    def turn():
        turns.append(len(pauses))
        if preparer.failure:
            raise preparer.failure

    monkeypatch.setattr(warrants_ahead.time, "process_time", lambda: spent[0])
    monkeypatch.setattr(preparer.stopping, "wait", pause)
    monkeypatch.setattr(preparer, "take_turn", turn)
    thread = threading.Thread(target=preparer.run)  # it closes its own thread's connection
    thread.start()
    thread.join()
    assert turns == [3, 1, 0]
    assert caplog.text.count("could not be prepared") == 1
