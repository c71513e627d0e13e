"""Storing each stretch's recent facts. A command adds one; only a correction reads them."""

from datetime import datetime

import msgspec

from journals.ledger import rows
from journals.ledger.models import RecentFact
from journals.network.codec import from_json
from journals.rules.events import EVENT_TYPES
from journals.rules.lines import Section
from journals.rules.people import Person
from journals.rules.recent import WINDOW
from journals.rules.world import Fact, World

_ADD = f"""
    WITH added AS (
        INSERT INTO ledger_recentfact (stretch, number, data)
        SELECT %s, coalesce(max(number), 0) + 1, %s FROM ledger_recentfact WHERE stretch = %s
        RETURNING stretch, number
    )
    DELETE FROM ledger_recentfact old USING added
    WHERE old.stretch = added.stretch AND old.number = added.number - {WINDOW}
"""  # noqa: S608 - a constant


class _Stored(msgspec.Struct):
    actor: Person
    at: datetime
    token: str
    late: bool
    before: tuple[Section, ...]
    events: list[tuple[str, msgspec.Raw]]


def _text(fact: Fact) -> str:
    events = [(each.TYPE, msgspec.Raw(msgspec.json.encode(each))) for each in fact.events]
    stored = _Stored(fact.actor, fact.at, fact.token, fact.late, fact.before, events)
    return msgspec.json.encode(stored).decode()


def _fact(text: str) -> Fact:
    stored = from_json(text, _Stored)
    events = (from_json(bytes(raw).decode(), EVENT_TYPES[name]) for name, raw in stored.events)
    return Fact(
        actor=stored.actor,
        at=stored.at,
        token=stored.token,
        late=stored.late,
        before=stored.before,
        events=tuple(events),
    )


def load(stretch: str) -> tuple[Fact, ...]:
    kept = RecentFact.objects.filter(stretch=stretch).order_by("number")
    return tuple(map(_fact, kept.values_list("data", flat=True)))


def added(before: World, after: World) -> list[rows.Statement]:
    """For the state before and after one command, which locks every section of the stretch."""
    return [
        rows.Statement(_ADD, [stretch, _text(facts[-1]), stretch])
        for stretch, facts in after.recent.items()
        if facts is not before.recent.get(stretch)
    ]
