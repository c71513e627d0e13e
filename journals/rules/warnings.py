"""The warning book, ДУ-60, and the rows of ДУ-61 (appendix 15)."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import (
    dispatcher_signature,
    is_on_duty,
    require_in_district,
    require_on_duty,
)
from journals.rules.blank_facts import WarningRow
from journals.rules.clock import moscow
from journals.rules.doubt import why
from journals.rules.evolve.shared import WARNINGS
from journals.rules.guards import require_km
from journals.rules.history import require_live
from journals.rules.layout import ROMAN, Layout, km_text
from journals.rules.lines import Section
from journals.rules.numbering import monthly, next_number
from journals.rules.people import Role, same_worker
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import checked_track
from journals.rules.trains import is_odd, same_train
from journals.rules.workings import BLOCK_WORKINGS
from journals.rules.world import LiveWarning, World

LONGEST_TERM = {
    c.Requester.FOREMAN: (timedelta(hours=12), "12 часов"),
    c.Requester.UNIT_CHIEF: (timedelta(days=5), "5 суток"),
    c.Requester.OWNER_REPRESENTATIVE: (timedelta(days=10), "10 суток"),
}


def _signer(world: World, layout: Layout, ctx: c.Context, signed_by: str) -> tuple[str, str]:
    """The station and signature of a dispatcher, or of an officer on duty at either end."""
    require_in_district(layout, ctx)
    if ctx.actor.role is not Role.DUTY_OFFICER:
        return "", dispatcher_signature(ctx, signed_by)
    own = [world.station(place.code) for place in layout.places if place.code in ctx.stations]
    station = max(own, key=lambda each: is_on_duty(each, ctx.actor.username))
    require_on_duty(station, ctx)
    return station.code, ctx.actor.signature


@rule
def issue(world: World, command: c.IssueWarning, ctx: c.Context) -> list[e.Event]:
    """Numbered monthly; an extension is a new row."""
    restriction = command.restriction
    section = world.find_section(restriction.section)
    if section is None:
        raise Invalid("section", "Такого перегона нет.")
    layout = section.layout
    checked_track(layout, restriction.track)
    if restriction.ends_at and restriction.ends_at <= restriction.starts_at:
        raise Invalid("ends_at", "Предупреждение должно кончаться позже, чем начинается.")
    if restriction.speed is None and restriction.stop_speed is None and not restriction.conditions:
        raise Invalid("speed", "Укажите скорость или другие условия следования.")
    if command.extends and all(w.id != command.extends for w in world.warnings(layout.code)):
        raise Invalid("extends", "Такого предупреждения на этом перегоне нет.")
    station, signature = _signer(world, layout, ctx, command.signed_by)
    for km in (restriction.km_from, restriction.km_to):
        require_km(layout, km)
    _require_term(restriction, command.requester)
    numbers = world.district(layout.district).warning_numbers
    return [
        e.WarningIssued(
            station=station,
            section=layout.code,
            id=ctx.new_id("Z"),
            number=next_number(numbers, monthly(ctx.at, WARNINGS)),
            district=layout.district,
            at=ctx.at,
            restriction=restriction,
            signed_by=signature,
            requester=command.requester,
            requested_by=command.requested_by,
            reason=command.reason,
            may_cancel=command.may_cancel,
            extends=command.extends,
            late=ctx.late,
        )
    ]


def _require_term(restriction: c.Restriction, requester: c.Requester | None) -> None:
    if requester is None or requester not in LONGEST_TERM or restriction.ends_at is None:
        return
    longest, words = LONGEST_TERM[requester]
    if restriction.ends_at - restriction.starts_at > longest:
        detail = f"По заявке этого работника срок — не более {words}. Сократите срок."
        raise Refusal(Code.TERM_TOO_LONG, "15/2", detail)


@rule
def cancel(world: World, command: c.CancelWarning, ctx: c.Context) -> list[e.Event]:
    layout = world.stored_section(command.section).layout
    station, signature = _signer(world, layout, ctx, command.signed_by)
    found = next((w for w in world.warnings(command.section) if w.id == command.warning), None)
    if command.superior and not command.requested_by:
        raise Invalid("requested_by", "Укажите фамилию руководителя, который отменяет.")
    if found is None:
        raise Refusal(Code.WRONG_STATUS, "15/17", "Это предупреждение уже не действует.")
    if not found.late:
        require_live(ctx)
    if found.restriction.ends_at is None:
        _require_right_to_cancel(command)
    return [
        e.WarningCancelled(
            station=station,
            section=command.section,
            id=command.warning,
            signed_by=signature,
            reason=command.reason,
            requested_by=command.requested_by,
            superior=command.superior,
        )
    ]


def _require_right_to_cancel(command: c.CancelWarning) -> None:
    """It can be checked only where both the warning and the cancellation name who asked."""
    asks, entitled = command.requested_by, (command.set_by, command.entrusted_to)
    if not (asks and command.set_by) or command.superior:
        return
    if not any(same_worker(asks, each) for each in entitled):
        detail = (
            f"Отменить это предупреждение может {' или '.join(filter(None, entitled))} либо "
            "руководитель заявителя. Если отменяет руководитель, отметьте это."
        )
        raise Refusal(Code.MAY_NOT_CANCEL, "15/16", detail)


def concerns(restriction: c.Restriction, train: str, at: datetime, horizon: timedelta) -> bool:
    """It has not ended, starts soon enough to be met, and is not for another train."""
    ended = restriction.ends_at is not None and restriction.ends_at <= at
    for_train = not restriction.train or same_train(restriction.train, train)
    return for_train and not ended and restriction.starts_at <= at + horizon


def _met(
    world: World, command: c.IssuePermit, ctx: c.Context
) -> Iterator[tuple[Layout, bool, list[LiveWarning]]]:
    """Each section of the route with its warnings, all in the order the train meets them."""
    world.need(*(f"{kind}:{code}" for code in command.sections for kind in ("section", "warnings")))
    for section, odd in _route(world, command.station, command.sections, command.train):
        layout = section.layout
        met = [
            each
            for each in world.warnings(section.code)
            if concerns(each.restriction, command.train, ctx.at, ctx.warning_horizon)
            and is_on_its_track(each.restriction, section, command.train, odd=odd)
        ]
        met.sort(key=lambda w: min(layout.progress(km, odd=odd) for km in _span(w.restriction)))
        yield layout, odd, met


def require_books_known(world: World, command: c.IssuePermit) -> None:
    """A ДУ-61 from a book in doubt could lack a row."""
    station = world.station(command.station)
    doubts = [
        (section.layout.line_name(line.track), line.doubt)
        for section in world.sections(command.sections)
        for line in section.lines
        if line.unconfirmed_by
    ]
    if station.doubt:
        doubts.insert(0, (f"Станция {station.place.name}", station.doubt))
    for name, doubt in doubts[:1]:
        detail = f"{name}: предупреждения не сверены с бумагой. {why(doubt)}"
        raise Refusal(Code.STATE_UNKNOWN, OURS, f"{detail} ДУ-61 выдают после подтверждения.")


def rows_for(world: World, command: c.IssuePermit, ctx: c.Context) -> tuple[WarningRow, ...]:
    route = _met(world, command, ctx)
    return tuple(_row(layout, each, odd=odd) for layout, odd, met in route for each in met)


def legs_of(world: World, command: c.IssuePermit, ctx: c.Context) -> tuple[e.Leg, ...]:
    """A ДУ-61 is current for as long as it looks ahead."""
    route = list(_met(world, command, ctx))
    following = [layout.code for layout, *_ in route[1:]]
    return tuple(
        e.Leg(
            section=layout.code,
            odd=odd,
            warnings=tuple(each.id for each in met),
            until=ctx.at + ctx.warning_horizon,
            onward=onward,
        )
        for (layout, odd, met), onward in zip(route, [*following, ""], strict=False)
    )


def lies_on_route(
    world: World, restriction: c.Restriction, station: str, sections: Sequence[str], train: str
) -> bool:
    """Whether a ДУ-61 for this route would take a warning on that section and track."""
    return any(
        section.code == restriction.section
        and is_on_its_track(restriction, section, train, odd=odd)
        for section, odd in _route(world, station, sections, train)
    )


def is_on_its_track(restriction: c.Restriction, section: Section, train: str, *, odd: bool) -> bool:
    return restriction.track in (None, *_possible_tracks(section, train, odd=odd))


def _span(r: c.Restriction) -> tuple[float, float]:
    return r.km_from + (r.picket_from or 0) / 10, r.km_to + (r.picket_to or 0) / 10


def _route(
    world: World, station: str, sections: Sequence[str], train: str
) -> list[tuple[Section, bool]]:
    """Walk from the station through the sections, in whatever order they were listed."""
    ahead = [world.find_section(code) for code in dict.fromkeys(sections)]
    left = [section for section in ahead if section]
    if len(left) < len(ahead):
        raise Invalid("sections", "Один из перегонов не найден.")
    here, route = station, []
    while left:
        section = next((each for each in left if each.layout.has(here)), None)
        if section is None:
            raise Invalid("sections", "Перегоны должны идти подряд, начиная от вашей станции.")
        layout = section.layout
        ends = (layout.odd_from.code, layout.odd_to.code)
        odd = here == ends[0] if here in ends else is_odd(train)
        route.append((section, odd))
        left.remove(section)
        here = layout.end(odd=odd).code
    return route


def _possible_tracks(section: Section, train: str, *, odd: bool) -> set[int]:
    """Those that the train is known to take, or else may take without a further order."""
    layout = section.layout
    right = {n for n in layout.track_numbers if layout.is_right(n, odd=odd)}
    if right <= set(section.closed_tracks()):
        return set(layout.track_numbers)
    right |= {
        line.track
        for line in section.lines
        if line.single_line_rules
        or (line.working in BLOCK_WORKINGS and layout.is_signalled_both_ways(line.track))
    }
    held = {
        line.track
        for line in section.lines
        if any(same_train(each.train, train) and each.odd == odd for each in line.holders)
    }
    ordered = [each.order for each in section.orders if same_train(each.order.train, train)]
    return held or right | {track for order in ordered for track in order.tracks}


def km_span_text(layout: Layout, restriction: c.Restriction, *, odd: bool | None = None) -> str:
    """With a direction, the end that the train meets first comes first."""

    def point(km: float, picket: int | None) -> str:
        return f"{km_text(km)} км" + (f" {picket} пк" if picket else "")

    start = point(restriction.km_from, restriction.picket_from)
    end = point(restriction.km_to, restriction.picket_to)
    if odd is not None:
        first, second = (layout.progress(km, odd=odd) for km in _span(restriction))
        start, end = (start, end) if first <= second else (end, start)
    track = f"{ROMAN[restriction.track]} путь, " if restriction.track and layout.tracks > 1 else ""
    return track + (start if start == end else f"{start} – {end}")


def place_text(layout: Layout, restriction: c.Restriction, *, odd: bool | None = None) -> str:
    return f"{layout.name}, {km_span_text(layout, restriction, odd=odd)}"


def term_text(restriction: c.Restriction) -> str:
    start = f"с {moscow(restriction.starts_at):%H:%M %d.%m.%Y}"
    end = f"до {moscow(restriction.ends_at):%H:%M %d.%m.%Y}" if restriction.ends_at else "до отмены"
    return f"{start} {end}" + (f", для поезда № {restriction.train}" if restriction.train else "")


def _row(layout: Layout, warning: LiveWarning, *, odd: bool) -> WarningRow:
    restriction = warning.restriction
    return WarningRow(
        warning=warning.id,
        place=place_text(layout, restriction, odd=odd),
        term=term_text(restriction),
        speed="" if restriction.speed is None else str(restriction.speed),
        stop_speed="" if restriction.stop_speed is None else str(restriction.stop_speed),
        conditions=restriction.conditions,
    )
