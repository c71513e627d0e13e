"""Journals of the day before yesterday, so that every time can be stated."""

from contextlib import contextmanager
from datetime import datetime, time, timedelta

import pytest

from journals.rules.clock import MOSCOW
from tests.support.api import Failed

DAY = datetime.now(MOSCOW).date() - timedelta(days=2)
TIMES = ("departed_neighbour_at", "arrived_at", "departed_at", "arrived_neighbour_at")


def moment(clock, day=0):
    return datetime.combine(DAY + timedelta(days=day), time.fromisoformat(clock), MOSCOW)


def iso(clock, day=0):
    return moment(clock, day).isoformat()


def at(w, clock, day=0):
    w.now = moment(clock, day)
    return w


def of_day(desk, path, day=0):
    return desk.all(f"{path}?date={DAY + timedelta(days=day)}")


def pick(entries, *names):
    return [tuple(entry[name] for name in names) for entry in entries]


def trains(desk, day=0):
    """Each row as its train, its four times and its notes."""
    return [
        (row["train"], *(row[name] and row[name][11:16] for name in TIMES), row["notes"])
        for row in of_day(desk, "trains", day)
    ]


@contextmanager
def fails(status, code=None):
    with pytest.raises(Failed) as caught:
        yield
    assert (caught.value.status, code and caught.value.code) == (status, code)
