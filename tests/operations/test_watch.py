"""A web process finds for itself that its record is stale, before it answers from it."""

import shutil
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.backends.signals import connection_created
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from journals.ledger import chain, marks
from journals.ledger.models import Entry
from journals.operations import audit, backups, cut, integrity, signs
from journals.operations.models import Service
from journals.operations.restoring import restore
from journals.operations.watch import Watch
from tests.operations.tampering import cut_tail, sql
from tests.support.api import Failed, Railway


class Process:
    """A web process's watch. As on a server, each request takes a connection from the pool."""

    def __init__(self, line):
        self.line, self.watch = line, None

    def start(self):
        self.stop()
        self.watch = Watch()
        connection_created.connect(self.watch.admit)
        return self

    def stop(self):
        if self.watch:
            connection_created.disconnect(self.watch.admit)

    def state(self, mark=""):
        connection.close()
        path, headers = f"/sections/{self.line.ab}", {"Peregon-Seen": mark}
        status, _, body = self.line.admin.raw("GET", path, headers=headers)
        assert status == 200
        return "unknown" if b'"unknown"' in body else "known"

    def why(self):
        return self.line.a.api.get(f"/stations/{self.line.a.code}/confirmation")["why"]


@pytest.fixture
def web(committing_admin, folder):
    process = Process(Railway(committing_admin).staffed()).start()
    assert process.state() == "known"
    process.watch.pulse()
    yield process
    process.stop()


def last_served(**ago):
    Service.objects.update(served_at=F("served_at") - timedelta(**ago))


def cuts():
    return Entry.objects.filter(type="history.cut").count()


def confirm(desk):
    digest = desk.api.get(f"/stations/{desk.code}/confirmation")["digest"]
    return desk.post("confirmation", digest=digest)


def lose_an_entry(web, before_the_loss):
    seq, _ = chain.head()
    web.line.a.post("notes", text="Не дошло")
    last = Entry.objects.latest("seq")
    before_the_loss()
    cut_tail(seq)
    sql("DELETE FROM movements_journalnote WHERE text LIKE 'Не дошло%'")
    return marks.mark_of(marks.Seen(last.seq, last.hash, last.recorded_at))


def test_a_short_stop_asks_nothing_and_a_long_one_asks_everything(web):
    last_served(seconds=60)
    assert web.start().state() == "known"
    last_served(hours=1)
    assert web.start().state() == "unknown"
    assert (cuts(), web.why()[:17]) == (0, "Сервер не работал")
    with pytest.raises(Failed, match="state_unknown"):
        web.line.a.permit("DU-50", 2001)
    dispatcher = web.line.person("dispatcher")
    confirm(web.line.a)
    awaited = dispatcher.all("/awaited-confirmations")
    assert [each["name"] for each in awaited] == ["Мытищи", "Пушкино"]
    dispatcher.post(
        f"/stations/{web.line.b.code}/confirmation",
        digest=awaited[1]["digest"],
        on_word_of="Петров",
    )
    assert web.start().state() == "known"
    series = dispatcher.all("/district-confirmations")[0]["numbers"][0]["series"]
    dispatcher.post("/district-confirmations", numbers={series: 4})
    assert dispatcher.all("/district-confirmations") == []
    assert web.line.issue("close")["number"] == 5
    assert audit.verify().problems == ()


def test_a_server_that_was_paused_doubts_at_its_first_request(web, monkeypatch):
    woken = timezone.now() + timedelta(minutes=6)
    monkeypatch.setattr(timezone, "now", lambda: woken)
    assert web.state() == "unknown"


def test_a_pause_between_the_look_and_the_pulse_is_not_papered_over(web):
    last_served(hours=1)
    signs.serve_on()
    assert web.state() == "unknown"


def test_a_clock_set_back_matters_only_across_a_stop(web):
    last_served(hours=-3)
    web.watch.pulse()
    assert web.state() == "known"
    last_served(hours=-3)
    assert (web.start().state(), web.why()[:12]) == ("unknown", "Часы сервера")


def test_another_timeline_is_noticed_on_the_first_new_connection(web, monkeypatch):
    monkeypatch.setattr(cut, "BATCH", 1)
    Service.objects.update(timeline="1/00000001")
    connection.close()
    connection.close_pool()
    assert (web.state(), cuts(), integrity.is_alarming()) == ("unknown", 1, False)
    assert "другую базу" in web.why()
    assert web.line.line(section=web.line.bc)["state"] == "unknown"
    assert audit.verify().problems == ()


def test_a_lost_kept_head_raises_doubt_once_and_the_alarm_stays_until_accepted(web):
    lose_an_entry(web, audit.keep_head)
    for _ in range(2):
        web.watch.pulse()
    assert (web.state(), cuts(), audit.verify().ok) == ("unknown", 1, False)
    for desk in (web.line.a, web.line.b):
        confirm(desk)
    call_command("cut_history", "--accept")
    assert (integrity.is_alarming(), audit.verify().ok, web.state()) == (False, True, "known")


def test_entries_newer_than_the_kept_head_are_missed_too(web):
    lose_an_entry(web, web.watch.pulse)
    assert (web.start().state(), cuts()) == ("unknown", 1)


def test_a_desk_that_has_seen_a_later_entry_is_answered_with_doubt_once(web):
    mark = lose_an_entry(web, lambda: None)
    web.line.a.post("notes", text="Под тем же номером")
    for made_up in ("", "приказ".encode().decode("latin-1"), "9" + mark):
        assert web.state(made_up) == "known"
    assert web.state(mark) == "unknown"
    for desk in (web.line.a, web.line.b):
        confirm(desk)
    assert (web.start().state(mark), cuts()) == ("known", 1)


def test_a_folder_put_back_from_a_copy_is_noticed_however_fresh(web, folder, settings):
    settings.DATA_DIR = shutil.copytree(folder, folder.with_name(f"{folder.name}-copy"))
    assert (web.start().state(), web.why()[:14]) == ("unknown", "Данные сервера")
    assert (web.start().state(), cuts()) == ("unknown", 1)


def test_a_restore_is_not_doubted_twice(web, folder):
    backups.take(folder / "copy.zip")
    web.line.a.post("notes", text="После копии")
    web.watch.pulse()
    web.stop()
    restore(folder / "copy.zip")
    assert (web.start().state(), cuts()) == ("unknown", 1)


def test_the_watch_adds_no_query_to_a_request(web):
    def queries():
        with CaptureQueriesContext(connection) as made:
            web.watch.admit()
        return len(made)

    assert queries() == 0
    web.start()
    assert queries() > 0
