from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from config.celery import app
from journals.operations import archive, backups, integrity, records, tasks
from journals.operations.backups import Night, expired, is_due
from journals.operations.database import OperationError
from tests.operations.tampering import alter


def moment(text):
    return datetime.fromisoformat(f"2026-03-{text}+03:00")


@pytest.mark.parametrize(
    ("last", "finished", "now", "due"),
    [
        ("10T03:02", True, "11T02:59", False),
        ("10T03:02", True, "11T03:00", True),
        ("10T03:02", True, "13T01:00", True),  # nights were missed
        ("13T01:00", True, "13T01:05", False),
        ("10T03:02", True, "09T12:00", True),  # the clock was set back
        ("10T03:02", False, "10T03:30", False),
        ("10T03:02", False, "10T04:02", True),
    ],
)
def test_when_the_nightly_run_is_due(last, finished, now, due):
    assert is_due(Night(moment(last), finished), moment(now)) is due


def test_fourteen_nights_and_twelve_first_of_months_are_kept():
    days = [date(2026, 3, 20) - timedelta(days=n) for n in range(500)]
    files = {Path(f"nightly-{day}-030000-000.zip"): day for day in days}
    kept = {files[path] for path in files.keys() - expired(files)}
    assert kept == {*days[:14], *(day for day in days if day.day == 1 and day >= date(2025, 4, 1))}


def test_beat_schedules_both_tasks():
    scheduled = {entry["task"] for entry in app.conf.beat_schedule.values()}
    assert {tasks.nightly.name, tasks.keep_head.name} <= scheduled


def test_old_backups_go_only_after_a_clean_check(line, settings):
    settings.BACKUP_DIR.mkdir()
    old = [settings.BACKUP_DIR / f"nightly-2020-01-{day}-030000-000.zip" for day in range(10, 30)]
    manual = settings.BACKUP_DIR / "manual-2019-01-01-030000-000.zip"
    for path in (*old, manual):
        path.touch()
    tasks.nightly()
    first = backups.last_backup()
    tasks.nightly()
    assert backups.last_backup() == first
    assert integrity.last_result().ok
    kept = {manual, old[0], *old[-13:], Path(first.path)}
    assert set(settings.BACKUP_DIR.iterdir()) == kept

    alter(9)
    records.withdraw(backups.NIGHT_RECORD)
    tasks.nightly()
    assert not integrity.last_result().ok
    assert set(settings.BACKUP_DIR.iterdir()) == kept | {Path(backups.last_backup().path)}


def test_a_failed_backup_is_remembered_and_the_check_still_runs(line, monkeypatch):
    monkeypatch.setattr(archive, "RESERVE_BYTES", 2**62)
    with pytest.raises(OperationError):
        tasks.nightly()
    assert "is free in" in backups.last_night().error
    assert backups.last_backup() is None
    assert integrity.last_result().ok
