"""A ledger in doubt is shown as such everywhere, and a backup does not wash it clean."""

import io
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from openpyxl import load_workbook
from playwright.sync_api import expect

from journals.audit.models import Entry
from journals.network.models import User
from journals.operations import archive, audit, backups, doubts, integrity
from journals.operations.database import OperationError
from journals.operations.restoring import restore
from journals.rules.clock import day_of
from tests.exports.scenes import exported
from tests.operations.tampering import GUARD, alter, hash_afresh, sql
from tests.support.api import Railway, admin_of
from tests.support.desk import sign_in
from tests.support.pdf import pdf_text
from tests.support.server import Server

ALARM = "Записи под сомнением"


def backup():
    return Path(backups.take(backups.new_path("manual")).path)


def forge():
    audit.keep_head()
    alter(2)
    hash_afresh()


def trail(action):
    return [" ".join(entry.details) for entry in Entry.objects.filter(action=action)]


def test_a_backup_of_a_forged_ledger_needs_the_flag_and_keeps_the_alarm(line, folder, capsys):
    forge()
    call_command("backup", folder / "forged.zip")
    assert "The backup is marked" in capsys.readouterr().err
    assert "Реестр переписан" in trail("database.backed_up")[0]
    with pytest.raises(CommandError, match=r"(?s)in doubt.*Реестр переписан.*--despite-broken"):
        call_command("restore", folder / "forged.zip")

    call_command("restore", folder / "forged.zip", "--despite-broken-chain")
    assert "вопреки проверке: Реестр переписан" in trail("database.restored")[0]
    assert integrity.is_alarming()
    call_command("check_head")
    audit.rebuild()
    assert not audit.verify().ok
    assert archive.checked(backup()).doubts

    call_command("cut_history")
    assert "Реестр переписан" in trail("database.cut")[0]
    assert not integrity.is_alarming()
    assert audit.verify().ok


def test_a_sound_backup_ends_the_alarm_and_what_it_replaces_is_marked(line):
    sound = backup()
    line.take_in(2003)
    forge()
    audit.keep_head()
    replaced = restore(sound).replaced
    assert not integrity.is_alarming()
    assert audit.verify().ok
    with pytest.raises(OperationError, match="in doubt"):
        restore(replaced)


def test_an_unmarked_backup_of_the_forged_ledger_is_refused_too(line, monkeypatch):
    forge()
    with monkeypatch.context() as older_version:
        older_version.setattr(doubts, "current", lambda db: ())
        unmarked = backup()
    with pytest.raises(OperationError, match="Реестр переписан"):
        restore(unmarked)
    assert not audit.verify().ok


def test_the_alarm_reaches_pages_files_and_the_log(line, client, caplog):
    def told():
        today, shown = {"date": str(day_of(timezone.now()))}, {}
        for person, path in (("a", f"/desk/{line.a.code}"), ("dispatcher", "/board")):
            client.force_login(User.objects.get(username=line.username(person)))
            shown[person] = client.get(path).text
        shown["pdf"] = pdf_text(exported(line.a, "trains", **today))
        shown["csv"] = exported(line.a, "trains", "csv", **today).decode()
        book = load_workbook(io.BytesIO(exported(line.a, "trains", "xlsx", **today)))
        shown["xlsx"] = book.sheetnames[0]
        shown["sheet"] = pdf_text(line.a.api.get(f"/stations/{line.a.code}/situation-sheet"))
        return {name: ALARM.lower() in text.lower() for name, text in shown.items()}

    sql(GUARD.format("ENABLE"))
    assert audit.verify().problems == (integrity.UNGUARDED,)
    assert not any(told().values())

    sql("DELETE FROM movements_movement WHERE event = 'arrival'")
    audit.verify()
    assert set(told().values()) == {True}
    caplog.clear()
    audit.keep_head()
    assert [(each.levelname, "movements_movement" in each.message) for each in caplog.records] == [
        ("ERROR", True)
    ]

    call_command("rebuild")
    assert not integrity.is_alarming()
    assert Entry.objects.get(action="database.rebuilt").subject == "movements_movement"


def test_the_alarm_appears_on_a_desk_and_a_board_that_are_already_open(new_page):
    with Server() as server:
        line = Railway(admin_of(server)).staffed()
        desk, board = new_page(), new_page()
        for page, person in ((desk, "a"), (board, "dispatcher")):
            page.clock.install()
            sign_in(page, server.url, line.username(person))
            expect(page.locator("#link-state")).to_have_text("связь есть")
            expect(page.locator("#alarm")).to_be_empty()

        server.sql("DELETE FROM shifts_shift")
        assert server.manage("verify", check=False).returncode == 1

        for page in (desk, board):
            page.clock.run_for(30_000)
            expect(page.locator("#alarm")).to_contain_text(ALARM)
            page.goto("about:blank")
