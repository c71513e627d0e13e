"""A station's tracks as its act lists them (app. 21), and their names as people type them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

_NUMBERED = re.compile(r"(?:(X{0,3})(IX|IV|V?I{0,3}))(.*)", re.DOTALL)
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_LOOK_ALIKES = str.maketrans("ABCEHKMOPTXY", "АВСЕНКМОРТХУ")


@dataclass(frozen=True, slots=True, kw_only=True)
class StationTrack:
    """`length_wagons` is its capacity in conventional wagons."""

    name: str
    length_wagons: int | None = None
    passenger: bool | None = None  # unsaid: yes, unless other tracks are named for passengers
    explosives: bool = False
    oversize: bool = False
    divided: bool = False  # by a route signal, into parts for two multiple units (9/20)
    non_public: bool = False  # a train may be received on its free part (9/23, 9/32)


def takes_passengers(track: StationTrack, table: Sequence[StationTrack]) -> bool:
    if track.passenger is None:
        return not any(each.passenger for each in table)
    return track.passenger


def _spelling(name: str) -> str:
    """A main track's number is written in Roman figures, and typed in either."""
    name = name.upper()
    if (roman := _NUMBERED.fullmatch(name)) and (roman[1] or roman[2]):
        name = f"{10 * len(roman[1]) + _UNITS.index(roman[2])}{roman[3]}"
    return name.translate(_LOOK_ALIKES)


def listed_name(names: Sequence[str], typed: str) -> str | None:
    """The station's own spelling: «II» for «2», unless it has a track «2» as well."""
    if typed in names:
        return typed
    for alike in (str.casefold, _spelling):
        if found := [name for name in names if alike(name) == alike(typed)]:
            return found[0]
    return None


def same_track(names: Sequence[str], one: str, other: str) -> bool:
    if listed := listed_name(names, one):
        return listed == listed_name(names, other)
    return _spelling(one) == _spelling(other)
