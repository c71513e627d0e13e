"""Machines that share the database and the secret key, each with its own data folder."""

from datetime import timedelta
from unittest.mock import patch

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from journals.ledger import chain
from journals.operations import anchor, audit, backups, condition, cut, integrity, tasks
from journals.operations.condition import Condition
from journals.operations.models import Notice
from journals.operations.restoring import restore
from tests.operations.tampering import cut_tail, sql


@pytest.fixture
def move_to(line, settings, folder):
    def move(machine):
        settings.DATA_DIR = folder / machine
        settings.BACKUP_DIR = folder / machine / "backups"

    move("worker")
    return move


def lose_the_last_entry():
    audit.keep_head()
    cut_tail(chain.head()[0] - 1)


def clock_ahead():
    return patch.object(timezone, "now", return_value=timezone.now() + timedelta(hours=3))


def test_a_web_machine_reports_the_workers_backup_check_and_disk(move_to):
    tasks.nightly()
    with patch.object(condition.Disk, "of", return_value=condition.Disk(5, 100, 7)):
        condition.report_alive("worker")
    there = Condition.current()
    move_to("web")
    here = Condition.current()
    assert there.backup.seq == there.check.seq == chain.head()[0]
    assert (here.backup, here.night, here.check) == (there.backup, there.night, there.check)
    assert (here.is_running("worker"), here.is_running("beat")) == (True, False)
    assert here.disks["backups"].free == 5


def test_a_machine_that_kept_no_head_does_not_pass_a_database_rolled_back_whole(move_to):
    lose_the_last_entry()
    Notice.objects.all().delete()
    audit.keep_head()
    move_to("web")
    assert "Конец реестра утрачен" in integrity.last_result().problems[0]
    assert not audit.verify().ok
    with pytest.raises(CommandError, match="Конец реестра утрачен"):
        call_command("check_head")


def test_a_cut_on_one_machine_moves_the_head_of_another_whatever_the_clock_did(move_to):
    with clock_ahead():
        cut.cut_history()
    lose_the_last_entry()
    move_to("web")
    cut.cut_history()
    audit.rebuild()
    move_to("worker")
    assert audit.verify().problems == ()
    assert anchor.kept_seq() == chain.head()[0]


def test_a_restore_on_one_machine_ends_the_alarm_of_another(move_to, line, folder):
    backups.take(folder / "sound.zip")
    line.take_in(2003)
    lose_the_last_entry()
    assert not audit.verify().ok
    move_to("web")
    restore(folder / "sound.zip")
    move_to("worker")
    audit.keep_head()
    assert integrity.last_result() is None


def test_without_the_secret_key_no_notice_moves_a_head_or_ends_an_alarm(move_to, settings):
    lose_the_last_entry()
    assert not audit.verify().ok
    key, settings.SECRET_KEY = settings.SECRET_KEY, "another key"
    move_to("stranger")
    cut.cut_history()
    audit.rebuild()
    assert audit.verify().ok
    settings.SECRET_KEY = key
    move_to("worker")
    assert not integrity.last_result().ok
    assert not audit.verify().ok


def test_a_check_dated_by_a_fast_clock_does_not_hide_a_later_alarm(move_to):
    move_to("web")
    with clock_ahead():
        assert audit.verify().ok
    move_to("worker")
    sql("DELETE FROM permits_permit")
    audit.verify()
    move_to("web")
    assert not integrity.last_result().ok


def test_a_database_from_before_notices_is_still_backed_up(move_to, folder):
    with connection.schema_editor() as schema:
        schema.delete_model(Notice)
    try:
        assert backups.take(folder / "old.zip") == backups.last_backup()
    finally:
        with connection.schema_editor() as schema:
            schema.create_model(Notice)
