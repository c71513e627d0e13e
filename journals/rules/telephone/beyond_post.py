"""A block post tells the station of a train that works beyond it, both ways (app. 5, cl. 32).

Neither telephonogram frees the line: the train holds it until it is back at the station.
"""

from datetime import datetime

from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.commands import Context, WriteTelephonogram
from journals.rules.lines import Section
from journals.rules.passages import Kind, Passage
from journals.rules.refusals import Code, Refusal
from journals.rules.site import Site, locate
from journals.rules.telephone.agreement import repeated, require_telephone
from journals.rules.telephone.message import Message
from journals.rules.texts import telephonograms as words
from journals.rules.trains import same_train
from journals.rules.world import World

KINDS = (Kind.PASSED, Kind.RETURNED)


def report(
    world: World, section: Section, command: WriteTelephonogram, ctx: Context
) -> Message | None:
    def is_its(passage: Passage) -> bool:
        ours = passage.origin if command.incoming else passage.destination
        return passage.departed and ours == command.station and passage.turns_beyond(section.layout)

    found = command.kind in KINDS and locate(section, ctx, command.train, command.track, is_its)
    if not found:
        return None
    (track, passage), kind = found, command.kind
    site = Site(world, section, track, command.station, ctx)
    post, station = passage.destination, passage.origin
    require_telephone(site)
    time = site.at if command.incoming else _on_record(site, passage, kind)
    if passage.call(kind, post, station):
        raise repeated(passage)
    kinds, is_back = (kind, Kind.ARRIVED), kind is Kind.RETURNED and command.incoming
    return Message(
        track=site.track,
        sender=post,
        receiver=station,
        counts_as=kind,
        train=passage.train,
        text=words.report(site.layout, site.track, passage, kinds, command.time or time),
        passages=(passage.id,),
        facts=[e.PostPassedBack(**site.where, passage=passage.id)] if is_back else [],
    )


def _on_record(site: Site, passage: Passage, kind: Kind) -> datetime:
    """When the train passed the post on its way out, or on its way back."""
    came = site.line.last_arrival.get(site.station)
    passed = came and same_train(came.train, passage.train)
    if came and passed and not precedes(came.at, passage.opened_at):
        if kind is Kind.PASSED:
            return came.at
        beyond = (
            each.arrived_at
            for piece in site.world.sections(site.layout.stretch)
            for each in piece.line(site.track).passages
            if each.origin == site.station and same_train(each.train, passage.train)
        )
        if back := next(beyond, site.at):
            return back
    what = "Проследование" if kind is Kind.PASSED else "Возвращение"
    detail = f"{what} поезда № {passage.train} не записано в журнал движения. Запишите его."
    raise Refusal(Code.NOT_ARRIVED, "G/48", detail)
