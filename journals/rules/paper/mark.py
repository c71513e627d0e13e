"""«Работает на бумаге»: the neighbours of a station that is cut off treat it as a paper one."""

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.history import require_live
from journals.rules.layout import Place
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.sentences import joined
from journals.rules.world import Station, World


@rule
def mark(world: World, command: c.MarkPaperNeighbour, ctx: c.Context) -> list[e.Event]:
    """It holds for all of the station's neighbours, and frees nothing."""
    require_live(ctx)
    if command.neighbour not in _neighbours(world, world.station(command.station)):
        raise Invalid("station", "Эта станция не соседняя.")
    station = world.station(command.neighbour)
    if not station.place.is_electronic:
        detail = f"Станция {station.place.name} и сейчас не ведёт журнал в системе."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    surname = command.duty_officer or (station.officer.name if station.officer else "")
    if not surname:
        raise Invalid("duty_officer", f"Узнайте, кто дежурит по станции {station.place.name}.")
    by = f"{ctx.actor.signature} ({world.station(command.station).place.name})"
    text = joined(
        f"Станция {station.place.name} работает на бумаге, дежурит {surname}", f"Отметил {by}"
    )
    return [
        e.PaperMarkChanged(station=station.code, on_paper=True, at=ctx.at, by=by),
        *(
            e.NeighbourShiftRecorded(station=code, neighbour=station.code, duty_officer=surname)
            for code in _neighbours(world, station)
        ),
        *_noted(world, station, text),
    ]


def lifted(world: World, station: Station, ctx: c.Context) -> list[e.Event]:
    by = ctx.actor.signature
    text = f"Станция {station.place.name} снова работает в системе. {by}"
    changed = e.PaperMarkChanged(station=station.code, on_paper=False, at=ctx.at, by=by)
    return [changed, *_noted(world, station, text)]


def _neighbours(world: World, station: Station) -> dict[str, Place]:
    """In total failure they are also the stations beyond a block post."""
    stored = world.sections(station.setup.sections)
    sections = (*stored, *(world.section(each.code) for each in stored))
    return {p.code: p for each in sections for p in each.layout.places if p.code != station.code}


def _noted(world: World, station: Station, text: str) -> list[e.Event]:
    kind = e.NoteKind.NEIGHBOUR_SHIFT
    return [
        e.JournalNoted(station=station.code, kind=e.NoteKind.REMARK, text=text),
        *(
            e.BookNoted(station=place.code, section=section.code, kind=kind, text=text)
            for section in world.sections(station.setup.sections)
            for place in section.layout.places
            if place.has_desk
        ),
    ]
