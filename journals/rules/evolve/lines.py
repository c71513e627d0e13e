"""Events that change a line and the passages on it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import singledispatch

from journals.rules import events as e
from journals.rules.blank_facts import NoticeKind
from journals.rules.clock import precedes
from journals.rules.commands import Move
from journals.rules.evolve import passages, released, shunting, strays
from journals.rules.evolve.traces import retraced
from journals.rules.lines import Failure, Line, Proposal, Trace
from journals.rules.order_kinds import ORDERS, OrderKind
from journals.rules.passages import Kind, Passage


@singledispatch
def evolve_line(event: e.Event, line: Line) -> Line:
    return line


def _each(line: Line, change: Callable[[Passage], Passage]) -> Line:
    return replace(line, passages=tuple(change(passage) for passage in line.passages))


def _one(line: Line, passage_id: str, change: Callable[[Passage], Passage]) -> Line:
    return _each(line, lambda passage: change(passage) if passage.id == passage_id else passage)


@evolve_line.register
def _(event: e.PassageOpened, line: Line) -> Line:
    """Opening a passage again, as a permit for a reserved train does, restates it."""
    if line.passage(event.passage.id):
        return _one(line, event.passage.id, lambda _: event.passage)
    return replace(line, passages=(*line.passages, event.passage))


@evolve_line.register
def _(event: e.PassageEnded, line: Line) -> Line:
    return replace(line, passages=tuple(p for p in line.passages if p.id != event.passage))


@evolve_line.register
def _(event: e.TelephonogramSent, line: Line) -> Line:
    sent = event.telephonogram
    if sent.track != line.track:
        return line
    if not sent.passages and not (sent.late or sent.irregular):
        proposal, agreed = _proposal_after(event, line.proposal), shunting.told(line.shunting, sent)
        return replace(strays.told(line, sent), proposal=proposal, shunting=agreed)
    return _each(line, lambda p: passages.told(p, sent) if p.id in sent.passages else p)


def _proposal_after(event: e.TelephonogramSent, proposal: Proposal | None) -> Proposal | None:
    sent = event.telephonogram
    if sent.kind in (Kind.SWITCH, Kind.RESTORE):
        return Proposal(kind=sent.kind, by=sent.sender, telephonogram=sent.id, staffs=sent.staffs)
    if proposal and sent.kind in (Kind.SWITCH_AGREED, Kind.RESTORE_AGREED):
        return replace(proposal, answered=True, telephonogram=sent.id)
    return None if sent.kind is Kind.CHANGE_WITHDRAWN else proposal


@evolve_line.register
def _(event: e.TelephonogramConfirmed, line: Line) -> Line:
    if line.proposal and line.proposal.telephonogram == event.id:
        return replace(line, proposal=replace(line.proposal, confirmed=True))
    if line.shunting:
        line = replace(line, shunting=shunting.confirmed(line.shunting, event.id))
    return _each(line, lambda passage: passages.confirmed(passage, event.id, late=event.late))


@evolve_line.register
def _(event: e.PermitIssued, line: Line) -> Line:
    return _one(line, event.permit.passage, lambda p: passages.permitted(p, event.permit))


@evolve_line.register
def _(event: e.PermitAnnulled, line: Line) -> Line:
    return _each(
        line, lambda p: replace(p, permits=tuple(h for h in p.permits if h.id != event.id))
    )


@evolve_line.register
def _(event: e.OrderTookEffect, line: Line) -> Line:
    new = event.order
    line = _ended_by(new.kind, line)
    # Closures add up, for each admits its own trains.
    kept = (o for o in line.in_force if o.kind is not new.kind or o.kind is OrderKind.CLOSE)
    return replace(line, in_force=(*kept, new)) if ORDERS[new.kind].lasts else line


def _ended_by(kind: OrderKind, line: Line) -> Line:
    kept = (each for each in line.in_force if kind not in ORDERS[each.kind].ended_by)
    return replace(line, in_force=tuple(kept))


@evolve_line.register
def _(event: e.OrderCancelled, line: Line) -> Line:
    line = replace(line, in_force=tuple(each for each in line.in_force if each.id != event.id))
    return _each(line, lambda p: replace(p, line_clear="") if p.line_clear == event.id else p)


@evolve_line.register
def _(event: e.MovementRecorded, line: Line) -> Line:
    if event.event is Move.DEPARTURE:
        # Passages are kept in the order they left, which settles ties within a minute.
        in_turn = sorted(line.passages, key=lambda each: each.id == event.passage and not each.pair)
        line = replace(line, passages=tuple(in_turn))
    line = retraced(line, event.event, event.place, None, Trace(event.train, event.at))
    line = strays.moved(line, event)
    return _one(line, event.passage, lambda passage: passages.moved(passage, event))


@evolve_line.register
def _(event: e.MovementCorrected | e.MovementTakenBack, line: Line) -> Line:
    if event.replayed or event.text_only or event.movement.track != line.track:
        return line
    return released.amended(line, event)


@evolve_line.register
def _(event: e.LineReplayed, line: Line) -> Line:
    return replace(event.line, reached=line.reached)


@evolve_line.register
def _(event: e.TakeBackAsked, line: Line) -> Line:
    return _one(line, event.movement.passage, lambda p: replace(p, take_back_asked=True))


@evolve_line.register
def _(event: e.PassageDoubted, line: Line) -> Line:
    return _one(line, event.passage, lambda passage: replace(passage, in_doubt=True))


@evolve_line.register
def _(event: e.PassageRenumbered, line: Line) -> Line:
    return _one(line, event.passage, lambda passage: replace(passage, renumbered=event.new_train))


@evolve_line.register
def _(event: e.PostPassedBack, line: Line) -> Line:
    return _one(line, event.passage, lambda passage: replace(passage, is_back_past_post=True))


@evolve_line.register
def _(event: e.PostLeft, line: Line) -> Line:
    return _one(
        line,
        event.passage,
        lambda p: replace(p, held_at_post=False, passed_destination_at=event.at),
    )


@evolve_line.register
def _(event: e.HelpRequested, line: Line) -> Line:
    return _one(line, event.passage, lambda passage: passages.stopped(passage, event))


@evolve_line.register
def _(event: e.LineClosed, line: Line) -> Line:
    return replace(line, closed=True, closed_late_at=event.late_at)


@evolve_line.register
def _(event: e.LineOpened, line: Line) -> Line:
    """Work trains still on the line are leaving it, as ordinary trains."""
    opened_at = max(filter(None, (line.opened_at, event.at)), default=None)
    line = _ended_by(OrderKind.OPEN, line)
    line = replace(line, closed=False, closed_late_at=None, opened_at=opened_at)
    return _each(line, lambda passage: replace(passage, works_to=None))


@evolve_line.register
def _(event: e.LineReached, line: Line) -> Line:
    return replace(line, reached=event.by)


@evolve_line.register
def _(event: e.LineStateClaimed, line: Line) -> Line:
    return replace(line, claim=event.claim)


@evolve_line.register
def _(event: e.LineStateAgreed, line: Line) -> Line:
    return replace(line, claim=None, shunting=None, disputes=())


@evolve_line.register
def _(event: e.LineDisputed, line: Line) -> Line:
    """What one end had said before it knew of this does not settle it."""
    return replace(line, claim=None, disputes=(*line.disputes, event.dispute))


@evolve_line.register
def _(event: e.ArrivalJoined, line: Line) -> Line:
    return _one(line, event.passage, lambda passage: passages.joined(passage, event))


@evolve_line.register
def _(event: e.MovementMatched, line: Line) -> Line:
    return _one(line, event.movement.passage, lambda p: passages.matched(p, event.movement))


@evolve_line.register
def _(event: e.LineObstructed, line: Line) -> Line:
    others = (each for each in line.obstructions if each.by != event.obstruction.by)
    return replace(line, obstructions=(*others, event.obstruction))


@evolve_line.register
def _(event: e.ObstructionLifted, line: Line) -> Line:
    return replace(line, obstructions=tuple(o for o in line.obstructions if o.by != event.station))


@evolve_line.register
def _(event: e.WorkingChanged, line: Line) -> Line:
    return replace(
        _ended_by(OrderKind.RESTORE_WORKING, line),
        working=event.working,
        single_line_rules=event.single_line_rules,
        failure=None,
        proposal=None,
    )


@evolve_line.register
def _(event: e.RightPassed, line: Line) -> Line:
    return replace(
        line,
        failure=line.failure
        and replace(
            line.failure,
            right=event.to,
            given_by=event.given_by,
            next_train=event.next_train,
            next_at=event.next_at,
            notice_on_its_way=event.notice_on_its_way,
            noticed_at=event.noticed_at or line.failure.noticed_at,
        ),
    )


@evolve_line.register
def _(event: e.NoticeEntered, line: Line) -> Line:
    """It answers the notice that came before it, which must not give the right once more."""
    if line.failure is None:
        return replace(line, early_notice=event.notice)
    came = line.last_arrival.get(event.notice.sender)
    if event.notice.kind is NoticeKind.ANOTHER_TRAIN or (
        came and precedes(event.notice.at, came.at)
    ):
        return line
    return replace(line, failure=replace(line.failure, unread_notice="", unread_passage=""))


@evolve_line.register
def _(event: e.LineInspected, line: Line) -> Line:
    return replace(line, failure=line.failure and replace(line.failure, inspected=True))


@evolve_line.register
def _(event: e.NoticeAwaited, line: Line) -> Line:
    failure = line.failure and replace(
        line.failure, unread_notice=event.train, unread_passage=event.passage, notice_on_its_way=""
    )
    return replace(line, failure=failure)


def failed(
    line: Line, declared_by: str, *, block_works: bool = False, first_at: datetime | None = None
) -> Line:
    """If the two ends say different things, the stricter holds."""
    was = line.failure or Failure(declared_by=(), block_works=True)
    failure = replace(
        was,
        declared_by=tuple(dict.fromkeys((*was.declared_by, declared_by))),
        block_works=was.block_works and block_works,
        first_at=was.first_at or first_at,
    )
    proposal = line.proposal if line.failure else None
    return replace(line, failure=failure, proposal=proposal, early_notice=None)


@evolve_line.register
def _(event: e.LineDoubted, line: Line) -> Line:
    doubt = (event.doubt or line.doubt) if event.awaiting else None
    return replace(line, unconfirmed_by=event.awaiting, doubt=doubt, confirmed_as="")


@evolve_line.register
def _(event: e.LineConfirmed, line: Line) -> Line:
    if awaited := tuple(code for code in line.unconfirmed_by if code != event.station):
        return replace(line, unconfirmed_by=awaited, confirmed_as=event.listed)
    disputes = tuple(each for each in line.disputes if each.grave)
    return replace(line, unconfirmed_by=(), doubt=None, confirmed_as="", disputes=disputes)
