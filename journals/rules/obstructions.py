"""An officer holds a line at once, for something that has no train number.

Runaway wagons heed no block post, so the track is held from station to station.
"""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import clock, precedes
from journals.rules.history import require_live
from journals.rules.layout import Journal
from journals.rules.lines import Obstruction
from journals.rules.picture import stretch_of
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.registry import rule
from journals.rules.sentences import joined
from journals.rules.site import Site, checked_track, section_at
from journals.rules.stopping import stop_permits
from journals.rules.world import World


def _sites(world: World, command: c.ObstructionCommand, ctx: c.Context) -> list[Site]:
    """With no `track`, every track."""
    layout = section_at(world, command.station, command.section).layout
    tracks = [command.track] if checked_track(layout, command.track) else layout.track_numbers
    stretch = stretch_of(world, command.section)
    pieces = [command.section] if stretch.joined else [each.code for each in stretch.pieces]
    return [
        Site(world, world.section(code), track, command.station, ctx)
        for code in pieces
        for track in tracks
        if track
    ]


def _keepers(sites: list[Site]) -> list[str]:
    """The stations and posts whose journals are kept here."""
    places = (place for site in sites for place in site.layout.places)
    return list(dict.fromkeys(p.code for p in places if p.keeper is not Journal.PAPER))


def _noted(sites: list[Site], command: c.ObstructionCommand, what: str) -> list[e.Event]:
    own = next(site for site in sites if site.section.code == command.section)
    where = own.name if command.track else f"Перегон {own.layout.name}"
    signature = f"{own.ctx.actor.signature}, {own.layout.place(command.station).name}"
    text = joined(f"{where}: {what}", signature)
    stations = dict.fromkeys((command.station, *_keepers(sites)))
    return [e.JournalNoted(station=code, kind=e.NoteKind.HELP, text=text) for code in stations]


@rule
def report(world: World, command: c.ReportObstruction, ctx: c.Context) -> list[e.Event]:
    """It needs no order and waits for nobody. Blanks on which no train has left are stopped."""
    sites = _sites(world, command, ctx)
    events = _noted(sites, command, f"препятствие, движение прекращено. {command.reason}")
    for site in sites:
        earlier = site.line.obstruction(command.station)
        if earlier and ctx.late:
            continue
        obstruction = Obstruction(
            by=command.station,
            at=ctx.at,
            reason=command.reason,
            signed_by=ctx.actor.signature,
            unheard_by=tuple(code for code in _keepers(sites) if code != command.station),
            late=ctx.late,
        )
        events.append(e.LineObstructed(**site.where, obstruction=obstruction))
        events += stop_permits(site, site.line.passages, "Препятствие на перегоне")
    return events


@rule
def acknowledge(world: World, command: c.AcknowledgeObstruction, ctx: c.Context) -> list[e.Event]:
    sites = _sites(world, command, ctx)
    heard: list[e.Event] = [
        e.LineObstructed(**site.where, obstruction=replace(each, unheard_by=rest))
        for site in sites
        for each in site.line.obstructions
        if (rest := tuple(s for s in each.unheard_by if s != command.station)) != each.unheard_by
    ]
    if not heard:
        raise Refusal(Code.WRONG_STATUS, OURS, "Сообщений о препятствии, ждущих ответа, нет.")
    return [*heard, *_noted(sites, command, "сообщение о препятствии принято")]


@rule
def lift(world: World, command: c.LiftObstruction, ctx: c.Context) -> list[e.Event]:
    """Only the station that entered it. History lifts only what is history too."""
    sites = _sites(world, command, ctx)
    own = [(site, found) for site in sites if (found := site.line.obstruction(command.station))]
    if not own:
        detail = "Ваша станция препятствия здесь не записывала. Запись снимает тот, кто её сделал."
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
    for _, obstruction in own:
        if precedes(ctx.at, obstruction.at):
            detail = f"Препятствие записано в {clock(obstruction.at)}. Проверьте время."
            raise Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)
        if not obstruction.late:
            require_live(ctx)
    lifted = [e.ObstructionLifted(**site.where) for site, _ in own]
    return [*lifted, *_noted(sites, command, f"препятствие устранено. {command.reason}")]
