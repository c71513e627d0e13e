"""Steps that concern a line rather than a train: changes of working and total failure."""

from journals.api.bodies.station import InspectionBody, ReceivedNoticeBody
from journals.api.bodies.telephonograms import TelephonogramBodies
from journals.desk.asking import ask
from journals.desk.forms import Field, Step
from journals.desk.situation import Situation
from journals.desk.steps import agreeing, obstructing, paper, permitting, shunting, telephoning
from journals.desk.steps.judging import call, judged
from journals.rules.blank_facts import NoticeKind
from journals.rules.failure.priority import right_holder
from journals.rules.failure.running import require_inspected
from journals.rules.kinds import ANSWERS
from journals.rules.layout import PlaceKind, Working
from journals.rules.passages import Kind
from journals.rules.refusals import Refusal
from journals.rules.site import Site

_BROUGHT = (
    (NoticeKind.EXPECT_TRAIN.value, "«А»: ждут поезд от нас"),
    (NoticeKind.ANOTHER_TRAIN.value, "«Б»: отправят ещё поезд"),
)
_SIGNED = (
    ask(ReceivedNoticeBody, "incoming.number", "№", size=2),
    ask(ReceivedNoticeBody, "incoming.signed_by", "подпись", size=9),
)


def due_now(now: Situation, site: Site) -> list[Step]:
    """What the line itself is waiting for."""
    known = {passage.id for passage in site.line.passages}
    loose = [
        step
        for each in site.section.telephonograms
        if each.telephonogram.track == site.track
        and not known & {*each.telephonogram.passages[:1]}
        and (step := telephoning.answer(now, site, each))
    ]
    steps = loose or _answer_to_proposal(now, site)
    steps += _report_of_stray(now, site)
    steps = obstructing.due_now(now, site) + steps + shunting.due_now(now, site)
    return (
        steps + _in_failure(now, site) + agreeing.answer_claim(now, site) + paper.due_now(now, site)
    )


def _report_of_stray(now: Situation, site: Site) -> list[Step]:
    stray = site.line.strays.get(now.code)
    if stray is None or stray.told or site.layout.place(now.code).kind is PlaceKind.AUXILIARY_POST:
        return []
    other = site.layout.across_from(now.code).code
    step = telephoning.say(now, site, Kind.ARRIVED, stray.train, other)
    return [] if step.barred else [step]


def _staffs(site: Site, kind: Kind) -> list[Field]:
    counted = site.layout.signalling is Working.ELECTRIC_STAFF and kind in (
        Kind.SWITCH,
        Kind.SWITCH_AGREED,
    )
    return (
        [ask(TelephonogramBodies, "staffs", "жезлов в аппарате", required=True)] if counted else []
    )


def _change(now: Situation, site: Site, kind: Kind, *, ours: bool) -> Step:
    other = site.layout.across_from(now.code).code
    speak = telephoning.say if ours else telephoning.hear
    return speak(now, site, kind, "", other, shown=_staffs(site, kind))


def _answer_to_proposal(now: Situation, site: Site) -> list[Step]:
    proposal = site.line.proposal
    if proposal is None or proposal.answered:
        return []
    step = _change(now, site, ANSWERS[proposal.kind], ours=proposal.by != now.code)
    if step.call and not proposal.confirmed:
        step.call, step.barred, step.waiting = None, None, "Ждём слова «Верно» от соседа."
    return [step]


def changes(now: Situation, site: Site) -> list[Step]:
    """Changing the working when the dispatcher cannot be reached."""
    if site.line.proposal:
        kind = Kind.CHANGE_WITHDRAWN
    elif site.working is site.layout.signalling is Working.TELEPHONE:
        return []
    else:
        kind = (
            Kind.SWITCH
            if site.working is site.layout.signalling and not site.line.failure
            else Kind.RESTORE
        )
    ours = _change(now, site, kind, ours=True)
    ours.confirm = "Это делают, только когда нет связи с диспетчером. Передать телефонограмму?"
    if site.layout.across_from(now.code).is_electronic:
        return [ours]
    return [ours, _change(now, site, kind, ours=False)]


def _where(site: Site) -> dict[str, object]:
    return {"section": site.section.code, "track": site.track}


def _in_failure(now: Situation, site: Site) -> list[Step]:
    failure = site.line.failure
    if failure is None or site.working is not Working.WRITTEN_NOTICES or site.line.closed:
        return []
    ours, arrived = right_holder(site) == now.code, site.line.last_arrival.get(now.code)
    if failure.unread_notice and arrived and arrived.train == failure.unread_notice:
        return [_brought_notice(now, site, failure.unread_notice)]
    if ours and failure.notice_on_its_way:
        return [handed_over(now, site)]
    try:
        require_inspected(site)
    except Refusal:
        return [inspection(now, site)] if ours else []
    return []


def _brought_notice(now: Situation, site: Site, train: str) -> Step:
    another = f"kind={NoticeKind.ANOTHER_TRAIN}"
    return Step(
        key=telephoning.key(site, train, "notice"),
        label="Записать извещение",
        call=call(now, "notices", train=train, **_where(site)),
        fields=[
            ask(
                ReceivedNoticeBody, "kind", f"с поездом № {train}", _BROUGHT[0][0], choices=_BROUGHT
            ),
            *_SIGNED,
            ask(ReceivedNoticeBody, "time", "отправлен в", required=True),
            ask(ReceivedNoticeBody, "next_train", "следом №", required=True, when=another),
            ask(ReceivedNoticeBody, "next_at", "в", kind="time_ahead", required=True, when=another),
        ],
        train=train,
    )


def handed_over(now: Situation, site: Site) -> Step:
    on_record = site.line.failure and site.line.failure.notice_on_its_way
    step = Step(
        key=telephoning.key(site, "", "notice", NoticeKind.SEND_YOURS),
        label="Получено извещение «В»",
        call=call(now, "notices", kind=NoticeKind.SEND_YOURS, **_where(site)),
        fields=() if on_record and right_holder(site) == now.code else _SIGNED,
        confirm="Извещение «В» доставлено и у вас в руках?",
    )
    return judged(now, step)


def inspection(now: Situation, site: Site) -> Step:
    step = Step(
        key=telephoning.key(site, "", "inspection"),
        label="Свободность проверена",
        call=call(now, "inspections", **_where(site)),
        fields=[
            ask(InspectionBody, "method", "способ", size=16),
            ask(InspectionBody, "inspected_by", "проверил", size=12),
        ],
        waiting="До первого поезда нужна натурная проверка перегона на всём протяжении.",
    )
    return judged(now, step)


def notices(now: Situation, site: Site) -> list[Step]:
    if site.working is not Working.WRITTEN_NOTICES or site.line.closed:
        return []
    return [permitting.hand_over_right(now, site), handed_over(now, site), inspection(now, site)]
