"""What `late` means: the entry takes its place in time.

It is checked against its own train, and not against the line as it is now. A restriction that
nothing later has lifted acts at once. A permission never acts.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.kinds import KINDS, Subject
from journals.rules.order_kinds import ORDERS
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.site import Site
from journals.rules.world import World

P = ParamSpec("P")
_PERMISSIONS = (e.LineInspected, e.WorkingChanged, e.OrderServed)


def live_only(check: Callable[Concatenate[Site, P], None]) -> Callable[Concatenate[Site, P], None]:
    """Marks a check of the line as it is now, to which history is not held."""

    @wraps(check)
    def checked(site: Site, /, *args: P.args, **more: P.kwargs) -> None:
        if not site.history:
            check(site, *args, **more)

    return checked


def without_permissions(world: World, events: Iterable[e.Event]) -> list[e.Event]:
    return [event for event in events if not _permits(world, event)]


def _permits(world: World, event: e.Event) -> bool:
    if isinstance(event, e.PassageEnded) and event.ending in (e.Ending.IMPLIED, e.Ending.LAPSED):
        passage = world.section(event.section).line(event.track).passage(event.passage)
        return event.ending is e.Ending.IMPLIED or not (passage and passage.late)
    return isinstance(event, _PERMISSIONS)


def context_of(world: World, command: c.Command, ctx: c.Context) -> c.Context:
    """A signature, «Верно» or acknowledgement is history if the entry that it completes is."""
    if isinstance(command, c.EnterPaperRow):
        return replace(ctx, late=True)
    if isinstance(command, c.SignTelephonogram | c.SignPermit):
        name = command.permit if isinstance(command, c.SignPermit) else command.telephonogram
        draft = world.station(command.station).draft(name)
        return replace(ctx, late=True) if draft and draft.late else ctx
    if isinstance(command, c.ConfirmTelephonogram):
        for each in world.section(command.section).telephonograms:
            sent = each.telephonogram
            if sent.id == command.telephonogram:
                permits = KINDS[sent.kind].subject in (
                    Subject.CONSENT,
                    Subject.WORKING,
                    Subject.SHUNTING,
                )
                return _completing(ctx, late=sent.late, permits=permits)
    if isinstance(command, c.AcknowledgeOrder):
        return _answering(world, command.order, command.section, ctx)
    if isinstance(command, c.ConfirmOrder):
        return _answering(world, command.order.id, command.order.section, ctx)
    return ctx


def _answering(world: World, order_id: str, section: str, ctx: c.Context) -> c.Context:
    for order in (each.order for each in world.section(section).orders) if section else ():
        if order.id == order_id:
            return _completing(ctx, late=order.late, permits=ORDERS[order.kind].permits)
    return ctx


def _completing(ctx: c.Context, *, late: bool, permits: bool) -> c.Context:
    if permits and not late:
        require_live(ctx)
    return ctx if ctx.late == late else replace(ctx, late=late)


def require_live(ctx: c.Context) -> None:
    """For a step that is nothing but a permission, and would be left half done as history."""
    if ctx.late:
        detail = (
            "Эта запись действует сейчас, а задним числом ничего не разрешают. Внесите её как "
            "текущую."
        )
        raise Refusal(Code.WRONG_STATUS, OURS, detail)
