import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from journals.ledger import chain, feed
from journals.ledger.models import Entry
from journals.ledger.write import execute
from journals.network.authors import SYSTEM
from journals.rules.commands import CutHistory
from tests.integration.checks import head, turned_down


def fill(places):
    """A ledger of (station, section, private) rows."""
    now = timezone.now()
    same = {"type": "x", "version": 1, "at": now, "recorded_at": now, "late": False}
    return Entry.objects.bulk_create(
        Entry(seq=seq, station=station, section=section, private=private, payload="{}", **same)
        for seq, (station, section, private) in enumerate(places, 1)
    )


def cut():
    execute(
        SYSTEM, CutHistory(sections=(), last_seq=chain.head()[0], backup_taken_at=timezone.now())
    )


def test_neighbour_sees_a_telephonogram_but_not_a_draft(railway):
    line = railway()
    start = head(line.admin)
    line.a.send("request", 2001, draft=True)
    line.a.send("request", 2003)
    own, next_door, far = (
        {event["type"] for event in desk.api.all(f"/events?after={start}")}
        for desk in (line.a, line.b, line.c)
    )
    assert own - next_door == {"telephonogram.drafted"}
    assert "telephonogram.sent" in next_door
    assert far == set()


@pytest.mark.parametrize(("places", "limit"), [(1, 7), (5, 200), (600, 50), (600, 1000)])
def test_pages_equal_a_plain_filter_however_the_traffic_is_spread(db, places, limit):
    dice = random.Random(places)
    busy_or_not = [dice.choice([0, 1, dice.randrange(900)]) for _ in range(3000)]
    entries = fill(
        (dice.choice([f"S{n}", ""]), f"L{n + 1}", dice.random() < 0.3) for n in busy_or_not
    )
    reach = feed.Reach(*(frozenset(f"{kind}{n}" for n in range(places)) for kind in "SL"))
    seqs = []
    while page := feed.read(reach, seqs[-1] if seqs else 0, 2900, limit):
        assert len(seqs) % limit == 0  # only the last page is short
        seqs += [event.seq for event in page]
    assert seqs == [entry.seq for entry in entries[:2900] if reach.sees(entry)]


def test_idle_reader_does_not_walk_other_stations_entries(db):
    fill([("QUIET", "Q", False)] * 10 + [("BUSY", "B", False)] * 5000)
    reach, touched = feed.Reach(frozenset({"QUIET"}), frozenset({"Q"})), []
    count = """
        SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class
        WHERE relname LIKE 'ledger_entry%%' OR relname LIKE 'entry_%%'
    """
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE ledger_entry")
        for after in (None, 0, 10):
            assert after is None or len(feed.read(reach, after, 5010, 200)) == 10 - after
            cursor.execute(count)
            touched += cursor.fetchone()
    assert 10 <= touched[-1] - touched[0] < 100


def test_feed_page_takes_five_queries(railway):
    api = railway().a.api
    with CaptureQueriesContext(connection) as queries:
        api.get("/events")
    assert len(queries) == 5


def test_cursor_beyond_the_last_event_means_history_was_cut(railway):
    api = railway().a.api
    assert api.get(f"/events?after={head(api)}")["results"] == []
    assert turned_down(api.get, f"/events?after={head(api) + 1}") == (410, "history_cut")


def test_epoch_reveals_a_cut_that_the_cursor_has_passed(railway):
    line = railway()
    api, epochs = line.c.api, []
    for _ in range(2):
        before = api.get("/snapshot")
        cut()
        line.a.post("notes", text="После восстановления")
        overtaken = f"/events?after={head(api)}&epoch="
        assert turned_down(api.get, overtaken + before["epoch"]) == (410, "history_cut")
        page = api.get(f"/events?after={before['seq']}")
        assert page["results"][0]["type"] == "history.cut"
        assert api.get(overtaken + page["epoch"])["results"] == []
        epochs += [before["epoch"], page["epoch"]]
    assert len(set(epochs)) == 3
