"""What is signed is what was written: a draft is bound to its text and its passage (5/5, 5/13)."""

from journals.rules import events as e
from journals.rules.commands import Context
from journals.rules.permits import issue as permits
from journals.rules.refusals import Invalid, Refusal
from journals.rules.telephone import life as telephonograms
from journals.rules.world import Draft, World

_WHY = "Обстановка изменилась после заполнения"


def lapsed(world: World, station: str, ctx: Context) -> list[e.Event]:
    """The station's drafts that can no longer be signed as they stand."""
    events: list[e.Event] = []
    for draft in world.station(station).drafts:
        if draft.telephonogram and _is_stale(world, draft, draft.telephonogram.section, ctx):
            where = {"station": station, "section": draft.telephonogram.section}
            events.append(e.TelephonogramVoided(**where, id=draft.id))
        if draft.permit and _is_stale(world, draft, draft.permit.section, ctx):
            where = {"station": station, "section": draft.permit.section}
            events.append(e.PermitDraftAnnulled(**where, id=draft.id, reason=_WHY))
    return events


def _is_stale(world: World, draft: Draft, section: str, ctx: Context) -> bool:
    """One that the line merely bars for now may still be signed later."""
    if draft.heard or draft.id.startswith(ctx.token):
        return False
    found = world.find_section(section) if draft.answers else None
    known = {each.id for line in found.lines for each in line.passages} if found else set()
    if not known.issuperset(draft.answers):
        return True
    rules = permits if draft.permit else telephonograms
    try:
        return not rules.reads_as_drafted(world, draft, ctx)
    except (Refusal, Invalid):
        return False
