"""The one write path: lock, decide, fill the tables, append to the ledger, commit."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from typing import TypeVar

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils import timezone

from journals.ledger import facts, rows, state
from journals.ledger.ids import new_token
from journals.ledger.models import RefusedCommand
from journals.ledger.projection import Stamp, project
from journals.network.authors import Author
from journals.network.codec import to_json
from journals.rules import commands as c
from journals.rules.clock import moscow
from journals.rules.decide import not_before_the_record, outcome
from journals.rules.events import Event
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.world import CATALOGUE, World

E = TypeVar("E", bound=Event)
F = TypeVar("F", bound=Event)
_INNER = ("movement", "restriction", "cancels", "order")
_APPEND = (
    "SELECT ledger_append(%s, %s, %s, %s, %s, %s::text[], %s::int[], %s::text[], %s::text[], "
    "%s::bool[], %s::text[])"
)


@dataclass(frozen=True, slots=True)
class Result:
    events: list[Event]
    world: World
    at: datetime

    def first(self, kind: type[E]) -> E:
        return next(event for event in self.events if isinstance(event, kind))

    def either(self, one: type[E], other: type[F]) -> E | F:
        return next(event for event in self.events if isinstance(event, (one, other)))


def context(author: Author, at: datetime, *, late: bool = False) -> c.Context:
    return c.Context(
        actor=author.person,
        stations=author.stations,
        at=moscow(at),
        token=new_token(),
        late=late,
        warning_horizon=settings.WARNING_HORIZON,
    )


def subject(command: c.Command) -> tuple[str, list[str]]:
    """The station and sections a command names. The rules ask for any more that they need."""
    inner = (getattr(command, name, None) for name in _INNER)
    named = [command, *inner]
    fields = ("section", "from_section", "to_section")
    sections = [code for each in named for name in fields if (code := getattr(each, name, ""))]
    return command.station if isinstance(command, c.StationCommand) else "", sections


def keys_of(command: c.Command) -> list[str]:
    """What to lock first. Each part that the rules must ask for costs a reload of all the rest."""
    station, sections = subject(command)
    stations = [station] if station else []
    if isinstance(command, c.DefineNetwork):
        ends = (place.code for layout in command.sections for place in layout.places)
        stations = [*(x.code for x, _ in command.stations), *ends, *command.removed_stations]
        sections = [*(layout.code for layout in command.sections), *command.removed_sections]
    if isinstance(command, c.CutHistory | c.DoubtRecord):
        sections = list(command.sections)
    return [f"station:{code}" for code in stations] + [f"section:{code}" for code in sections]


@dataclass(slots=True)
class Writing:
    """One transaction. Its events reach the ledger when it ends, all or none."""

    author: Author
    appends: list[rows.Statement] = field(default_factory=list)

    def run(self, command: c.Command, at: datetime | None = None, *, late: bool = False) -> Result:
        keys = keys_of(command)

        def decide(world: World) -> tuple[World, Result]:
            when = moscow(at or not_before_the_record(world, timezone.now()))
            events, after = outcome(world, command, context(self.author, when, late=late))
            return world, Result(events, after, when)

        like_it = state.needed_before(type(command).__name__, getattr(command, "event", ""), *keys)
        before, result = state.with_locks(decide, [*keys, *like_it])
        like_it.update(key for key in before.parts if key.startswith(("section:", CATALOGUE)))
        person = self.author.person
        stamp = Stamp(result.at, timezone.now(), late, person.signature, person.username)
        tables = [statement for event in result.events for statement in project(event, stamp)]
        _store(state.saved(before, result.world) + facts.added(before, result.world) + tables)
        if result.events:
            self.appends.append(append(result.events, stamp))
        return result

    def at_end(self, statement: rows.Statement) -> None:
        """Run this with the append, just before the ledger's counter is locked."""
        self.appends.insert(0, statement)

    def log_refusal(self, command: c.Command, refusal: Refusal) -> None:
        station, sections = subject(command)

        def named(*fields: str) -> str:
            parts = (command, *(getattr(command, name, None) for name in _INNER))
            return str(next((v for p in parts for f in fields if (v := getattr(p, f, ""))), ""))

        statement = rows.add(
            RefusedCommand,
            at=timezone.now(),
            actor=self.author.person.signature,
            station=station,
            section=sections[-1] if sections else "",
            train=named("train"),
            command=type(command).__name__,
            variant=named("event", "kind", "form"),
            code=refusal.code.value,
            rule=refusal.rule,
            detail=refusal.detail,
        )
        self.at_end(statement)


def _store(statements: list[rows.Statement]) -> None:
    try:
        rows.execute(statements)
    except IntegrityError as error:
        if "ledger_hold" not in str(error):
            raise
        rows.execute([rows.Statement("ROLLBACK TO locks", [])])
        detail = "Путь только что закреплён за другим поездом. Обновите его состояние."
        raise Refusal(Code.LINE_RESERVED, OURS, detail) from error


def append(events: list[Event], stamp: Stamp) -> rows.Statement:
    return rows.Statement(
        _APPEND,
        [
            stamp.at,
            stamp.recorded_at,
            stamp.late,
            stamp.actor,
            stamp.username,
            rows.array(event.TYPE for event in events),
            rows.array(event.VERSION for event in events),
            rows.array(event.station for event in events),
            rows.array(event.section for event in events),
            rows.array(event.PRIVATE for event in events),
            rows.array(to_json(event) for event in events),
        ],
    )


@contextmanager
def writing(author: Author, *, dry_run: bool = False) -> Iterator[Writing]:
    with transaction.atomic():
        write = Writing(author)
        yield write
        if dry_run:
            transaction.set_rollback(True)
        else:
            rows.execute(write.appends)


def execute(
    author: Author, command: c.Command, at: datetime | None = None, *, late: bool = False
) -> Result:
    """One command in a transaction of its own. A refusal is logged, then raised."""
    with writing(author) as write:
        try:
            return write.run(command, at, late=late)
        except Refusal as error:
            refusal = error
            write.log_refusal(command, refusal)
    raise refusal
