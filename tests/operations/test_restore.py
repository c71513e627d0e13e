"""A restore is all or nothing, and ends with every line in doubt."""

from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from journals.ledger import chain
from journals.ledger.models import Entry
from journals.operations import anchor, archive, audit, backups, cut, database, records
from journals.operations.database import OperationError
from journals.operations.restoring import restore
from tests.operations.tampering import alter, cut_tail, sql
from tests.support.api import Failed


def backup():
    return Path(backups.take(backups.new_path("manual")).path)


def confirm(desk, *trains):
    return desk.post("line-confirmations", section=desk.section, track=1, trains=list(trains))


def test_after_a_restore_no_permit_is_issued_until_the_line_is_confirmed(line):
    line.take_in(2003)
    line.agree(2005)
    source, (seq, _) = backup(), chain.head()
    line.send_off(2005)
    audit.keep_head()
    restore(source)
    assert Entry.objects.get(seq=seq + 1).type == "history.cut"
    assert [line.line(section=code)["state"] for code in (line.ab, line.bc)] == ["unknown"] * 2
    for desk in (line.a, line.b):
        with pytest.raises(Failed, match="state_unknown"):
            line.a.permit("DU-50", 2005)
        confirm(desk, "2005")
    assert line.a.permit("DU-50", 2005)["status"] == "issued"
    assert audit.verify().problems == ()


def test_what_a_restore_replaces_can_be_restored_in_turn(line):
    source = backup()
    line.take_in(2003)
    trains = line.b.all("trains")
    replaced = restore(source).replaced
    assert len(line.b.all("trains")) == len(trains) - 1
    restore(replaced)
    assert line.b.all("trains") == trains


def test_a_repeated_request_is_replayed_if_restored_and_run_again_if_lost(line):
    kept = line.a.post("notes", key="kept", text="До копии")
    source = backup()
    line.a.post("notes", key="lost", text="После копии")
    restore(source)
    assert line.a.post("notes", key="kept", text="До копии") == kept
    line.a.post("notes", key="lost", text="После копии")
    notes = sql("SELECT text FROM movements_journalnote WHERE text LIKE '%копии%' ORDER BY at")
    assert ["До копии" in text for (text,) in notes] == [True, False]


def test_a_webhook_goes_on_from_before_the_cut(line):
    sql(
        "INSERT INTO webhooks_webhook (url, name, stations, types, active, secret, old_secret, "
        "cursor, revision, failures, created_by, created_at) "
        "SELECT '', '', '{}', '{}', false, '', '', seq, 0, 0, '', now() FROM ledger_head"
    )
    source = backup()
    line.take_in(2003)
    sql("UPDATE webhooks_webhook SET cursor = (SELECT seq FROM ledger_head)")
    restore(source)
    following = "SELECT type FROM ledger_entry, webhooks_webhook WHERE seq = cursor + 1"
    assert sql(following) == [("history.cut",)]


def test_a_damaged_file_is_refused_before_anything_is_touched(line, folder):
    source, head = backup(), chain.head()
    whole = source.read_bytes()
    with ZipFile(source) as zipped:
        ledger = zipped.getinfo("ledger_entry.tsv")
    flipped = bytearray(whole)
    flipped[ledger.header_offset + ledger.compress_size // 2] ^= 1
    for content in (b"", whole[: len(whole) // 2], flipped, b"PK\x05\x06" + bytes(18)):
        (folder / "bad.zip").write_bytes(content)
        with pytest.raises(CommandError, match="is damaged, or is not a Peregon backup"):
            call_command("restore", folder / "bad.zip")
    with pytest.raises(CommandError, match="There is no file"):
        call_command("restore", folder / "absent.zip")
    assert chain.head() == head


def test_a_backup_with_a_broken_chain_is_taken_only_on_insistence(line):
    alter(9)
    source = backup()
    line.take_in(2003)
    head = chain.head()
    with pytest.raises(OperationError, match="№ 9 изменена"):
        restore(source)
    assert chain.head() == head
    restore(source, despite_broken_chain=True)
    assert line.line()["state"] == "unknown"
    assert not audit.verify().ok


def test_tables_that_were_wrong_in_the_backup_are_rebuilt(line):
    sql("DELETE FROM permits_permit")
    assert restore(backup()).rebuilt == ["permits_permit"]
    assert len(line.a.all("permits")) == 2


def test_a_restore_that_dies_before_the_cut_has_shown_and_changed_nothing(line, monkeypatch):
    source = backup()
    line.take_in(2003)
    head = chain.head()

    def die(known_until):
        with database.connect() as other, pytest.raises(Exception, match="lock timeout"):
            other.execute("SET lock_timeout = 50; SELECT * FROM ledger_state")
        raise KeyboardInterrupt

    monkeypatch.setattr(cut, "record_cut", die)
    with pytest.raises(KeyboardInterrupt):
        restore(source)
    assert (chain.head(), line.line()["state"]) == (head, "free")
    assert audit.verify().problems == ()


@pytest.mark.parametrize("committed", [False, True])
def test_dying_on_either_side_of_the_commit_raises_no_alarm(line, monkeypatch, committed):
    audit.keep_head()
    if committed:
        cut_tail(chain.head()[0] - 1)
    save = records.save

    def save_and_die(name, record):
        if record.successor:
            save(name, record)
        if bool(record.successor) != committed:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(records, "save", save_and_die)
        cut.cut_history()
    assert (line.line()["state"] == "unknown") is committed
    with database.connect() as db:
        assert anchor.advance(db) == []


def test_an_older_backup_is_upgraded_and_a_newer_one_refused(line):
    call_command("migrate", "sessions", "zero", verbosity=0)
    restore(backup())
    assert sql("SELECT count(*) FROM django_session") == [(0,)]
    future = MigrationRecorder(connection).migration_qs.create(app="ledger", name="9999_future")
    source = backup()
    future.delete()
    with pytest.raises(OperationError, match="newer Peregon"):
        restore(source)


def test_a_standby_that_lost_its_tail_starts_only_after_the_cut(line, capsys):
    seq, _ = chain.head()
    line.a.post("notes", text="Не дошло до резерва")
    audit.keep_head()
    cut_tail(seq)
    sql("DELETE FROM movements_journalnote WHERE text LIKE 'Не дошло%'")
    with pytest.raises(CommandError, match="cut_history"):
        call_command("check_head")
    call_command("cut_history")
    assert "At least 1 later entries are lost" in capsys.readouterr().out
    call_command("check_head")
    assert line.line()["state"] == "unknown"
    assert audit.verify().problems == ()


def test_a_backup_is_private_overwrites_nothing_and_leaves_room(line, monkeypatch):
    source = backup()
    assert source.stat().st_mode & 0o077 == 0
    with pytest.raises(CommandError, match="already exists"):
        call_command("backup", source)
    monkeypatch.setattr(archive, "RESERVE_BYTES", 2**62)
    with pytest.raises(CommandError, match="is free in"):
        call_command("backup")
    assert list(source.parent.iterdir()) == [source]
