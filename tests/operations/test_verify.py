"""Each way of changing the record behind the product's back is found."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from journals.ledger import chain
from journals.ledger.rows import Statement
from journals.operations import anchor, audit, database, integrity, links
from journals.operations.database import OperationError
from journals.operations.replay import Replay
from journals.operations.shadows import Shadows
from tests.operations.tampering import GUARD, alter, behind_the_trigger, cut_tail, hash_afresh, sql
from tests.support.waiting import wait_for

CHANGES = (
    "UPDATE ledger_entry SET actor = ''",
    "DELETE FROM ledger_entry",
    "TRUNCATE ledger_entry",
)
SPOILERS = {
    "permits_permit": "UPDATE permits_permit SET train = '9' WHERE train = '2001'",
    "movements_movement": "DELETE FROM movements_movement WHERE event = 'arrival'",
    "permits_print": "INSERT INTO permits_print (at, recorded_at, late, actor, permit) "
    "VALUES (now(), now(), false, '', '')",
    "network_station": "UPDATE network_station SET name = 'Другая'",
    "ledger_hold": "DELETE FROM ledger_hold",
    "ledger_state": "UPDATE ledger_state SET data = replace(data, '\"2003\"', '\"2005\"')",
}


@pytest.mark.parametrize("role", ["origin", "replica"])
def test_the_ledger_refuses_every_change(committing_admin, role):
    for change in CHANGES:
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            sql(f"SET LOCAL session_replication_role = {role}")
            sql(change)


def test_a_lifted_trigger_of_the_audit_trail_is_found_and_raises_no_alarm(committing_admin, folder):
    guard = "ALTER TABLE audit_entry {} TRIGGER audit_is_append_only"
    sql(guard.format("DISABLE"))
    assert audit.verify().problems == (integrity.TRAIL_UNGUARDED,)
    assert not integrity.is_alarming()
    sql(guard.format("ENABLE ALWAYS"))
    assert audit.verify().ok


def test_an_untouched_record_verifies_in_batches_of_any_size(line, monkeypatch):
    assert integrity.last_result() is None
    for size in (1000, 3):
        monkeypatch.setattr(links, "BATCH", size)
        result = audit.verify()
        assert (result.problems, result.seq) == ((), chain.head()[0])
    assert integrity.last_result() == result
    assert anchor.kept_seq() == result.seq


def test_altered_and_missing_entries_are_named_and_never_built_upon(line):
    alter(9)
    behind_the_trigger("DELETE FROM ledger_entry WHERE seq IN (20, 21)")
    assert audit.verify().problems == (
        "Запись реестра № 9 изменена: контрольная сумма не сходится.",
        "В реестре нет записей с № 20 по № 21.",
    )
    assert anchor.kept_seq() == 0
    for command in ("verify", "rebuild"):
        with pytest.raises(CommandError, match="№ 9 изменена"):
            call_command(command)


def test_a_cut_tail_is_found_even_after_the_ledger_grows_past_it(line):
    audit.keep_head()
    head, _ = chain.head()
    cut_tail(head - 1)
    audit.keep_head()
    lost = f"Конец реестра утрачен: было записей — {head}, осталось — {head - 1}."
    assert integrity.last_result().problems == (lost,)
    assert lost in audit.verify().problems
    line.take_in(2003)
    assert f"запись № {head} не та" in audit.verify().problems[0]
    assert anchor.kept_seq() == head
    with pytest.raises(OperationError, match="Restore a backup"):
        audit.rebuild()


def test_a_chain_hashed_afresh_is_found(line):
    audit.keep_head()
    alter(2)
    hash_afresh()
    [problem] = audit.verify().problems
    assert problem.startswith("Реестр переписан")


def test_a_wrong_counter_a_lifted_guard_and_a_damaged_head_file_are_reported(line, folder):
    sql("UPDATE ledger_head SET seq = seq + 1")
    sql(GUARD.format("ENABLE"))
    (folder / anchor.RECORD).write_text("{")
    counter, head_file, guard = audit.verify().problems
    assert "Счётчик реестра" in counter
    assert head_file == anchor.UNREADABLE
    assert guard == "Защита реестра от изменений отключена."


def test_altered_tables_are_found_and_rebuilt(line):
    before = line.a.all("permits"), line.b.all("trains"), line.line()
    for count, spoiler in enumerate(SPOILERS.values(), 1):
        sql(spoiler)
        assert len(audit.verify().problems) == count
    assert audit.rebuild() == sorted(SPOILERS)
    assert integrity.last_result().ok
    assert (line.a.all("permits"), line.b.all("trains"), line.line()) == before
    line.take_in(2003)
    assert audit.verify().ok
    assert audit.rebuild() == []


def test_entries_made_during_a_check_raise_no_alarm(line, monkeypatch):
    finish = Replay.finish

    def finish_between_writes(replay):
        line.b.move("arrival", 2003)
        problems = finish(replay)
        line.b.phone("arrived", 2003)
        return problems

    monkeypatch.setattr(Replay, "finish", finish_between_writes)
    assert audit.verify().problems == ()


def test_a_writer_waits_for_a_rebuild_and_loses_nothing(line, monkeypatch):
    sql(SPOILERS["movements_movement"])
    replace, writers, pool = Shadows.replace_real, [], ThreadPoolExecutor(1)

    def arrive():
        try:
            return line.b.move("arrival", 2003)
        finally:
            connection.close()

    def replace_under_a_writer(shadows, table):
        if not writers:
            writers.append(pool.submit(arrive))
            waiting = "SELECT 1 FROM pg_locks WHERE NOT granted"
            wait_for(lambda: writers[0].done() or sql(waiting), "the writer to wait")
        replace(shadows, table)

    monkeypatch.setattr(Shadows, "replace_real", replace_under_a_writer)
    with pool:
        audit.rebuild()
    assert (writers[0].result()["id"],) in sql("SELECT id FROM movements_movement")
    assert audit.verify().problems == ()


def test_a_replay_cannot_reach_a_real_table(committing_admin):
    with database.connect() as db, pytest.raises(Exception, match="does not exist"):
        Shadows(db).apply([Statement("DELETE FROM network_token", [])])
