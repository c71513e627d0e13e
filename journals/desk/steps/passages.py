"""The next step for a train that already has a passage, from this station's side."""

from collections.abc import Iterator
from dataclasses import replace

from journals.api.bodies.telephonograms import TelephonogramBodies
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.slips import asked_if_early
from journals.desk.steps import moving, permitting, telephoning, warning_blank
from journals.rules.blank_facts import Form
from journals.rules.commands import Move
from journals.rules.exchange import (
    closing_reports,
    exchange,
    is_confirmed,
    is_worked_by_telephone,
)
from journals.rules.layout import FAILURE_WORKINGS
from journals.rules.passages import Kind, Passage
from journals.rules.refusals import Code
from journals.rules.site import Site
from journals.rules.trains import same_train

_THEN_REQUEST = ask(TelephonogramBodies, "then_request", "С запросом на встречный №")


def steps_shown(now: Situation, site: Site, passage: Passage) -> list[Step]:
    """Worked out once for a page, so they must not be changed in place."""
    if passage.id not in now.steps_shown:
        now.steps_shown[passage.id] = next_steps(now, site, passage)
    return now.steps_shown[passage.id]


def next_steps(now: Situation, site: Site, passage: Passage) -> list[Step]:
    """A telephonogram on the wire comes first; a movement can be recorded meanwhile."""
    if passage.late and not (now.ctx.late or passage.departed or passage.holds):
        return []
    if not (now.ctx.late or passage.departed or passage.unused_permits):
        # A consent from paper holds the line, and is given again before a blank is issued here.
        granted = (c for c in passage.calls if not (c.binds and c.kind is Kind.CONSENT))
        passage = replace(passage, calls=tuple(granted))
    on_the_wire = [
        step
        for each in site.section.telephonograms
        if each.telephonogram.passages[:1] == (passage.id,)
        and (step := telephoning.answer(now, site, each))
    ]
    if not passage.departed:
        return on_the_wire or _before_leaving(now, site, passage)
    steps = (_movements if on_the_wire else _on_line)(now, site, passage)
    return on_the_wire + [asked_if_early(now, site, passage, step) for step in steps]


def _talk(now: Situation, site: Site, passage: Passage, kind: Kind) -> Step | None:
    """Our part in the first call of this kind that is still to be made."""
    unsaid = [
        pair for pair in exchange(site.layout, passage, kind) if not passage.call(kind, *pair)
    ]
    for sender, receiver in unsaid:
        joins = (
            [_THEN_REQUEST] if kind is Kind.ARRIVED and site.section.is_single(site.track) else []
        )
        if sender == now.code:
            said = _as_said(passage, kind)
            return telephoning.say(now, site, said, passage.train, receiver, more=joins)
        if receiver == now.code:
            return telephoning.hear(now, site, kind, passage.train, sender, more=joins)
    return None


def _as_said(passage: Passage, kind: Kind) -> Kind:
    passed = {Kind.DEPARTED: passage.passed_origin, Kind.ARRIVED: passage.passed_destination_at}
    if kind is Kind.ARRIVED and passage.passed_destination_at not in (None, passage.arrived_at):
        return Kind.DEPARTED  # it was held at the block post
    return Kind.PASSED if passed.get(kind) else kind


def _first_talk(now: Situation, site: Site, passage: Passage, *kinds: Kind) -> list[Step]:
    steps = (_talk(now, site, passage, kind) for kind in kinds)
    return next(([_patient(step, passage)] for step in steps if step), [])


def _patient(step: Step, passage: Passage) -> Step:
    """Waiting for the neighbour's «Верно» is no refusal, so pressing early logs none."""
    missing = step.barred and step.barred.code in (Code.NO_REQUEST, Code.NO_CONSENT)
    if missing and not all(call.confirmed for call in passage.calls):
        step.call, step.barred, step.waiting = None, None, "Ждём слова «Верно» от соседа."
    return step


def _before_leaving(now: Situation, site: Site, passage: Passage) -> list[Step]:
    by_telephone = is_worked_by_telephone(site.section, site.track, passage)
    if by_telephone and passage.has_call(Kind.CANCELLED):
        return _first_talk(now, site, passage, Kind.CANCELLED)
    if by_telephone and passage.has_call(Kind.REQUEST):
        if passage.second and not is_confirmed(site.layout, passage, Kind.CONSENT):
            return []
        if agreeing := _first_talk(now, site, passage, Kind.REQUEST, Kind.CONSENT):
            return agreeing
    if passage.origin == now.code:
        return [_patient(step, passage) for step in _sending(now, site, passage)]
    if by_telephone:
        return _first_talk(now, site, passage, Kind.DEPARTED)
    if site.working in FAILURE_WORKINGS:
        return _movements(now, site, passage)
    if site.layout.place(passage.origin).is_electronic:
        return []
    return [moving.reported(now, site, Move.DEPARTURE, passage.train, passage.origin)]


def _sending(now: Situation, site: Site, passage: Passage) -> list[Step]:
    train = passage.train
    if passage.shunting:
        return [moving.shunting(now, site, train, passage)]
    held = {(permit.form, permit.for_banker) for permit in passage.permits}
    if (
        site.working in FAILURE_WORKINGS
        and not passage.works_to
        and (Form.DU_56, False) not in held
    ):
        return [permitting.in_failure(now, site, train)]
    if is_worked_by_telephone(site.section, site.track, passage) and not passage.works_to:
        wanted = [False] if passage.run.banker_km is None else [False, True]
        for for_banker in wanted:
            if (Form.DU_50, for_banker) not in held:
                return [permitting.warrant(now, site, train, agreed=True, for_banker=for_banker)]
    leave = [*warning_blank.if_due(now, site, train), moving.departure(now, site, train, passage)]
    if passage.line_clear and not held:
        return [permitting.past_signal(now, site, train), *leave]
    return leave


def _on_line(now: Situation, site: Site, passage: Passage) -> list[Step]:
    if not is_worked_by_telephone(site.section, site.track, passage):
        return _movements(now, site, passage) + _reports(now, site, passage)
    untold = not (passage.is_in or passage.in_doubt)
    steps = _first_talk(now, site, passage, Kind.DEPARTED) if untold else []
    steps = [step for step in steps if step.call and not step.barred]
    if passage.works_to and not passage.is_in:
        return steps + _movements(now, site, passage) + _reports(now, site, passage)
    will_return = passage.run.to_km is not None and passage.arrived_at is None
    endings = closing_reports(replace(passage, returned=passage.returned or will_return))
    closing = [step for kind in endings for step in _first_talk(now, site, passage, kind)]
    unrecorded = (Code.NOT_ARRIVED, Code.NOT_DEPARTED)
    closing = [step for step in closing if not (step.barred and step.barred.code in unrecorded)]
    return steps + _movements(now, site, passage) + ([] if steps else closing)


def _ways_on(now: Situation, site: Site, passage: Passage) -> Iterator[Site]:
    """The lines ahead: those where the train is expected first, else each that carries on."""
    others = [section for section in now.sections if section.code != site.section.code]
    prepared = [
        now.site(section, line.track)
        for section in others
        for line in section.lines
        if any(
            same_train(each.train, passage.train) and each.origin == now.code and not each.departed
            for each in line.holders
        )
    ]
    yield from prepared or (
        now.site(section, section.layout.right_track(odd=passage.odd))
        for section in others
        if section.layout.start(odd=passage.odd).code == now.code
    )


def _movements(now: Situation, site: Site, passage: Passage) -> list[Step]:
    """What can happen at this station."""
    train, steps = passage.train, []
    on_its_way = passage.arrived_at is None
    comes_back = passage.shunting or passage.works_to or passage.run.to_km is not None
    beyond_post = passage.turns_beyond(site.layout)
    if on_its_way and passage.origin == now.code and comes_back:
        steps.append(moving.arrival(now, site, train, passage, Move.RETURN))
    if (
        on_its_way
        and passage.destination == now.code
        and (beyond_post or passage.works_to or not comes_back)
    ):
        steps += _coming_in(now, site, passage)
    if passage.origin == now.code and passage.banker_is_out:
        steps.append(moving.arrival(now, site, train, passage, Move.BANKER_RETURN))
    return steps


def _coming_in(now: Situation, site: Site, passage: Passage) -> list[Step]:
    """Passing comes first, unless it is barred or the plan has the train stop or turn off."""
    arrive = moving.arrival(now, site, passage.train, passage)
    if passage.works_to:
        return [arrive]
    plan = now.expected(passage.train)
    first: list[Step] = []
    after: list[Step] = []
    for ahead in _ways_on(now, site, passage):
        as_planned = not plan or (not plan.stops and plan.to_section in ("", ahead.section.code))
        passes = first if as_planned else after
        step = moving.passing(now, site, ahead, passage)
        if step.barred is None or step.barred.code is Code.WARNINGS_NOT_ISSUED:
            passes += [*warning_blank.if_due(now, ahead, passage.train), step]
    return [*first, arrive, *after]


def _reports(now: Situation, site: Site, passage: Passage) -> list[Step]:
    """What a neighbour outside the system may report."""
    comes_back = passage.run.to_km is not None or passage.works_to or passage.shunting
    awaited = []
    if passage.arrived_at is None:
        ends = [(Move.RETURN, passage.origin)] if comes_back else []
        awaited += ends + (
            [] if comes_back and not passage.works_to else [(Move.ARRIVAL, passage.destination)]
        )
    if passage.banker_is_out:
        awaited.append((Move.BANKER_RETURN, passage.origin))
    return [
        moving.reported(now, site, event, passage.train, place)
        for event, place in awaited
        if place != now.code and not site.layout.place(place).is_electronic
    ]
