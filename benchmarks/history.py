"""Fill a ledger with past days of routine trains: `python -m benchmarks.history ENTRIES SECTION…`.

The entries come from the real rules and projections, so `verify` accepts them. Only the locks and
HTTP are left out, and many commands share a commit.
"""

import os
import sys
from datetime import datetime, timedelta
from typing import Any

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
django.setup()

from django.db import connection, transaction  # noqa: E402
from django.utils import timezone  # noqa: E402

from benchmarks import traffic  # noqa: E402
from journals.ledger import rows, state, write  # noqa: E402
from journals.ledger.projection import Stamp, project  # noqa: E402
from journals.network.authors import Author  # noqa: E402
from journals.network.codec import from_plain  # noqa: E402
from journals.network.models import User  # noqa: E402
from journals.rules import commands as c  # noqa: E402
from journals.rules.decide import outcome  # noqa: E402
from journals.rules.events import Event, TelephonogramSent  # noqa: E402
from journals.rules.world import World  # noqa: E402

COMMANDS_A_TRAIN, ENTRIES_A_TRAIN = 15, 21
STATEMENTS_A_COMMIT = 500
BETWEEN_TRAINS = timedelta(minutes=24)
COMMANDS: dict[str, type[c.Command]] = {
    "telephonograms": c.WriteTelephonogram,
    "permits": c.IssuePermit,
    "movements": c.RecordMovement,
    "train-endings": c.EndTrain,
}


def command_for(station: str, section: str, route: str, body: dict[str, Any]) -> c.Command:
    if route in COMMANDS:
        return from_plain(body | {"station": station}, COMMANDS[route])
    _, telephonogram, step = route.split("/")
    kind = c.ReadBack if step == "read-back" else c.ConfirmTelephonogram
    return kind(station=station, telephonogram=telephonogram, section=section)


def enter(
    world: World, author: Author, command: c.Command, at: datetime
) -> tuple[list[Event], World, list[rows.Statement]]:
    events, after = outcome(world, command, write.context(author, at))
    stamp = Stamp(at, at, False, author.person.signature, author.person.username)
    tables = [statement for event in events for statement in project(event, stamp)]
    return events, after, [*tables, write.append(events, stamp)]


def store(statements: list[rows.Statement]) -> None:
    for start in range(0, len(statements), STATEMENTS_A_COMMIT):
        with transaction.atomic():
            rows.execute(statements[start : start + STATEMENTS_A_COMMIT])


def settle() -> None:
    connection.cursor().execute("VACUUM ANALYZE")
    connection.cursor().execute("CHECKPOINT")


class Line:
    def __init__(self, pair: traffic.Pair, since: datetime) -> None:
        self.pair, self.script = pair, traffic.trains(pair)
        self.answer: dict[str, str] | None = None
        self.authors = {code: Author.of(User.objects.get(username=code)) for code in pair.stations}
        for code, author in self.authors.items():
            write.execute(author, c.TakeDuty(station=code), since)
        keys = [f"section:{pair.section}", *(f"station:{code}" for code in pair.stations)]
        self.stored = self.world = state.read(lambda world: world, keys)

    def step(self, at: datetime) -> list[rows.Statement]:
        station, route, body = self.script.send(self.answer)
        command = command_for(station, self.pair.section, route, body)
        events, self.world, statements = enter(self.world, self.authors[station], command, at)
        self.answer = _answer(events)
        return statements


def _answer(events: list[Event]) -> dict[str, str] | None:
    sent = (each for each in events if isinstance(each, TelephonogramSent))
    return next(({"id": each.telephonogram.id} for each in sent), None)


def fill(entries: int, sections: list[str]) -> None:
    trains = -(-entries // (ENTRIES_A_TRAIN * len(sections)))
    start = timezone.localtime().replace(second=0, microsecond=0) - BETWEEN_TRAINS * (trains + 1)
    lines = [Line(traffic.Pair(code), start) for code in sections]
    connection.cursor().execute("SET synchronous_commit = off")
    for train in range(trains):
        times = (
            start + BETWEEN_TRAINS * train + timedelta(minutes=n) for n in range(COMMANDS_A_TRAIN)
        )
        store([each for at in times for line in lines for each in line.step(at)])
    store([each for line in lines for each in state.saved(line.stored, line.world)])
    settle()


if __name__ == "__main__":
    fill(int(sys.argv[1]), sys.argv[2:])
