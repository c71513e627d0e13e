"""A blank that was filled in by hand. One whose train has not left reserves the line."""

from dataclasses import replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.failure import right
from journals.rules.numbering import daily
from journals.rules.paper import scene
from journals.rules.paper.scene import Entered
from journals.rules.passages import Run
from journals.rules.permits import issue
from journals.rules.permits.annulment import off_the_line
from journals.rules.refusals import OURS, Code, Refusal
from journals.rules.site import Site, locate
from journals.rules.trains import same_train
from journals.rules.world import World

_SPOILED = "Аннулирован на бумаге"


def enter(world: World, row: c.EnterPaperRow, blank: c.IssuePermit, ctx: c.Context) -> Entered:
    world = _numbered(scene.by_telephone(world, row), row, blank, ctx)
    taken = [each for each in row.copies if each.number == row.number]
    for copy in taken:
        if copy.section == blank.section and (
            not blank.train or same_train(copy.train, blank.train)
        ):
            return _annulled_since(world, row, copy, ctx) if row.annulled else scene.known(copy)
    for copy in taken:
        scene.require_own_number(row, copy)
    events, flag = _written(world, row, blank, ctx)
    permit = next(each.permit for each in events if isinstance(each, e.PermitIssued))
    events += [] if row.annulled else _carried(world, row, events, ctx)
    if flag := flag or (row.irregular if taken else ""):
        text = f"С бумаги внесён бланк {blank.form.russian} № {row.number}: {permit.text}"
        events.append(scene.flagged(row.station, text, flag))
    return Entered(events, permit.id, permit.text)


def _carried(
    world: World, row: c.EnterPaperRow, events: list[e.Event], ctx: c.Context
) -> list[e.Event]:
    """The notice that goes with a ДУ-56 acts at once, since that blank holds the line."""
    for issued in (each for each in events if isinstance(each, e.PermitIssued)):
        permit = issued.permit
        if permit.facts.form is Form.DU_55 and permit.facts.train:
            site = Site(world, world.section(issued.section), permit.track or 1, row.station, ctx)
            return right.entered(site, right.notice_of(row.station, permit.id, permit.facts))
    return []


def _numbered(world: World, row: c.EnterPaperRow, blank: c.IssuePermit, ctx: c.Context) -> World:
    station = world.station(row.station)
    numbers = scene.next_being(station.numbers, daily(ctx.at, Form.DU_55), row.notice_number)
    numbers = scene.next_being(numbers, daily(ctx.at, blank.form), row.number)
    return world.put(f"station:{row.station}", replace(station, numbers=numbers))


def _written(
    world: World, row: c.EnterPaperRow, blank: c.IssuePermit, ctx: c.Context
) -> tuple[list[e.Event], str]:
    """Its events, and the reason for which the rules were set aside."""
    where = {"station": row.station, "section": blank.section}
    if row.annulled:
        written = issue.as_written(world, blank, ctx)
        events = [each for each in written if not isinstance(each, e.NoticeEntered | e.RightPassed)]
        ends = [
            e.PermitAnnulled(station=row.station, section=blank.section, id=each, reason=_SPOILED)
            for each in _ids(events)
        ]
        return [*events, *ends], ""
    if departure := _departure(world, row, blank, ctx):
        events = _of_a_run_on_record(world, row, blank, departure, ctx)
        return [*events, *(e.PermitUsed(**where, id=each) for each in _ids(events))], ""
    try:
        events, reason = issue.issue(world, blank, ctx), ""
    except Refusal:
        if not (reason := scene.reason_for(world, row)):
            raise
        events = issue.as_written(world, blank, ctx)
    return _restated(events), reason


def _ids(events: list[e.Event]) -> list[str]:
    return [each.permit.id for each in events if isinstance(each, e.PermitIssued)]


def _restated(events: list[e.Event], passage: str = "") -> list[e.Event]:
    return [
        replace(
            each, permit=replace(each.permit, binds=True, passage=passage or each.permit.passage)
        )
        if isinstance(each, e.PermitIssued) and (each.permit.passage or _is_alone(each.permit))
        else each
        for each in events
    ]


def _is_alone(permit: e.Permit) -> bool:
    return permit.facts.notice is NoticeKind.SEND_YOURS


def _departure(
    world: World, row: c.EnterPaperRow, blank: c.IssuePermit, ctx: c.Context
) -> c.Copy | None:
    """The neighbour's notebook came first, and told that the train had left."""
    departure = scene.departure_after(row, blank.section, row.station, ctx.at)
    if departure is None:
        return None
    section = world.section(blank.section)
    waits = locate(section, ctx, blank.train, blank.track, lambda p: p.holds and not p.departed)
    return None if waits else departure


def _of_a_run_on_record(
    world: World, row: c.EnterPaperRow, blank: c.IssuePermit, departure: c.Copy, ctx: c.Context
) -> list[e.Event]:
    run = blank.run
    for each in row.movements:
        run = run.including(each.run if each.passage == departure.passage else Run())
    # As `another_train` it is worded by itself, whatever is left of that run on the line.
    blank = replace(blank, track=blank.track or departure.track, run=run, another_train=True)
    events = issue.as_written(world, blank, ctx)
    kept = [each for each in events if not isinstance(each, e.PassageOpened)]
    return _restated(kept, departure.passage)


def _annulled_since(world: World, row: c.EnterPaperRow, copy: c.Copy, ctx: c.Context) -> Entered:
    if copy.kind == "used":
        detail = "По журналу поезд отправлен по этому бланку. Проверьте номер бланка."
        raise Refusal(Code.ALREADY_DEPARTED, OURS, detail)
    if copy.kind == "annulled":
        return scene.known(copy)
    annulled = e.PermitAnnulled(
        station=row.station, section=copy.section, id=copy.id, reason=_SPOILED
    )
    events = (copy.section and off_the_line(world, annulled, ctx)) or [annulled]
    return Entered(events, copy.id, copy.text, detail="Бланк уже был в журнале и аннулируется.")
