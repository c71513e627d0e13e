"""An unused blank loses its force. A consent stays, so a spoiled blank can be written again."""

from dataclasses import replace
from typing import Any

from journals.rules import events as e
from journals.rules.blank_facts import Form
from journals.rules.commands import AnnulPermit, Context
from journals.rules.people import Role
from journals.rules.refusals import OURS, Code, Forbidden, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site
from journals.rules.stopping import stop_permit
from journals.rules.stopping import stop_permits as stop_permits
from journals.rules.world import World


@rule
def annul(world: World, command: AnnulPermit, ctx: Context) -> list[e.Event]:
    where: dict[str, Any] = {"station": command.station, "section": command.section}
    if world.station(command.station).draft(command.permit):
        return [e.PermitDraftAnnulled(**where, id=command.permit, reason=command.reason)]
    if ctx.actor.role is Role.OPERATOR:
        raise Forbidden("Подписанный бланк аннулирует дежурный по станции.")
    if command.status == "annulled":
        raise Refusal(Code.WRONG_STATUS, OURS, "Этот бланк уже аннулирован.")
    annulled = e.PermitAnnulled(**where, id=command.permit, reason=command.reason)
    if command.form is Form.DU_61:
        return [replace(annulled, sections=command.sections)]
    if events := off_the_line(world, annulled, ctx):
        return events
    if command.status == "used":
        detail = "По этому бланку поезд уже отправлен. Если это не так, отмените отправление."
        raise Refusal(Code.ALREADY_DEPARTED, OURS, detail)
    raise Refusal(Code.WRONG_STATUS, OURS, "Этот бланк уже не действует.")


def off_the_line(world: World, annulled: e.PermitAnnulled, ctx: Context) -> list[e.Event]:
    """The annulment and all that falls with it; nothing if no line holds the blank."""
    section = world.section(annulled.section)
    for line in section.lines:
        site = Site(world, section, line.track, annulled.station, ctx)
        if line.failure and line.failure.notice_on_its_way == annulled.id:
            return [annulled, e.RightPassed(**site.where, to=annulled.station)]
        for passage in line.passages:
            for permit in () if passage.departed else passage.permits:
                if annulled.id in (permit.id, permit.notice):
                    return stop_permit(site, passage, permit, annulled.reason)
    return []
