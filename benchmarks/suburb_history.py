"""Fill the suburb's ledger and plan: `python -m benchmarks.suburb_history FROM TO LINES`.

As in `history`, the entries come from the real rules and projections.
"""

import sys
from datetime import datetime, timedelta
from itertools import takewhile

from benchmarks import history, suburb  # `history` sets Django up
from journals.ledger import facts, rows, state, write
from journals.ledger.models import State
from journals.network.authors import Author
from journals.network.models import User
from journals.rules import commands as c
from journals.rules.clock import day_bounds, day_of
from journals.rules.world import World
from journals.timetable.importing import replace_timetable
from journals.timetable.models import Edition
from journals.timetable.trips import DAY, Days, Reading, Stop, Trip


def _import_plan(peak: datetime, lines: int) -> None:
    first = day_of(peak) - timedelta(days=3)
    turned = (peak - suburb.PEAK - day_bounds(first)[0]).seconds
    trips = []
    for train, calls in suburb.timetable(lines).items():
        shift = turned - (turned + 60 * calls[0].departs) // DAY * DAY
        stops = [
            Stop(
                call.station,
                shift + 60 * call.arrives if call.from_section else None,
                shift + 60 * call.departs if call.to_section else None,
                call.track,
            )
            for call in calls
        ]
        trips.append(Trip(train, Days(first), stops))
    admin = Author.of(User.objects.get(username="admin"))
    replace_timetable(admin.person, Reading(trips), "Пригородное расписание")
    Edition.objects.update(since=first)  # as if it had been imported then


def _past(since: datetime, peak: datetime, lines: int) -> list[suburb.Entry]:
    """Of the trains that set out from then on."""
    origins = {train: calls[0].station for train, calls in suburb.timetable(lines).items()}
    past, running = [], set()
    for entry in takewhile(lambda each: each.at <= peak, suburb.entries(peak, -2, lines)):
        train = entry.body["train"]
        if entry.at >= since and entry.station == origins[train]:
            running.add(train)
        if train in running:
            past.append(entry)
    return past


def fill(since: datetime, peak: datetime, lines: int) -> None:
    _import_plan(peak, lines)
    past = _past(since, peak, lines)
    stations = {entry.station for entry in past}
    authors = {code: Author.of(User.objects.get(username=code)) for code in stations}
    for code, author in authors.items():
        write.execute(author, c.TakeDuty(station=code), past[0].at)

    def played(stored: World) -> list[rows.Statement]:
        world, statements = stored, []
        for at, station, route, body in past:
            command, before = history.command_for(station, "", route, body), world
            _, world, entered = history.enter(world, authors[station], command, at)
            statements += [*facts.added(before, world), *entered]
        return statements + state.saved(stored, world)

    history.store(state.read(played, State.objects.values_list("key", flat=True)))
    history.settle()


if __name__ == "__main__":
    fill(datetime.fromisoformat(sys.argv[1]), datetime.fromisoformat(sys.argv[2]), int(sys.argv[3]))
