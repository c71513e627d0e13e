"""What a sound timetable says that the line does not bear out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from journals.network.files.problems import Problem, quoted
from journals.network.models import Station
from journals.rules.track_table import listed_name
from journals.timetable.line import bare_name
from journals.timetable.trips import Reading

MOST_TRACKS_NAMED = 10
SHORTEST_COMPARED = 5


def mismatches(reading: Reading) -> Iterator[Problem]:
    stations = list(Station.objects.order_by("code"))
    trains = defaultdict[str, dict[str, str]](dict)  # by station and track, the first one
    for trip in reading.trips:
        for stop in trip.stops:
            if stop.track:
                trains[stop.station].setdefault(stop.track, trip.train)
    yield from _misspelt(reading.outside, [each.name for each in stations])
    for each in stations:
        yield from _missing_tracks(each.name, each.setup.tracks, trains[each.code])


def _misspelt(outside: Iterable[str], names: Sequence[str]) -> Iterator[Problem]:
    """One note for each station of the line, so that a national feed cannot flood the page."""
    ours = {near: name for name in names for near in _within_a_letter(name)}
    longest, told = max(map(len, ours), default=0) + 1, set()
    for name in sorted(outside):
        if len(bare_name(name)) > longest:
            continue
        meant = next((ours[near] for near in _within_a_letter(name) if near in ours), "")
        if meant and meant not in told:
            told.add(meant)
            yield Problem(
                f"Станция {quoted(name)} пропущена, а на линии есть {quoted(meant)}. Не описка ли?"
            )


def _within_a_letter(name: str) -> list[str]:
    """Two names that differ by one letter share one of these. Another figure is another place."""
    if len(bare := bare_name(name)) < SHORTEST_COMPARED:
        return []
    return [bare, *(bare[:i] + bare[i + 1 :] for i, sign in enumerate(bare) if sign.isalpha())]


def _missing_tracks(
    station: str, tracks: Sequence[str], trains: Mapping[str, str]
) -> Iterator[Problem]:
    missing = [
        f"{quoted(track)} (поезд № {train})"
        for track, train in trains.items()
        if tracks and not listed_name(tracks, track)
    ]
    if missing:
        more = " и других" if len(missing) > MOST_TRACKS_NAMED else ""
        named = ", ".join(missing[:MOST_TRACKS_NAMED]) + more
        yield Problem(f"На станции {station} нет путей, указанных в расписании: {named}.")
