"""Merge stated stations and sections into the network, and work out all that follows from them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from journals.network import cases
from journals.network.models import Section, Station
from journals.rules.commands import DefineNetwork
from journals.rules.layout import Journal, Layout, Place, PlaceKind, StationSetup, Working
from journals.rules.refusals import Invalid
from journals.rules.track_table import StationTrack, listed_name

Stated = Mapping[str, Any]
_ENUMS: dict[str, Callable[[Any], Any]] = {
    "journal": Journal,
    "kind": PlaceKind,
    "signalling": Working,
}


@dataclass(frozen=True, slots=True)
class Change:
    """Rows as the API takes them. An optional field left out keeps its present value."""

    stations: Sequence[Stated] = ()
    sections: Sequence[Stated] = ()
    removed_stations: Sequence[str] = ()
    removed_sections: Sequence[str] = ()


@dataclass(slots=True)
class _Network:
    places: dict[str, Place]
    setups: dict[str, StationSetup]
    layouts: dict[str, Layout]
    origins: dict[str, str] = field(default_factory=dict)  # where the change names each code

    def invalid(self, key: str, column: str, message: str) -> Invalid:
        return Invalid(f"{self.origins.get(key, key.split(':')[0] + 's')}.{column}", message)


def plan(change: Change) -> DefineNetwork:
    """Only what differs from today. Errors name the row, as in «sections.2.odd_from»."""
    stations = list(Station.objects.order_by("code"))
    was = _Network(
        {each.code: each.place for each in stations},
        {each.code: each.setup for each in stations},
        {each.code: each.layout for each in Section.objects.all()},
    )
    network = _Network(dict(was.places), dict(was.setups), dict(was.layouts))
    _remove(network, change)
    for index, stated in enumerate(change.stations):
        _state_station(network, stated, f"stations.{index}")
    for index, stated in enumerate(change.sections):
        _state_section(network, stated, f"sections.{index}")
    _link(network)
    _assign_districts(network, was)
    return DefineNetwork(
        stations=tuple(
            (place, network.setups[code])
            for code, place in network.places.items()
            if (place, network.setups[code]) != (was.places.get(code), was.setups.get(code))
        ),
        sections=tuple(la for code, la in network.layouts.items() if la != was.layouts.get(code)),
        removed_stations=tuple(change.removed_stations),
        removed_sections=tuple(change.removed_sections),
    )


def _remove(network: _Network, change: Change) -> None:
    for code in change.removed_sections:
        if network.layouts.pop(code, None) is None:
            raise Invalid("sections", f"Перегона {code} нет.")
    for code in change.removed_stations:
        if network.places.pop(code, None) is None:
            raise Invalid("stations", f"Станции {code} нет.")
        del network.setups[code]
    moved = {stated["code"] for stated in change.stations}
    for code, place in network.places.items():
        stranded = not {*network.setups[code].sections}.isdisjoint(change.removed_sections)
        if place.kind is PlaceKind.AUXILIARY_POST and stranded and code not in moved:
            raise Invalid("sections", f"На перегоне стоит пост {place.name}. Сначала удалите его.")


def _values(stated: Stated, kind: type) -> dict[str, Any]:
    names = {each.name for each in fields(kind)}
    return {
        name: tuple(value) if isinstance(value, list) else _ENUMS.get(name, _as_is)(value)
        for name, value in stated.items()
        if name in names
    }


def _as_is(value: Any) -> Any:
    return value


def _claim(network: _Network, key: str, origin: str) -> None:
    if key in network.origins:
        raise Invalid(f"{origin}.code", f"Код {key.partition(':')[2]} встречается дважды.")
    network.origins[key] = origin


def _state_station(network: _Network, stated: Stated, origin: str) -> None:
    code = stated["code"]
    _claim(network, f"station:{code}", origin)
    known = network.places.get(code)
    place = replace(known or Place(code=code, name=stated["name"]), **_values(stated, Place))
    is_named_anew = known is None or known.name != place.name
    if not stated.get("genitive") and (is_named_anew or "genitive" in stated):
        place = replace(place, genitive=cases.genitive(place.name))
    setup = network.setups.get(code) or StationSetup(district="")
    setup = _with_table(replace(setup, **_values(stated, StationSetup)), stated)
    if setup.track_table and place.is_post:
        message = "У поста нет станционных путей: таблицу путей ведут только для станции."
        raise Invalid(f"{origin}.{'track_table' if 'track_table' in stated else 'kind'}", message)
    if place.kind is PlaceKind.AUXILIARY_POST:
        setup = replace(
            setup, sections=(stated["section"],) if "section" in stated else setup.sections
        )
    elif "section" in stated or "km" in stated:
        raise Invalid(
            f"{origin}.km", "Перегон и километр указывают только для вспомогательного поста."
        )
    else:
        place = replace(place, km=None)
    if place.centralised and place.journal is not Journal.ELECTRONIC:
        message = "При диспетчерской централизации журнал станции ведётся в системе."
        raise Invalid(f"{origin}.centralised", message)
    network.places[code], network.setups[code] = place, setup


def _with_table(setup: StationSetup, stated: Stated) -> StationSetup:
    """The table and the list name the same tracks. Where only the list is stated, it decides."""
    table = setup.track_table
    if "track_table" in stated:
        table = tuple(StationTrack(**row) for row in stated["track_table"])
    elif table and "tracks" in stated:
        rows = {each.name: each for each in table}
        known = ((name, rows.get(listed_name([*rows], name) or "")) for name in setup.tracks)
        table = tuple(replace(row or StationTrack(name=""), name=name) for name, row in known)
    names = tuple(each.name for each in table)
    return replace(setup, track_table=table, tracks=names or setup.tracks)


def _state_section(network: _Network, stated: Stated, origin: str) -> None:
    code, values = stated["code"], _values(stated, Layout)
    _claim(network, f"section:{code}", origin)
    for end in ("odd_from", "odd_to"):
        if stated[end] not in network.places:
            raise Invalid(f"{origin}.{end}", f"Станции с кодом {stated[end]} нет.")
        values[end] = network.places[stated[end]]
    if stated["odd_from"] == stated["odd_to"]:
        raise Invalid(f"{origin}.odd_to", "Перегон соединяет две разные станции.")
    if stated["km_from"] == stated["km_to"]:
        raise Invalid(f"{origin}.km_to", "Километры начала и конца перегона совпадают.")
    known = network.layouts.get(code)
    network.layouts[code] = replace(known, **values) if known else Layout(**values)


def _link(network: _Network) -> None:
    """Give each section its present ends, posts and stretch, and each station its sections."""
    posts, adjoining = _auxiliary_posts(network), defaultdict[str, list[Layout]](list)
    for code, layout in network.layouts.items():
        odd_from, odd_to = (_end(network, layout, end) for end in ("odd_from", "odd_to"))
        linked = replace(layout, odd_from=odd_from, odd_to=odd_to, posts=tuple(posts[code]))
        network.layouts[code] = linked
        for place in linked.places:
            adjoining[place.code].append(linked)
    for code, setup in network.setups.items():
        network.setups[code] = replace(
            setup, sections=tuple(sorted(s.code for s in adjoining[code]))
        )
    for code, layout in network.layouts.items():
        behind = _beyond_posts(network, adjoining, layout, odd=False)
        ahead = _beyond_posts(network, adjoining, layout, odd=True)
        stretch = (*reversed(behind), code, *ahead) if behind or ahead else ()
        network.layouts[code] = replace(layout, stretch=stretch)


def _end(network: _Network, layout: Layout, end: str) -> Place:
    was: Place = getattr(layout, end)
    place = network.places.get(was.code)
    if place is None:
        message = f"Станция {was.name} ограничивает перегон {layout.name}. Сначала удалите его."
        raise Invalid("stations", message)
    if place.kind is PlaceKind.AUXILIARY_POST:
        message = f"Вспомогательный пост {place.name} не может ограничивать перегон."
        raise network.invalid(f"section:{layout.code}", end, message)
    return place


def _auxiliary_posts(network: _Network) -> defaultdict[str, list[Place]]:
    posts = defaultdict[str, list[Place]](list)
    for code, place in sorted(network.places.items()):
        if place.kind is not PlaceKind.AUXILIARY_POST:
            continue
        layout = network.layouts.get(next(iter(network.setups[code].sections), ""))
        if layout is None:
            message = f"Укажите существующий перегон, на котором стоит пост {place.name}."
            raise network.invalid(f"station:{code}", "section", message)
        if place.km is None or not layout.covers(place.km):
            message = f"Укажите километр поста {place.name} в пределах перегона {layout.name}."
            raise network.invalid(f"station:{code}", "km", message)
        posts[layout.code].append(place)
    return posts


def _beyond_posts(
    network: _Network, adjoining: Mapping[str, list[Layout]], layout: Layout, *, odd: bool
) -> list[str]:
    found: list[str] = []
    while (post := layout.end(odd=odd)).kind is PlaceKind.BLOCK_POST:
        others = [each for each in adjoining[post.code] if each.code != layout.code]
        if not others:
            break
        following = others[0]
        in_line = following.start(odd=odd).code == post.code and following.tracks == layout.tracks
        if len(others) > 1 or not in_line or following.code in found:
            message = (
                f"Путевой пост {post.name} должен делить межстанционный перегон надвое, с тем же "
                "числом путей и нечётным направлением по обе стороны. Иначе укажите его станцией."
            )
            raise _misplaced_post(network, post, adjoining[post.code], message)
        found.append(following.code)
        layout = following
    return found


def _misplaced_post(network: _Network, post: Place, around: list[Layout], message: str) -> Invalid:
    """At the post's own row or, if the change has none, at its section's."""
    stated = [each for each in around if f"section:{each.code}" in network.origins]
    if f"station:{post.code}" in network.origins or not stated:
        return network.invalid(f"station:{post.code}", "kind", message)
    layout = stated[-1]
    end = "odd_from" if layout.odd_from.code == post.code else "odd_to"
    column = "tracks" if len({each.tracks for each in around}) > 1 else end
    return network.invalid(f"section:{layout.code}", column, message)


def _assign_districts(network: _Network, was: _Network) -> None:
    """A station with no district joins its neighbours'; a new line is a district of its own."""
    for code, setup in network.setups.items():
        # Entered before its first section, it was a district only for want of neighbours.
        if setup.district == code and code in was.setups and not was.setups[code].sections:
            network.setups[code] = replace(setup, district="")
    named = [code for code, setup in network.setups.items() if setup.district]
    _spread(network, named)
    for code in network.setups:
        if not network.setups[code].district:
            network.setups[code] = replace(network.setups[code], district=code)
            _spread(network, [code])
    for code, layout in network.layouts.items():
        district = network.setups[layout.odd_from.code].district
        network.layouts[code] = replace(layout, district=district)


def _spread(network: _Network, sources: Iterable[str]) -> None:
    waiting = list(sources)
    while waiting:
        setup = network.setups[waiting.pop()]
        for place in (p for code in setup.sections for p in network.layouts[code].places):
            if not network.setups[place.code].district:
                network.setups[place.code] = replace(
                    network.setups[place.code], district=setup.district
                )
                waiting.append(place.code)
