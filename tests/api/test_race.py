"""Simultaneous warrants on real connections, with each guard and with none."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from journals.ledger import state, write
from tests.support.api import Failed, Railway

RACERS = 4


def race(admin):
    line = Railway(admin, section={"tracks": 2}).staffed()
    desk, start = line.a, Barrier(RACERS)

    def attempt(train):
        start.wait()
        try:
            return desk.permit("DU-50", train)["status"]
        except Failed as refusal:
            return refusal.code
        finally:
            connection.close()

    with ThreadPoolExecutor(RACERS) as pool:
        return sorted(pool.map(attempt, range(2001, 2001 + 2 * RACERS, 2)))


def remove_the_lock(monkeypatch):
    """Every racer then decides on the same free line before any of them writes."""
    all_decided, decide = Barrier(RACERS), write.outcome

    def outcome(world, command, ctx):
        decided = decide(world, command, ctx)
        if type(command).__name__ == "IssuePermit":
            all_decided.wait(20)
        return decided

    monkeypatch.setattr(state, "LOCKING", "")
    monkeypatch.setattr(write, "outcome", outcome)


def test_one_of_several_simultaneous_warrants_is_issued(committing_admin):
    assert race(committing_admin) == ["issued"] + ["line_reserved"] * (RACERS - 1)


def test_without_the_lock_the_constraint_still_lets_only_one_through(committing_admin, monkeypatch):
    remove_the_lock(monkeypatch)
    assert race(committing_admin) == ["issued"] + ["line_reserved"] * (RACERS - 1)


def test_without_either_guard_the_line_is_booked_more_than_once(committing_admin, monkeypatch):
    remove_the_lock(monkeypatch)
    monkeypatch.setattr(state, "_exclusive_holds", lambda part: set())
    assert race(committing_admin) == ["issued"] * RACERS
