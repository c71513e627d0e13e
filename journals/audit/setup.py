"""Stations, sections and train categories in the trail, with their old and new values."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from journals.audit import trail
from journals.audit.models import Action, Entry
from journals.network import changes
from journals.network.models import Section, Station
from journals.rules.commands import DefineNetwork
from journals.rules.people import Person

_ACTIONS = {
    changes.ADDED: Action.SETUP_ADDED,
    changes.CHANGED: Action.SETUP_CHANGED,
    changes.REMOVED: Action.SETUP_REMOVED,
}


@contextmanager
def recording(who: Person, read: Callable[[], dict[str, changes.Facts]]) -> Iterator[None]:
    """One entry for each thing that `read` shows differently after the block than before."""
    before = read()
    yield
    after = read()
    found = (changes.difference(before.get(key), after.get(key)) for key in before | after)
    entries = [trail.draft(_ACTIONS[x.action], who, x.subject, *x.details) for x in found if x]
    Entry.objects.bulk_create(entries, batch_size=1000)


def touched_by(command: DefineNetwork) -> dict[str, changes.Facts]:
    """The stations and sections that the command names, as they are stored now."""
    codes = [*(place.code for place, _ in command.stations), *command.removed_stations]
    stations = Station.objects.filter(code__in=codes).order_by("code")
    codes = [*(layout.code for layout in command.sections), *command.removed_sections]
    sections = Section.objects.filter(code__in=codes).order_by("code")
    # A district is given as it is stored: its station's new name is no change of this one.
    return {f"station {x.code}": changes.of_station(x.place, x.setup, {}) for x in stations} | {
        f"section {x.code}": changes.of_section(x.layout) for x in sections
    }
