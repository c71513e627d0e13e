"""How a movement gets into the journal: our entry, a neighbour's report or its telephonogram."""

from functools import cache

from journals.rules import commands as c
from journals.rules.passages import Kind
from tests.safety.railway import BY_TIME
from tests.safety.steps.calls import about, parties, way_of

REPORTS = {
    "departure": Kind.DEPARTED,
    "arrival": Kind.ARRIVED,
    "return": Kind.RETURNED,
    "banker_return": Kind.BANKER_RETURNED,
}


def section_at(station, trip):
    """Past a block post in total failure, a station writes in the book of its own section."""
    return {"A": "AB", "C": "BC"}.get(station, trip.section)


def _is_past_posts(railway, working):
    return railway.post and working == "written_notices" and railway.tracks == 1


def _own(railway, trip, event, working, fields):
    side = "to_section" if event in c.LEAVING else "from_section"
    fields = fields | {side: section_at(fields["station"], trip)}
    brings_it_in = railway.signalling == "electric_staff" and event not in c.LEAVING
    if working == "electric_staff" or (brings_it_in and working in BY_TIME):
        fields["staff_number"] = "7"
    neighbour = trip.destination
    if _is_past_posts(railway, working):
        neighbour = "C" if trip.odd else "A"
    if event == "shunting" and neighbour in railway.outside:
        fields["agreed_with"] = railway.surname(neighbour)
    return c.RecordMovement(event=c.Move(event), train=trip.train, track=trip.track, **fields)


@cache
def entries(railway, trip, event, working, **fields):
    """Each way with its name, the usual one first."""
    place = trip.destination if event == "arrival" else trip.origin
    if event == "departure":
        fields |= way_of(railway, trip)
    own = _own(railway, trip, event, working, fields | {"station": place, "station_track": "3"})
    if place not in railway.outside:
        return [("", own)]
    others = "AC".replace(place, "") if _is_past_posts(railway, working) else parties(trip, place)
    hearers, ways = [code for code in others if code in railway.staffed], []
    by_telephone = working == "telephone" and not (
        {"complete", "clears", "with_banker"} & fields.keys()
    )
    if by_telephone and not (trip.shunting or (trip.stop and event == "departure")):
        passed = railway.post and place == "B" and event in ("arrival", "departure")
        kind = Kind.PASSED if passed else REPORTS[event]
        ways += [
            (f", {to} hears", about(railway, trip, kind, place, to, **fields)) for to in hearers
        ]
    if event == "departure":
        fields |= {"works_to": railway.spot(trip.stop), "helps": trip.helps}
    for code in hearers:
        reported = fields | {"station": code, "reported_from": place}
        ways.append((f", {code} records", _own(railway, trip, event, working, reported)))
    return ways + [(", the dispatcher records", own)] * (place in railway.unstaffed)


def usual(state, trip, event, **fields):
    """The ways that a neighbour's movement is first heard of: one for each who may hear it."""
    working = state.working(trip.line)
    ways = entries(state.railway, trip, event, working, **fields)
    if event == "departure" and working == "written_notices" and not trip.stop:
        ways = ways[-1:]  # the notice that it carries must be on record too
    first = {}
    for name, command in ways:
        first.setdefault(command.station, (name, command))
    return first.values()
