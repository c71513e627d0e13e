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


def districts(author: Author) -> list[str]:
    return sorted(set(author.visible_sections().values_list("district", flat=True)))


def district(author: Author, name: str | None) -> Area:
    """By default, the first of the user's."""
    own = districts(author) or [""]
    name = own[0] if name is None else name
    if name not in own:
        raise Forbidden("Этот участок за вами не закреплён.")
    codes = author.visible_sections().filter(district=name).values_list("code", flat=True)
    return Area(name or "Участок", list(codes), {"district": name})


def around(author: Author, code: str) -> Area:
    author.require_sees(code)
    station = Station.objects.get(code=code)
    return Area(station.name, list(station.setup.sections), {"station": code})
