"""How events fill the tables. Each journal's `projections` module registers its own."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar, get_type_hints

from journals.ledger.rows import Statement
from journals.rules.events import Event


@dataclass(frozen=True, slots=True)
class Stamp:
    """What the ledger records about every event of one command."""

    at: datetime
    recorded_at: datetime
    late: bool
    actor: str
    username: str

    def columns(self, at: datetime | None = None) -> dict[str, object]:
        """The columns of a JournalRow."""
        return {
            "at": at or self.at,
            "recorded_at": self.recorded_at,
            "late": self.late,
            "actor": self.actor,
        }


Projection = TypeVar("Projection", bound=Callable[[Any, Stamp], Iterable[Statement]])
_projections: defaultdict[type, list[Callable[[Any, Stamp], Iterable[Statement]]]] = defaultdict(
    list
)


def projects(projection: Projection) -> Projection:
    """Register for the type of the function's `event`. It may read nothing but its arguments."""
    _projections[get_type_hints(projection)["event"]].append(projection)
    return projection


def project(event: Event, stamp: Stamp) -> list[Statement]:
    return [statement for each in _projections[type(event)] for statement in each(event, stamp)]
