"""The situation sheet: all that a station needs to carry on in paper books."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from forms_du.binder import ARCHIVAL
from forms_du.engine import render_pdf, tight_html
from journals.api.views.snapshot import one_moment
from journals.exports.holders import Holder, holder
from journals.exports.snapshot import imprint
from journals.ledger import state
from journals.network.models import Station
from journals.permits.models import Permit
from journals.rules import world as rules
from journals.rules.blank_facts import Form
from journals.rules.clock import day_bounds, day_of
from journals.rules.doubt import why
from journals.rules.evolve.stations import PARK_ORDERS, RADIO_ORDERS
from journals.rules.failure.priority import first_to_go
from journals.rules.lines import LineSummary, Section
from journals.rules.numbering import daily
from journals.rules.passages import LineState
from journals.rules.shifts import signatures
from journals.rules.station_tracks import states
from journals.rules.warnings import place_text, term_text
from journals.telephonograms import queries as telephonograms


@dataclass(frozen=True, slots=True)
class LineRow:
    summary: LineSummary
    holders: list[Holder]
    remarks: list[str]

    @property
    def in_the_past(self) -> str:
        """For a sheet that is read later, when no line may be called free."""
        trains = ", ".join(self.summary.trains)
        held = {
            LineState.OCCUPIED: f"занят поездом № {trains}" if trains else "занят",
            LineState.RESERVED: f"ожидался поезд № {trains}" if trains else "ожидался поезд",
            LineState.UNKNOWN: "не подтверждён" + (trains and f", значился поезд № {trains}"),
        }.get(self.summary.state)
        was = ", ".join(filter(None, ("закрыт" * self.summary.closed, held)))
        return f"было: {was}" if was else "поездов не значилось"


@dataclass(frozen=True, slots=True, kw_only=True)
class SectionRows:
    section: Section
    lines: list[LineRow]
    neighbours: list[str]
    last_out: int | None
    last_in: int | None


def situation_sheet(code: str, made_by: str) -> bytes:
    with one_moment():
        head = imprint(Station.objects.get(code=code).name, made_by)
        context = state.read(lambda world: situation(world, code, head.made_at))
        html = tight_html("printed/situation.html", context | {"imprint": head})
    return render_pdf(html, "situation", ARCHIVAL)


def situation(world: rules.World, code: str, now: datetime) -> dict[str, Any]:
    """The context of templates/printed/situation.html, but for its imprint."""
    station = world.station(code)
    sections = world.sections(station.setup.sections)
    world.need(*(f"warnings:{section.code}" for section in sections))
    world.need(*(f"station:{place.code}" for each in sections for place in each.layout.places))
    series = {form.russian: form.value for form in Form} | {"приказ «РС»": RADIO_ORDERS}
    if station.setup.park_signing:
        series["приказ дежурному по парку"] = PARK_ORDERS
    return {
        "station": station,
        "station_tracks": states(station),
        "on_duty": signatures(station),
        "sections": [_section(world, station, section, now) for section in sections],
        "permits": _live_permits(sections),
        "orders": [
            *_open_orders(sections),
            *({"order": each.order, "awaiting": station.place.name} for each in station.orders),
        ],
        "unconfirmed": [each.telephonogram for s in sections for each in s.telephonograms],
        "warnings": list(_warnings(world, sections, now)),
        "faults": world.faults(code).open,
        "numbers": {name: station.numbers.get(daily(now, key)) for name, key in series.items()},
    }


def _section(
    world: rules.World, station: rules.Station, section: Section, now: datetime
) -> SectionRows:
    worked = world.section(section.code)
    today = day_bounds(day_of(now))
    return SectionRows(
        section=section,
        lines=[
            LineRow(
                section.summary(line.track),
                [
                    holder(passage, worked.layout)
                    for passage in line.passages
                    if not passage.late or passage.holds
                ],
                list(_remarks(worked, line.track)),
            )
            for line in section.lines
        ],
        neighbours=[
            f"{place.name}: {_surnames(world, station, place.code) or 'нет сведений'}"
            for place in section.layout.places
            if place.code != station.code
        ],
        last_out=section.numbers.get(daily(now, station.code)),
        last_in=telephonograms.last_number_heard(station.code, section.code, *today),
    )


def _surnames(world: rules.World, station: rules.Station, code: str) -> str:
    neighbour = world.station(code)
    if neighbour.place.is_electronic:
        return signatures(neighbour)
    return ", ".join(station.neighbour_surnames.get(code, ()))


def _remarks(section: Section, track: int) -> Iterator[str]:
    line, names = section.line(track), _names(section)
    if section.layout.tracks > 1 and section.is_single(track) and not line.closed:
        yield "Движение по правилам однопутного."
    if line.failure and section.serves_both_ways(track):
        right = line.failure.right or first_to_go(section.layout, track).code
        yield f"Право отправления: {names.get(right, right)}."
        if line.failure.next_train:
            yield f"Объявлен следующий поезд № {line.failure.next_train}."
        if line.failure.notice_on_its_way:
            yield "Извещение «В» ещё не вручено."
    if line.proposal:
        yield "Смена средств связи предложена и не завершена."
    if line.unconfirmed_by:
        yield f"Состояние не сверено. {why(line.doubt)}"


def _names(section: Section) -> dict[str, str]:
    return {place.code: place.name for place in section.layout.places}


def _live_permits(sections: list[Section]) -> list[Permit]:
    """Ours and the neighbours': any of them lets a train on to one of our lines."""
    passages = [each for section in sections for line in section.lines for each in line.passages]
    held = [permit for passage in passages for permit in passage.live_permits]
    ids = [permit.id for permit in held] + [permit.notice for permit in held if permit.notice]
    return list(Permit.objects.filter(id__in=ids).order_by("at", "position")) if ids else []


def _open_orders(sections: list[Section]) -> Iterator[dict[str, object]]:
    for section in sections:
        names = _names(section)
        for each in section.orders:
            awaiting = ", ".join(names.get(code, code) for code in each.awaiting)
            yield {"order": each.order, "awaiting": awaiting}


def _warnings(
    world: rules.World, sections: list[Section], now: datetime
) -> Iterator[dict[str, object]]:
    for section in sections:
        for each in world.warnings(section.code):
            restriction = each.restriction
            if restriction.ends_at is None or restriction.ends_at > now:
                place, term = place_text(section.layout, restriction), term_text(restriction)
                yield {"number": each.number, "place": place, "term": term, "says": restriction}
