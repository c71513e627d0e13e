"""Stopping blanks on which no train has left, whatever the cause."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.commands import Context
from journals.rules.interlock.bodies import Authority, Body, Part
from journals.rules.interlock.invariants import overlaps
from journals.rules.passages import HeldPermit, Passage
from journals.rules.picture import stretch_of
from journals.rules.site import Site
from journals.rules.world import World


def stop_permit(site: Site, passage: Passage, permit: HeldPermit, reason: str) -> list[e.Event]:
    """A ДУ-56 and the notice that travels with it fall together."""
    where: dict[str, Any] = {"station": passage.origin, "section": site.section.code}
    events: list[e.Event] = [e.PermitAnnulled(**where, id=permit.id, reason=reason)]
    if permit.notice:
        text = f"Недействительно ({reason}): {permit.notice_text}"
        events += [
            e.PermitAnnulled(**where, id=permit.notice, reason=reason),
            e.BookNoted(**where, track=site.track, kind=e.NoteKind.NOTICE, text=text),
            *undelivered(site, replace(passage, permits=(permit,))),
        ]
    return events


def stop_permits(site: Site, passages: Iterable[Passage], reason: str) -> list[e.Event]:
    return [
        event
        for passage in passages
        for permit in passage.unused_permits
        for event in stop_permit(site, passage, permit, reason)
    ]


def undelivered(site: Site, passage: Passage) -> list[e.Event]:
    """A notice that never arrives leaves the right where it was, unless a later one has spoken."""
    failure = site.line.failure
    for permit in passage.notices:
        # One that was entered as history may never have moved the right.
        if failure and (failure.given_by == permit.notice or not (failure.given_by or permit.late)):
            return [e.RightPassed(**site.where, to=permit.right_before)]
    return []


def in_the_way(site: Site) -> dict[str, Body]:
    """For each passage that has yet to leave, something that is out and that it would run into."""
    bodies = stretch_of(site.world, site.section.code).bodies(site.track)
    return {
        body.id: other
        for body in bodies
        if not body.is_out
        for other in (
            *(breach.other for breach in overlaps(body, bodies)),
            *(each for each in bodies if _faces(body, each)),
        )
        if other.is_out
    }


def _faces(body: Body, other: Body) -> bool:
    """Trains cannot cross at a block post, whatever else is known of the one beyond it."""
    trains = all(b.part is Part.TRAIN and b.authority is not Authority.WORKS for b in (body, other))
    return trains and other.heading != body.heading and body.beyond(other.entry, body.entry) > 0


def overtaken(world: World, events: Sequence[e.Event], station: str, ctx: Context) -> list[e.Event]:
    """Stops the blanks that lead into what these entries have shown to be on a line."""
    seen = {
        (code, each.track): None
        for each in events
        if isinstance(each, e.LineEvent) and _is_unforeseen(each)
        for code in world.stored_section(each.section).layout.stretch or (each.section,)
    }
    stopped: list[e.Event] = []
    for code, track in seen:
        site = Site(world, world.section(code), track, station, ctx)
        if code != world.joined_with(code)[0] or track > site.layout.tracks:
            continue
        waiting = [each for each in site.line.passages if _is_known_unused(site, each)]
        blocked = in_the_way(site) if waiting else {}
        for passage in (each for each in waiting if each.id in blocked):
            train = blocked[passage.id].train
            why = f"На пути следования значится поезд № {train}" if train else "Перегон занят"
            stopped += stop_permits(site, [passage], why)
    return stopped


def _is_unforeseen(event: e.Event) -> bool:
    """The blanks in force were issued without knowing of it, and could not have refused it."""
    if isinstance(event, e.MovementRecorded | e.HelpRequested):
        return event.late or bool(event.irregular)
    if isinstance(event, e.PassageOpened):
        return event.passage.found or bool(event.passage.announced_by)
    return isinstance(event, e.LineConfirmed)


def _is_known_unused(site: Site, passage: Passage) -> bool:
    """Until a line is confirmed, paper may yet tell that a train left on an earlier blank."""
    if not site.line.unconfirmed_by:
        return bool(passage.unused_permits)
    return any(not precedes(each.at, site.at) for each in passage.live_permits)
