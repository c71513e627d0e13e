"""Shunting beyond the station limit on a warrant: the telephonograms, and the blank (10/44)."""

from journals.api.bodies.permits import PermitBodies
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import permitting, telephoning
from journals.rules.guards import train_order
from journals.rules.kinds import Kind
from journals.rules.lines import OrderKind
from journals.rules.site import Site


def notes(site: Site) -> list[str]:
    by = site.line.shunted_by
    names = [place.name for place in site.layout.places if place.code == by]
    return [f"Манёвры с выездом за границу станции {name}" for name in names]


def due_now(now: Situation, site: Site) -> list[Step]:
    """A telephonogram on the wire is answered first, by the line's other steps."""
    ends, agreed = (site.layout.odd_from.code, site.layout.odd_to.code), site.line.shunting
    if now.code not in ends or site.line.failure or (agreed and not agreed.confirmed):
        return []
    if agreed is None:
        allowed = [code for code in ends if train_order(site, OrderKind.SHUNTING, "", code)]
        return [step for by in allowed for step in _talk(now, site, Kind.SHUNTING_REQUEST, by)]
    if not agreed.holds:
        allowed_still = train_order(site, OrderKind.SHUNTING, "", agreed.by)
        answers = site.layout.across_from(agreed.by).code
        return _talk(now, site, Kind.SHUNTING_CONSENT, answers) if allowed_still else []
    if any(each.shunting for each in site.line.holders):
        return []
    warrant = [_warrant(now, site)] if agreed.by == now.code else []
    return [*warrant, *_talk(now, site, Kind.SHUNTING_ENDED, agreed.by)]


def _talk(now: Situation, site: Site, kind: Kind, sender: str) -> list[Step]:
    if sender == now.code:
        return [telephoning.say(now, site, kind, "", site.layout.across_from(sender).code)]
    if site.layout.place(sender).is_electronic:
        return []
    return [telephoning.hear(now, site, kind, "", sender)]


def _warrant(now: Situation, site: Site) -> Step:
    shown = [
        ask(PermitBodies, "train", "состав №"),
        ask(PermitBodies, "to_km", "до км", required=True),
    ]
    return permitting.for_shunting(now, site, shown)
