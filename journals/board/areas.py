"""The part of the network that a page is about: a district, or one station's sections."""

from dataclasses import dataclass

from journals.network.authors import Author
from journals.network.models import Station
from journals.rules.refusals import Forbidden


@dataclass(frozen=True, slots=True)
class Area:
    name: str
    sections: list[str]
    parameters: dict[str, str]


def districts(author: Author) -> dict[str, str]:
    """Titles by name. A district that was given no name goes by one of its stations' codes."""
    names = sorted(set(author.visible_sections().values_list("district", flat=True)))
    stations = dict(Station.objects.filter(code__in=names).values_list("code", "name"))
    return {n: f"Участок {stations[n]}" if n in stations else n or "Участок" for n in names}


def district(author: Author, name: str | None) -> Area:
    """By default, the first of the user's."""
    own = districts(author) or {"": "Участок"}
    name = next(iter(own)) if name is None else name
    if name not in own:
        raise Forbidden("Этот участок за вами не закреплён.")
    codes = author.visible_sections().filter(district=name).values_list("code", flat=True)
    return Area(own[name], list(codes), {"district": name})


def around(author: Author, code: str) -> Area:
    author.require_sees(code)
    station = Station.objects.get(code=code)
    return Area(station.name, list(station.setup.sections), {"station": code})
