"""After an outage or a loss of entries, nothing is trusted until its officers have checked it."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.checklist import (
    Counter,
    asked_of,
    checklist,
    counters,
    district_counters,
    keepers,
    lines_of,
    vouched_for,
)
from journals.rules.doubt import Doubt, why
from journals.rules.history import require_live
from journals.rules.layout import Journal
from journals.rules.orders.district import districts_of
from journals.rules.people import Role, same_surname
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.sentences import with_single_stops
from journals.rules.site import Site, checked_track, section_at
from journals.rules.trains import digits
from journals.rules.world import Station, World


@rule
def cut_history(world: World, command: c.CutHistory, ctx: c.Context) -> list[e.Event]:
    since = command.backup_taken_at
    doubt = Doubt(cause=command.cause, since=since, noticed_at=command.noticed_at or ctx.at)
    cut = e.HistoryCut(last_seq=command.last_seq, backup_taken_at=since, cause=command.cause)
    return [cut, *_doubted(world, command.sections, doubt)]


@rule
def doubt_record(world: World, command: c.DoubtRecord, ctx: c.Context) -> list[e.Event]:
    return _doubted(world, command.sections, command.doubt)


def _doubted(world: World, codes: tuple[str, ...], doubt: Doubt) -> list[e.Event]:
    layouts = [section.layout for section in world.sections(codes)]
    places = {
        place.code: place
        for layout in layouts
        for place in layout.places
        if place.journal is not Journal.PAPER or place.centralised
    }
    districts = sorted({layout.district for layout in layouts})
    world.need(*(f"station:{x}" for x in places), *(f"district:{x}" for x in districts))
    return [
        *(
            e.LineDoubted(
                section=section.code,
                track=line.track,
                awaiting=keepers(section.layout),
                doubt=doubt.on_top_of(line.doubt),
            )
            for section in map(world.section, codes)
            for line in section.lines
        ),
        *(
            e.StationDoubted(station=code, doubt=doubt.on_top_of(world.station(code).doubt))
            for code in places
        ),
        *(
            e.DistrictDoubted(district=name, doubt=doubt.on_top_of(world.district(name).doubt))
            for name in districts
        ),
    ]


@rule
def confirm_line(world: World, command: c.ConfirmLineState, ctx: c.Context) -> list[e.Event]:
    """The officer names the trains that hold the line on paper, and the journal must agree."""
    section = section_at(world, command.station, command.section)
    checked_track(section.layout, command.track)
    site = Site(world, section, command.track, command.station, ctx)
    if command.station not in asked_of(site.layout, site.line):
        raise Refusal(Code.WRONG_STATUS, OURS, "Этот путь не ждёт вашего подтверждения.")
    recorded = section.summary(site.track).trains
    if sorted(map(digits, recorded)) != sorted(map(digits, command.trains)):
        listed = f"№ {', '.join(recorded)}" if recorded else "поездов нет"
        raise Refusal(
            Code.STATE_UNKNOWN,
            OURS,
            f"{site.name}: по журналу {listed}, а по бумаге иначе. Сначала внесите недостающие "
            "записи, чтобы журнал совпал с бумагой.",
            recorded,
        )
    state = f"{site.name}: {vouched_for(world, section, site.line, ctx.at)}"
    text = f"{why(site.line.doubt)} Сверено с бумагой. {state}. {ctx.actor.signature}"
    return [_noted(site.station, text), *_line_confirmed(site)]


def _line_confirmed(site: Site) -> list[e.Event]:
    """An end that confirmed another list than this one is asked again."""
    line, listed = site.line, vouched_for(site.world, site.section, site.line, site.at)
    others = [code for code in keepers(site.layout) if code != site.station]
    differs = bool(others) and line.confirmed_as not in ("", listed)
    awaiting = keepers(site.layout) if differs else asked_of(site.layout, line)
    events: list[e.Event] = []
    if awaiting != line.unconfirmed_by:
        events.append(e.LineDoubted(**site.where, awaiting=awaiting, doubt=line.doubt))
    if differs:
        text = (
            f"{site.name}: станции подтвердили разное. Сначала: {line.confirmed_as}. "
            f"Теперь, {site.layout.place(site.station).name}: {listed}. Нужна повторная сверка."
        )
        events += [_noted(code, text) for code in awaiting]
    return [*events, e.LineConfirmed(**site.where, listed=listed)]


@rule
def confirm_station(world: World, command: c.ConfirmStation, ctx: c.Context) -> list[e.Event]:
    """The officer vouches for the very list that was shown."""
    require_live(ctx)
    station = world.station(command.station)
    signature, shown = _signature(station, command, ctx), checklist(world, station, ctx.at)
    if not shown.awaited:
        raise Refusal(Code.WRONG_STATUS, OURS, f"Станция {shown.name} уже всё подтвердила.")
    if command.digest != shown.digest:
        detail = "Пока вы сверяли, запись изменилась. Сверьте её снова и подтвердите."
        raise Refusal(Code.STATE_UNKNOWN, OURS, detail)
    raised, numbers = _raised(counters(world, station, ctx.at), command.numbers, station.code)
    sentences = (
        f"{shown.why} Сверено с бумагой.",
        *(f"{line.name}: {line.words}." for line in shown.lines),
        f"Предупреждения: {'; '.join(shown.warnings) or 'нет'}.",
        f"На станции: {'; '.join(shown.tracks) or 'ничего не значится'}.",
        f"Последние номера по бумаге: {numbers}." if numbers else "",
        signature,
    )
    events = [_noted(station.code, " ".join(filter(None, sentences))), *raised]
    for section, line in lines_of(world, station):
        if station.code in asked_of(section.layout, line):
            events += _line_confirmed(Site(world, section, line.track, station.code, ctx))
    return [*events, e.StationConfirmed(station=station.code, on_word_of=command.on_word_of)]


def _signature(station: Station, command: c.ConfirmStation, ctx: c.Context) -> str:
    """The shift may have changed on paper, so any of the station's officers can give the word."""
    word = command.on_word_of
    if ctx.actor.role is not Role.DISPATCHER or station.place.keeper is Journal.UNSTAFFED:
        if word:
            raise Invalid("on_word_of", "Со слов дежурного подтверждает только диспетчер.")
        return ctx.actor.signature
    if not word:
        raise Invalid("on_word_of", "Укажите фамилию дежурного, с чьих слов вы подтверждаете.")
    known = [*command.officers, *([station.officer.name] if station.officer else [])]
    if known and not any(same_surname(word, each) for each in known):
        detail = f"«{word}» не значится среди дежурных по станции {station.place.name}."
        raise Refusal(Code.SURNAME_MISMATCH, OURS, f"{detail} Переспросите фамилию.")
    return f"Со слов ДСП {word} — {ctx.actor.signature}"


def _raised(
    known: dict[str, Counter], on_paper: dict[str, int], station: str
) -> tuple[list[e.Event], str]:
    """No counter goes back, for that would use a number twice."""
    if on_paper.keys() - known.keys():
        raise Invalid("numbers", "Названа нумерация, которой нет в списке для сверки.")
    ahead = [
        (known[series], n) for series, n in on_paper.items() if n > known[series].stands.number
    ]
    return (
        [replace(counter.stands, station=station, number=n) for counter, n in ahead],
        ", ".join(f"{counter.name} — № {n}" for counter, n in ahead),
    )


@rule
def confirm_district(world: World, command: c.ConfirmDistrict, ctx: c.Context) -> list[e.Event]:
    """The dispatcher says where the numbers of orders and warnings stand."""
    require_live(ctx)
    districts = districts_of(world, ctx, command.district)
    asked = [name for name in districts if world.district(name).doubt]
    if not asked:
        raise Refusal(Code.WRONG_STATUS, OURS, "Участок не ждёт вашего подтверждения.")
    known: dict[str, Counter] = {}
    for name in asked:
        known |= district_counters(world, name, ctx.at)
    raised, _ = _raised(known, command.numbers, "")
    return [*raised, *(e.DistrictConfirmed(district=name) for name in asked)]


def _noted(station: str, text: str) -> e.Event:
    return e.JournalNoted(station=station, kind=e.NoteKind.REMARK, text=with_single_stops(text))
