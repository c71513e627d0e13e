"""What the facts of a permit write into a blank, and which alternatives they keep."""

from journals.rules.blank_facts import BlankFacts, Form
from journals.rules.blanks.spans import Filling, MissingValueError
from journals.rules.clock import MONTHS, moscow

ITEMS = {1: "I", 2: "II"}


def filling_of(facts: BlankFacts) -> Filling:
    if facts.form in (Form.DU_52, Form.DU_54) and facts.item not in ITEMS:
        raise MissingValueError("item")
    return Filling(_values(facts) | _times(facts), _choices(facts))


def _values(facts: BlankFacts) -> dict[str, str]:
    return {
        "number": _digits(facts.number),
        "station": facts.station,
        "signed_by": facts.signed_by,
        "park": "парку" if facts.signed_by_park_officer else "",
        "position": _position(facts),
        "train": facts.train,
        "station_track": facts.station_track,
        "line": facts.line,
        "destination": facts.destination,
        # Past a closed route signal a train goes only as far as its own station's exit signal.
        "limit": facts.station if facts.route_signal else facts.destination,
        "section": facts.section,
        "to_km": facts.to_km,
        "picket": _digits(facts.picket),
        "item": ITEMS.get(facts.item or 0, ""),
        "signal": facts.signal,
        "next_train": facts.next_train,
        "locomotive": facts.locomotive,
        "purpose": facts.purpose.rstrip().removesuffix("."),
        "entries": " ".join(facts.entries),
    }


def _times(facts: BlankFacts) -> dict[str, str]:
    at = moscow(facts.at)
    return {
        "day": f"{at:%d}",
        "month": MONTHS[at.month - 1],
        "year": str(at.year),
        "hour": f"{at:%H}",
        "minute": f"{at:%M}",
        "next_hour": f"{moscow(facts.next_at):%H}" if facts.next_at else "",
        "next_minute": f"{moscow(facts.next_at):%M}" if facts.next_at else "",
    }


def _choices(facts: BlankFacts) -> dict[str, bool]:
    route = facts.route_signal
    return {
        "never": False,
        "first_item": facts.item == 1,
        "banker": facts.for_banker,
        "returns": bool(facts.to_km),
        "to_signal": route or not facts.to_km,
        "post": facts.station_is_post,
        "to_post": facts.destination_is_post,
        "limit_is_post": facts.station_is_post if route else facts.destination_is_post,
        "route": route,
        "group": facts.group_signal,
        "named_signal": bool(facts.signal.strip()),
        "block_works": facts.block_works,
        "cab": facts.cab_signalling,
        "to_cab_signal": facts.cab_signalling and not route,
        "arrived": facts.previous_arrived,
    }


def _position(facts: BlankFacts) -> str:
    if facts.signed_by_park_officer:
        return "дежурный по парку"
    return "дежурный по посту" if facts.station_is_post else "дежурный по станции"


def _digits(number: int | None) -> str:
    return "" if number is None else str(number)
