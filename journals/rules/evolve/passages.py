"""What each event does to the passage it concerns."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.commands import LEAVING, Move
from journals.rules.lines import Telephonogram
from journals.rules.passages import Call, HeldPermit, Kind, Passage
from journals.rules.trains import same_train


def _numbered(passage: Passage, train: str) -> Passage:
    return replace(passage, train=train) if same_train(passage.train, train) else passage


def told(passage: Passage, sent: Telephonogram) -> Passage:
    call = Call(
        telephonogram=sent.id,
        kind=sent.counts_as,
        sender=sent.sender,
        receiver=sent.receiver,
        late=sent.late,
    )
    return replace(_numbered(passage, sent.train), calls=(*passage.calls, call))


def confirmed(passage: Passage, telephonogram: str) -> Passage:
    calls = tuple(
        replace(call, confirmed=True) if call.telephonogram == telephonogram else call
        for call in passage.calls
    )
    return replace(passage, calls=calls)


def permitted(passage: Passage, permit: e.Permit) -> Passage:
    facts = permit.facts
    held = HeldPermit(
        id=permit.id,
        form=facts.form,
        at=facts.at,
        station_track=facts.station_track,
        for_banker=facts.for_banker,
        item=facts.item,
        notice=permit.notice,
        notice_text=permit.notice_text,
        right_before=permit.right_before,
        late=permit.late,
    )
    return replace(_numbered(passage, facts.train), permits=(*passage.permits, held))


def moved(passage: Passage, event: e.MovementRecorded) -> Passage:
    passage = _numbered(passage, event.train)
    if event.event in LEAVING:
        return replace(
            passage,
            departed_at=event.at,
            passed_origin=event.passing,
            visit=event.visit,
            visit_has_arrival=event.visit_has_arrival,
            staff_number=event.staff_number,
            staff_note=event.staff_note,
            irregular=passage.irregular or bool(event.irregular),
            late=passage.late or event.late,
        )
    if event.event is Move.BANKER_RETURN:
        return replace(passage, banker_returned_at=event.at)
    return replace(
        passage,
        # In total failure a train's arrival can be the first news that it left.
        departed_at=passage.departed_at or event.at,
        arrived_at=event.at,
        passed_destination_at=event.at if event.passing else None,
        returned=event.event is Move.RETURN,
        complete=event.complete,
        held_at_post=event.held_at_post,
        brought_in=bool(event.brought_in_by),
        stopped_at=None if event.complete else passage.stopped_at,
        take_back_asked=False,
    )


def corrected(passage: Passage, event: e.MovementCorrected) -> Passage:
    kind, time = event.movement.event, event.changes.time
    passage = replace(passage, train=event.changes.train or passage.train)
    if time is None:
        return passage
    if kind in LEAVING:
        return replace(passage, departed_at=time)
    if kind is Move.BANKER_RETURN:
        return replace(passage, banker_returned_at=time)
    passed = passage.passed_destination_at
    return replace(
        passage,
        arrived_at=time,
        passed_destination_at=time if passed == passage.arrived_at else passed,
    )


def _untold(passage: Passage, *kinds: Kind) -> Passage:
    return replace(passage, calls=tuple(call for call in passage.calls if call.kind not in kinds))


def unmoved(passage: Passage, kind: Move) -> Passage:
    if kind in LEAVING:
        passage = _untold(passage, Kind.DEPARTED)
        return replace(passage, departed_at=None, stopped_at=None, take_back_asked=False)
    if kind is Move.BANKER_RETURN:
        passage = _untold(passage, Kind.BANKER_RETURNED)
        return replace(passage, banker_returned_at=None, in_doubt=True)
    return replace(
        _untold(passage, Kind.ARRIVED, Kind.RETURNED),
        arrived_at=None,
        passed_destination_at=None,
        returned=False,
        complete=True,
        held_at_post=False,
        brought_in=False,
        in_doubt=True,
    )
