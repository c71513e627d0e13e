"""Other people's tables and functions in the same database are neither copied nor dropped."""

from pathlib import Path

import pytest
from django.core.management import call_command

from journals.operations import archive, audit, backups, ownership
from journals.operations.database import OperationError
from journals.operations.restoring import restore
from tests.operations.tampering import sql


def backup():
    return Path(backups.take(backups.new_path("manual")).path)


@pytest.fixture
def strangers(line):
    sql("CREATE TABLE orders_archive (LIKE permits_permit INCLUDING ALL)")
    sql("INSERT INTO orders_archive SELECT * FROM permits_permit")
    sql("CREATE FUNCTION ledger_total() RETURNS int RETURN 47")
    yield
    sql("DROP VIEW IF EXISTS report; DROP TABLE orders_archive; DROP FUNCTION ledger_total")


def test_a_backup_holds_none_of_them_and_a_restore_leaves_them_alone(strangers):
    source = backup()
    sql("DELETE FROM orders_archive WHERE train = '2001'")
    done = restore(source)
    for manifest in (done.manifest, archive.checked(done.replaced)):
        assert "orders_archive" not in manifest.tables
        assert not [table for table in manifest.tables if table.startswith("axes_")]
    assert sql("SELECT train, ledger_total() FROM orders_archive") == [("2003", 47)]
    assert audit.verify().ok


def test_an_old_backup_that_holds_a_strange_table_and_column_restores(
    line, strangers, monkeypatch, capsys
):
    permits, tables = line.a.all("permits"), ownership.tables
    sql("ALTER TABLE permits_permit ADD remark text DEFAULT E'два\\tслова\\n'")
    with monkeypatch.context() as patch:
        patch.setattr(ownership, "tables", lambda db: [*tables(db), "orders_archive"])
        source = backup()
    sql("DELETE FROM orders_archive")
    call_command("restore", source)
    assert "not restored: orders_archive, permits_permit.remark." in capsys.readouterr().out
    assert (line.a.all("permits"), sql("SELECT * FROM orders_archive")) == (permits, [])


def test_a_view_of_our_tables_stops_the_restore_and_is_named(line, strangers):
    sql("CREATE VIEW report AS SELECT train FROM permits_permit")
    with pytest.raises(OperationError, match="view report depends on table permits_permit"):
        restore(backup())
    assert (len(sql("SELECT * FROM report")), line.line()["state"]) == (2, "occupied")


def test_going_back_a_version_clears_away_what_the_newer_one_made(line, monkeypatch):
    source, tables_of = backup(), ownership.tables_of
    sql("CREATE TABLE of_the_future (who bigint REFERENCES network_user)")
    sql("CREATE FUNCTION of_the_future() RETURNS int RETURN 1")
    with monkeypatch.context() as newer:
        newer.setattr(ownership, "tables_of", lambda apps: {*tables_of(apps), "of_the_future"})
        newer.setattr(ownership, "_migrated_functions", lambda: {"of_the_future"})
        call_command("migrate", verbosity=0)
    assert "of_the_future" in archive.checked(restore(source).replaced).tables
    assert sql("SELECT to_regclass('of_the_future'), to_regproc('of_the_future')") == [(None, None)]
