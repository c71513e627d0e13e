"""Stopping blanks on which no train has left, whatever the cause."""

from collections.abc import Iterable
from typing import Any

from journals.rules import events as e
from journals.rules.passages import HeldPermit, Passage
from journals.rules.site import Site


def stop_permit(site: Site, passage: Passage, permit: HeldPermit, reason: str) -> list[e.Event]:
    """A ДУ-56 and the notice that travels with it fall together."""
    where: dict[str, Any] = {"station": passage.origin, "section": site.section.code}
    events: list[e.Event] = [e.PermitAnnulled(**where, id=permit.id, reason=reason)]
    if permit.notice:
        text = f"Недействительно ({reason}): {permit.notice_text}"
        events += [
            e.PermitAnnulled(**where, id=permit.notice, reason=reason),
            e.BookNoted(**where, track=site.track, kind=e.NoteKind.NOTICE, text=text),
            *undelivered(site, passage),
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
    carried, failure = passage.notices, site.line.failure
    if not carried or failure is None or failure.given_by not in ("", carried[0].notice):
        return []
    return [e.RightPassed(**site.where, to=carried[0].right_before)]
