"""Shipping to the second place and restoring from it. The lost machine is in tests/durability."""

import errno
import os
import shutil
import threading
from datetime import timedelta
from unittest.mock import patch

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from journals.ledger import chain
from journals.ledger.models import Entry, RefusedCommand
from journals.network import tokens
from journals.network.models import User
from journals.operations import archive, audit, cut, doubts, integrity
from journals.operations.database import OperationError
from journals.operations.links import Link
from journals.operations.restoring import restore
from journals.operations.shipping import place, report, run, tables, tail
from journals.operations.shipping.reading import find
from journals.operations.shipping.report import Standing
from journals.operations.shipping.shipper import Shipper
from tests.operations.tampering import behind_the_trigger, cut_tail, sql
from tests.support.api import Failed
from tests.support.waiting import wait_for

WEBHOOK = (
    "INSERT INTO webhooks_webhook (url, name, stations, types, active, secret, old_secret, "
    "cursor, revision, failures, created_by, created_at) "
    "VALUES ('', %s, '{}', '{}', false, '', '', 0, 0, 0, '', now())"
)


@pytest.fixture
def second(settings, folder, monkeypatch):
    monkeypatch.setattr(place, "shares_the_disk", lambda folder: False)
    settings.SECOND_COPY = folder / "second"
    settings.SECOND_COPY.mkdir()
    return settings.SECOND_COPY


@pytest.fixture
def new_shipper(line, second):
    made = []
    yield lambda: made.append(Shipper(second)) or made[-1]
    for each in made:
        each.close()


@pytest.fixture
def running(new_shipper):
    sql(WEBHOOK, ["old"])
    return settled(new_shipper())


def settled(running):
    wait_for(running.ship, "an earlier connection to end", seconds=20)
    assert running.keep_base() and running.ship()
    return running


def note(line, running, text="Запись"):
    line.a.post("notes", key=text.encode().hex(), text=text)
    running.ship()
    return Link(*chain.head())


def files(second):
    return {path: path.read_bytes() for path in second.rglob("*") if path.is_file()}


def troubles():
    return Standing.current().troubles


def after(**time):
    return patch.object(timezone, "now", return_value=timezone.now() + timedelta(**time))


def test_entries_people_tokens_and_answers_since_the_base_come_back(line, second, running, capsys):
    line.take_in(2003)
    line.order("close")
    newcomer, revoked = line.person("inspector"), line.person("c")
    running.ship()
    tokens.revoke(tokens.find(revoked.token))
    User.objects.filter(username=line.username("b")).update(role="operator")
    sql(WEBHOOK, ["new"])
    sql("DELETE FROM webhooks_webhook WHERE name = 'old'")
    with pytest.raises(Failed):
        line.a.permit("DU-50", 2005)
    kept = line.a.post("notes", key="kept", text="Последняя")
    running.ship()
    trains, head, trail = line.a.all("trains"), Link(*chain.head()), sql("TABLE audit_entry")
    line.a.post("notes", text="Не передана")
    running.close()
    sql("DROP TABLE audit_entry CASCADE")  # or the restore would keep this database's trail

    with patch.object(archive, "write"):
        call_command("restore", second)

    assert "come from the tail" in capsys.readouterr().out
    assert Entry.objects.get(seq=head.seq).hash == head.hash
    assert Entry.objects.get(seq=head.seq + 1).type == "history.cut"
    assert (line.line()["state"], line.line()["closed"]) == ("unknown", True)
    assert newcomer.all(f"/stations/{line.a.code}/trains") == trains
    assert revoked.raw("GET", "/sections")[0] == 401
    assert User.objects.get(username=line.username("b")).role == "operator"
    assert line.a.post("notes", key="kept", text="Последняя") == kept
    assert sql("SELECT name FROM webhooks_webhook") == [("new",)]
    assert RefusedCommand.objects.get().train == "2005"
    assert sql("TABLE audit_entry ORDER BY id")[: len(trail)] == sorted(trail)
    assert line.person("relief").token  # the sequences go on
    assert audit.verify().problems == ()


def test_no_large_table_is_searched_for_changes_every_second():
    """A new table joins this list if it stays small; otherwise see `LOGS` and `_LEFT_OUT`."""
    small = tables.shipped().keys() - tables.LOGS.keys()
    assert small == {"network_user", "orders_earlierrelease", "network_token", "webhooks_webhook"}


def test_a_new_timetable_travels_in_a_new_base(second, running):
    sql(
        "INSERT INTO timetable_edition (imported_at, imported_by, file_name, digest, since) "
        "VALUES (now(), '', 'plan.csv', '', current_date)"
    )
    for _ in range(2):
        settled(running)
    [history] = place.histories(second)
    assert [number for number, _ in history.bases()] == [2, 3]
    assert [(find(second).reading.base.edition,)] == sql("SELECT id FROM timetable_edition")


def test_a_torn_line_is_no_fault_but_damage_is_taken_only_on_insistence(line, second, running):
    sound, revoked = note(line, running, "Цела"), line.person("c")
    note(line, running, "Повреждена")
    tokens.revoke(tokens.find(revoked.token))
    last = note(line, running, "После повреждения")
    running.close()
    [history] = place.histories(second)
    number, segment = history.segments()[-1]
    whole = segment.read_bytes()

    def found_with(content, more=b""):
        segment.write_bytes(content)
        history.segment(number + 2).unlink(missing_ok=True)
        if more:
            history.segment(number + 2).write_bytes(more)
        found = find(second)
        return found.reading.head, " ".join(found.gaps)

    assert found_with(whole + b'0123456789ab {"at":') == (last, "")
    assert found_with(whole[:-1])[0].seq == last.seq - 1
    assert "is missing" in found_with(whole, b"\0")[1]
    other = tail.Segment(place.begin_history(second.parent, "a" * 12, "0" * 12, timezone.now()), 1)
    other.append(tail.Line(timezone.now(), last, [{"seq": last.seq + 1, "hash": "f"}]))
    head, gaps = found_with(whole + other.path.read_bytes())
    assert (head, "damaged or foreign" in gaps) == (last, True)
    head, gaps = found_with(whole.replace("Повреждена".encode(), "Подменена".encode()))
    assert (head, f"goes on to entry {last.seq}" in gaps) == (sound, True)

    with pytest.raises(CommandError, match=f"first {sound.seq} entries, add --despite-gap"):
        call_command("restore", second)
    assert Link(*chain.head()) == last
    assert restore(second, despite_gap=True).manifest.head == sound
    assert revoked.raw("GET", "/sections")[0] == 401
    assert sql("SELECT key FROM ledger_answer") == [("Цела".encode().hex(),)]


def test_a_copy_that_does_not_read_back_gets_a_new_base(line, second, running, new_shipper):
    note(line, running, "Первая")
    with after(hours=25):
        settled(running)
    head, [history] = note(line, running, "Вторая"), place.histories(second)
    (_, older), (_, newer) = history.bases()
    newer.write_bytes(newer.read_bytes()[:-100])
    found = find(second)
    assert (found.reading.base.path, found.reading.head, found.gaps) == (older, head, [])
    assert "is damaged" in found.passed_over[0]

    running.close()
    history.segments()[-1][1].write_bytes(b"rubbish\n")
    running = settled(new_shipper())
    assert (find(second).reading.head, find(second).gaps, troubles()) == (head, [], ())
    assert not older.exists()
    assert history.segments()[0][0] == history.bases()[0][0]

    shutil.rmtree(history.folder)
    running.ship()
    settled(running)
    assert find(second).reading.head == head


def test_an_upgrade_brings_a_new_base_but_nothing_is_discarded_under_an_alarm(second, running):
    running.close()
    sql("INSERT INTO django_migrations (app, name, applied) VALUES ('ledger', '9999', now())")
    try:
        settled(running)
        with pytest.raises(CommandError, match="newer Peregon"):
            call_command("restore", second)
    finally:
        sql("DELETE FROM django_migrations WHERE name = '9999'")
    [history] = place.histories(second)
    assert len(before := history.bases()) == 2

    integrity.record(1, ["Запись реестра № 1 изменена."])
    with after(days=2):
        settled(running)
    assert history.bases() == before


def test_a_history_that_was_cut_is_kept_beside_its_successor(line, second, running):
    kept = note(line, running, "Осталась")
    lost = note(line, running, "Утрачена")
    before = files(second)
    cut_tail(kept.seq)
    cut.cut_history()
    running.ship()
    assert troubles() == (report.NO_BASE,)
    assert "has no sound base" in find(second).gaps[0]
    head = note(line, settled(running), "Под теми же номерами")
    first, _ = place.histories(second)
    assert (find(second).reading.head, find(second).gaps) == (head, [])
    assert find(first.folder).reading.head == lost
    assert files(second).items() >= before.items()

    late = tail.Line(timezone.now() + timedelta(minutes=1), lost)
    tail.Segment(first, first.next_number()).append(late)
    with pytest.raises(OperationError, match="More than one server"):
        find(second)

    for days, left in ((0, [1, 2, 3]), (15, [3, 4])):
        with after(days=days):
            cut.cut_history()
            settled(running)
        assert [each.number for each in place.histories(second)] == left


def test_a_machine_put_back_whole_is_found_out_by_the_copy_which_stays(line, second, running):
    head = note(line, running)
    before = files(second)
    cut_tail(head.seq - 1)
    for record in second.parent.glob("*.json"):
        record.unlink()
    sql("DELETE FROM operations_notice")
    assert not running.ship()
    assert (troubles(), line.line()["state"]) == ((report.AHEAD,), "occupied")
    settled(running)
    assert (troubles(), line.line()["state"]) == ((), "unknown")
    assert Entry.objects.filter(type="history.cut").count() == 1
    assert files(second).items() >= before.items()
    assert find(second / report.last_report().lost_in).reading.head == head


def test_a_marked_base_is_replaced_once_the_doubt_is_settled(second, running):
    doubts.inherit(("Конец реестра утрачен.",))
    with after(days=2):
        marked = settled(running) and find(second).reading.base
        assert marked.manifest.doubts
        assert settled(running) and find(second).reading.base == marked
        doubts.inherit(())
        assert settled(running) and not find(second).reading.base.manifest.doubts


def test_a_new_installation_leaves_the_old_copy_alone(second, running, new_shipper):
    running.close()
    before, fresh = files(second), new_shipper()
    behind_the_trigger("UPDATE ledger_entry SET hash = md5(hash) WHERE seq = 1")
    for _ in ("with entries of its own", "empty"):
        assert not fresh.ship()
        fresh.keep_base()
        assert (troubles(), files(second)) == ((report.FOREIGN,), before)
        behind_the_trigger("DELETE FROM ledger_entry")


def test_a_mount_that_fails_is_named_and_nothing_is_lost(line, second, running, monkeypatch):
    away = second.rename(second.with_name("away"))
    note(line, running, "Папки нет")
    assert ("не найдена" in troubles()[0], second.exists()) == (True, False)
    with pytest.raises(CommandError, match="There is no file"):
        call_command("restore", second)
    away.rename(second)
    for code, words in ((errno.ENOSPC, "нет места"), (errno.EROFS, "только для чтения")):
        before = files(second)
        with patch.object(os, "fsync", side_effect=OSError(code, "")):
            note(line, running, words)
        assert (words in troubles()[0], files(second)) == (True, before)
    assert Standing.current().waiting == 3
    settled(running)
    assert (find(second).reading.head, troubles()) == (Link(*chain.head()), ())
    assert len(place.histories(second)[0].bases()) == 1

    monkeypatch.setattr(archive, "RESERVE_BYTES", 2**62)
    with after(days=2):
        assert not running.keep_base()
    head = note(line, running, "Хвост идёт и без новой основы")
    assert "Не удаётся снять полную копию" in troubles()[0]
    assert find(second).reading.head == head


def test_nothing_is_written_under_a_mount_point_whose_disk_has_gone(second, new_shipper):
    with patch.object(place, "mount_point", return_value=second):
        settled(new_shipper()).close()
    second.rename(second.with_name("away"))
    second.mkdir()
    restarted = new_shipper()
    wait_for(lambda: restarted.ship() or troubles(), "the earlier connection to end")
    assert (troubles(), [*second.iterdir()]) == ((report.UNMOUNTED.format(second),), [])


def test_a_mount_that_hangs_holds_up_no_command_and_shows_as_lag(line, running, client):
    hanging, mended = threading.Event(), threading.Event()
    client.force_login(User.objects.get(username="admin"))

    def hang(*_):
        hanging.set()
        mended.wait()
        raise KeyboardInterrupt

    def ship():
        with pytest.raises(KeyboardInterrupt):
            running.ship()

    with patch.object(tail.Segment, "append", hang):
        thread = threading.Thread(target=ship, daemon=True)
        thread.start()
        assert hanging.wait(60)
        try:
            line.a.post("notes", text="Папка зависла")
            assert sql("SELECT 1 FROM pg_stat_activity WHERE state ~ 'idle in trans'") == []
            reported = report.last_report().at
            with patch.object(timezone, "now", return_value=reported + timedelta(seconds=59)):
                assert Standing.current().waiting == 1
                assert "second_copy_up 0.0" in client.get("/metrics").text
            with after(minutes=2):
                assert report.SILENT in client.get("/status").text
                assert Standing.current().lag > timedelta(seconds=119)
        finally:
            mended.set()
            thread.join()


def test_one_shipper_works_at_a_time_and_another_takes_over(line, second, running, new_shipper):
    other, before = new_shipper(), files(second)
    note(line, other)
    assert files(second) == before
    running.close()
    wait_for(other.ship, "the first shipper's connection to end")
    assert (find(second).reading.head, find(second).gaps) == (Link(*chain.head()), [])


def test_a_shipper_far_behind_starts_from_a_new_base(line, second, running, monkeypatch):
    running.close()
    line.take_in(2003)
    monkeypatch.setattr(run, "MOST_BEHIND", 1)
    wait_for(running.ship, "the earlier connection to end")
    assert troubles() == (report.NO_BASE,)
    settled(running)
    assert (find(second).reading.head, find(second).gaps) == (Link(*chain.head()), [])


def test_without_a_second_copy_the_status_page_and_the_metrics_warn(admin, folder, client):
    client.force_login(User.objects.get(username="admin"))
    assert report.NOT_SET in client.get("/status").text
    metrics = client.get("/metrics").text
    assert "second_copy_up 0.0" in metrics
    assert f"second_copy_backlog_entries {chain.head()[0]}.0" in metrics
    with pytest.raises(CommandError, match="holds no second copy"):
        call_command("restore", folder)
