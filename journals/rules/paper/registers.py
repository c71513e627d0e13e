"""Orders, warnings and notes from paper. Both ends of a section may have written the same one."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules import shifts, warnings
from journals.rules.evolve.shared import WARNINGS
from journals.rules.numbering import monthly
from journals.rules.order_kinds import ORDERS, WORKING_ORDERS, OrderKind
from journals.rules.orders import life
from journals.rules.paper import scene
from journals.rules.paper.scene import Entered
from journals.rules.refusals import Invalid
from journals.rules.site import section_at
from journals.rules.trains import digits
from journals.rules.world import World

_GRANTS_NOTHING = (
    "Вносится в книгу, но задним числом приказ ничего не разрешает и средств связи не меняет. "
    "Если он ещё в силе, запросите его у диспетчера заново."
)
_STILL_AWAITED = "Этот приказ уже есть в журнале и ждёт вас: подтвердите его на рабочем столе."


def order(world: World, row: c.EnterPaperRow, heard: c.ReceiveOrder, ctx: c.Context) -> Entered:
    world, given = scene.at_the_desk(world, row.station), heard.order
    if given is None:
        raise Invalid("kind", "Укажите, какой приказ принят.")
    taken = [each for each in row.copies if each.section == given.section]
    for copy in taken:
        same = (copy.kind, digits(copy.train)) == (given.kind, digits(given.train))
        if same and (given.track is None or copy.track in (0, given.track)):
            return _heard_too(world, row, copy, ctx)
    for copy in taken:
        scene.require_own_number(row, copy)
    events = [_as_taken(each, ctx) for each in life.receive(world, heard, ctx)]
    issued = next(each.order for each in events if isinstance(each, e.OrderIssued))
    if taken:
        text = f"С бумаги внесён ещё один приказ № {issued.number}: {issued.text}"
        events.append(scene.flagged(row.station, text, row.irregular))
    permits = ORDERS[given.kind].permits and given.kind is not OrderKind.OPEN
    is_void = permits or given.kind in WORKING_ORDERS
    return Entered(
        events, issued.id, issued.text, detail=_GRANTS_NOTHING if is_void else scene.ENTERED
    )


def _as_taken(event: e.Event, ctx: c.Context) -> e.Event:
    if isinstance(event, e.OrderIssued):
        return replace(event, from_notebook=True)
    if isinstance(event, e.OrderAcknowledged):
        return replace(event, received_by=ctx.actor.signature)
    return event


def _heard_too(world: World, row: c.EnterPaperRow, copy: c.Copy, ctx: c.Context) -> Entered:
    """An order that was given in the system acts now, so history cannot answer for it."""
    keeper = world.section(copy.section) if copy.section else world.station(row.station)
    for waiting in keeper.orders:
        if waiting.order.id == copy.id and row.station in waiting.awaiting:
            if not waiting.order.late:
                return scene.known(copy, detail=_STILL_AWAITED)
            events = life.acknowledged(world, waiting, row.station, ctx)
            return scene.known(copy, (_as_taken(each, ctx) for each in events))
    return scene.known(copy)


def warning(world: World, row: c.EnterPaperRow, given: c.IssueWarning, ctx: c.Context) -> Entered:
    """`copies` are the district's of that month; those of kind "same" have this restriction."""
    layout = section_at(world, row.station, given.restriction.section).layout
    for copy in row.copies:
        if copy.kind == "same":
            return scene.known(copy)
    taken = [each for each in row.copies if each.number == row.number]
    for copy in taken:
        scene.require_own_number(row, copy)
    district = world.district(layout.district)
    numbers = scene.next_being(district.warning_numbers, monthly(ctx.at, WARNINGS), row.number)
    world = world.put(f"district:{layout.district}", replace(district, warning_numbers=numbers))
    events = warnings.issue(world, given, replace(ctx, stations=frozenset({row.station})))
    issued = next(each for each in events if isinstance(each, e.WarningIssued))
    text = f"Предупреждение № {issued.number}"
    if taken:
        events.append(scene.flagged(row.station, f"С бумаги внесено второе: {text}", row.irregular))
    return Entered(events, issued.id, text)


def note(world: World, row: c.EnterPaperRow, written: c.WriteNote, ctx: c.Context) -> Entered:
    for copy in row.copies:
        if copy.text.startswith(f"{written.text.rstrip('.')}. "):
            return scene.known(copy)
    return Entered(shifts.write_note(world, written, ctx), "", written.text)
