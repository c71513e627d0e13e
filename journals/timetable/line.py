"""The line as a timetable meets it: which station a name means, and the way between two."""

import re
from collections import defaultdict
from collections.abc import Iterable

from journals.network.files.cells import spelling
from journals.network.files.point_names import plain_name
from journals.network.files.problems import quoted
from journals.network.models import Section, Station
from journals.rules.layout import Layout, Place

MOST_SECTIONS_WITHOUT_A_STOP = 60
_KIND = re.compile(r"^(ст|рзд|станция|разъезд)[. ]+", re.IGNORECASE)
_CODE = re.compile(r"(?<![0-9])([0-9]{2,3}) ?([0-9]{3})(?![0-9])")


class Line:
    def __init__(self, places: Iterable[Place], layouts: Iterable[Layout]) -> None:
        self._codes: set[str] = set()
        self._by_name = defaultdict[str, list[str]](list)
        for place in places:
            self._codes.add(place.code)
            self._by_name[bare_name(place.name)].append(place.code)
        self._links = defaultdict[str, list[tuple[str, str]]](list)
        for layout in layouts:
            self._links[layout.odd_from.code].append((layout.odd_to.code, layout.code))
            self._links[layout.odd_to.code].append((layout.odd_from.code, layout.code))
        self._ways: dict[tuple[str, str], tuple[str, str]] = {}

    @classmethod
    def stored(cls) -> "Line":
        layouts = (each.layout for each in Section.objects.order_by("code"))
        return cls((each.place for each in Station.objects.order_by("code")), layouts)

    def coded(self, text: str) -> str:
        """The station of this code, which may have lost its leading zero or gained a name."""
        codes = (f"{one}{other}".zfill(6) for one, other in _CODE.findall(text))
        return next((code for code in (text.upper(), *codes) if code in self._codes), "")

    def station(self, text: str) -> str:
        """The code for a name or a code, or nothing outside the line."""
        if code := self.coded(text):
            return code
        found = self._by_name.get(bare_name(text), [""])
        if len(found) > 1:
            codes = ", ".join(found[:5])
            raise ValueError(f"Станций {quoted(text)} несколько. Укажите код: {codes}.")
        return found[0]

    def way(self, origin: str, destination: str) -> tuple[str, str]:
        """The first and last sections of the shortest way, or nothing if there is none."""
        if (origin, destination) not in self._ways:
            self._ways[origin, destination] = self._search(origin, destination)
        return self._ways[origin, destination]

    def _search(self, origin: str, destination: str) -> tuple[str, str]:
        ways, edge = {origin: ("", "")}, [origin]
        for _ in range(MOST_SECTIONS_WITHOUT_A_STOP):
            if destination in ways or not edge:
                break
            reached, edge = edge, []
            for station in reached:
                for beyond, section in self._links[station]:
                    if beyond not in ways:
                        ways[beyond] = (ways[station][0] or section, section)
                        edge.append(beyond)
        return ways.get(destination, ("", ""))


def bare_name(name: str) -> str:
    return spelling(_KIND.sub("", plain_name(name)))
