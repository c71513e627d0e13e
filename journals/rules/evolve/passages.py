"""What each event does to the passage it concerns."""

from dataclasses import replace

from journals.rules import events as e
from journals.rules.commands import LEAVING, Move
from journals.rules.lines import Telephonogram
from journals.rules.passages import Call, HeldPermit, Passage
from journals.rules.trains import same_train, with_letters


def _numbered(passage: Passage, train: str) -> Passage:
    if not same_train(passage.train, train):
        return passage
    keeps_both = "/" in passage.train and "/" not in train
    return replace(passage, train=with_letters(passage.train, train) if keeps_both else train)


def told(passage: Passage, sent: Telephonogram) -> Passage:
    call = Call(
        telephonogram=sent.id,
        kind=sent.counts_as,
        sender=sent.sender,
        receiver=sent.receiver,
        late=sent.late,
        binds=sent.binds,
    )
    return replace(_numbered(passage, sent.train), calls=(*passage.calls, call))


def confirmed(passage: Passage, telephonogram: str, *, late: bool = False) -> Passage:
    """A live call that got its «Верно» on paper goes on reserving, and grants nothing."""

    def answered(call: Call) -> Call:
        if late and not call.late:
            call = replace(call, late=True, binds=True)
        return replace(call, confirmed=True)

    calls = tuple(answered(c) if c.telephonogram == telephonogram else c for c in passage.calls)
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
        binds=permit.binds,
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
            wagons=event.particulars.wagons,
            irregular=passage.irregular or bool(event.irregular),
            late=passage.late or event.late,
        )
    if event.event is Move.BANKER_RETURN:
        brought_in = passage.brought_in or bool(event.brought_in_by)
        return replace(passage, banker_returned_at=event.at, brought_in=brought_in)
    if event.brought_in_by and passage.held_at_post and not passage.complete:
        # Its wagons are fetched, and its head still stands at the post.
        stopped_at = None if event.complete else passage.stopped_at
        return replace(passage, complete=event.complete, stopped_at=stopped_at)
    if event.with_banker:
        passage = replace(passage, run=replace(passage.run, banker_km=None, banker_through=True))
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


def joined(passage: Passage, event: e.ArrivalJoined) -> Passage:
    """A replay may have given the departure to another train."""
    is_its = passage.departed and passage.is_named(event.train)
    return replace(passage, arrived_at=event.at) if is_its else passage


def matched(passage: Passage, own: e.MovementRecorded) -> Passage:
    """What a neighbour's report could not tell. The line stays as that report left it."""
    if own.event not in LEAVING:
        return replace(passage, passed_destination_at=passage.arrived_at if own.passing else None)
    return replace(
        passage,
        passed_origin=own.passing,
        visit=own.visit,
        visit_has_arrival=own.visit_has_arrival,
        staff_number=own.staff_number or passage.staff_number,
    )


def stopped(passage: Passage, event: e.HelpRequested) -> Passage:
    if event.banker:
        return replace(passage, banker_stopped_at=event.spot, banker_stop_reported_at=event.at)
    return replace(passage, stopped_at=event.spot, stop_reported_at=event.at)
