"""Set-up changes, as the ledger holds them."""

from dataclasses import dataclass
from datetime import datetime

from journals.ledger.models import Entry
from journals.network import changes
from journals.network.changes import Difference, Facts
from journals.network.codec import from_json
from journals.rules import events as e
from journals.rules.trains import DEFAULT_CATEGORIES

_KINDS: dict[str, type[e.Event]] = {
    kind.TYPE: kind
    for kind in (
        e.StationDefined,
        e.StationRemoved,
        e.SectionDefined,
        e.SectionRemoved,
        e.UserDefined,
        e.CategoriesDefined,
    )
}
_SAME_PERSON = ("Новый пароль или повторное сохранение",)


@dataclass(frozen=True, slots=True)
class Record:
    at: datetime
    actor: str
    difference: Difference


def records() -> list[Record]:
    """Newest first. An entry that only follows from another one is left out."""
    entries = Entry.objects.filter(type__in=_KINDS).order_by("seq")
    events = [(entry, from_json(entry.payload, _KINDS[entry.type])) for entry in entries]
    names = {x.station: x.place.name for _, x in events if isinstance(x, e.StationDefined)}
    known: dict[str, Facts | None] = {"categories": changes.of_categories(DEFAULT_CATEGORIES)}
    found = []
    for entry, event in events:
        key, facts = _facts(event, names)
        difference = changes.difference(known.get(key), facts)
        if facts and not difference and isinstance(event, e.UserDefined):
            difference = Difference(changes.CHANGED, facts.subject, _SAME_PERSON)
        known[key] = facts
        if difference:
            found.append(Record(entry.recorded_at, entry.actor, difference))
    return found[::-1]


def _facts(event: e.Event, names: changes.Names) -> tuple[str, Facts | None]:
    key = f"{event.station}:{event.section}"
    match event:
        case e.StationDefined():
            return key, changes.of_station(event.place, event.setup, names)
        case e.SectionDefined():
            return key, changes.of_section(event.layout)
        case e.UserDefined(person=person):
            facts = changes.of_person(person, event.stations, event.active, names)
            return f"user {person.username}", facts
        case e.CategoriesDefined():
            return "categories", changes.of_categories(event.categories)
    return key, None
