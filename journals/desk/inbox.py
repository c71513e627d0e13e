"""What waits for this person apart from trains: duty, orders, signatures and confirmations."""

from dataclasses import dataclass

from journals.api.bodies.movements import ConfirmTakeBackBody
from journals.api.bodies.station import TakeDutyBody
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.menus import control_order, surnames
from journals.desk.situation import Situation
from journals.desk.steps import fields, permitting
from journals.desk.steps.judging import call, judged_as
from journals.movements.models import Movement
from journals.permits.models import Permit
from journals.rules import commands as c
from journals.rules.access import STATION_STAFF, is_on_duty
from journals.rules.blank_facts import Form
from journals.rules.layout import Journal, Working
from journals.rules.lines import OpenOrder, OrderKind
from journals.rules.people import Role
from journals.rules.sentences import joined
from journals.telephonograms.models import Telephonogram


@dataclass(frozen=True, slots=True)
class Letter:
    text: str
    steps: list[Step]


def letters(now: Situation) -> list[Letter]:
    if not now.may_write:
        return []
    return [*_orders(now), *_drafts(now), *_to_countersign(now), *_take_backs(now), *_unnamed(now)]


def taking_duty(now: Situation) -> Step | None:
    role, station = now.ctx.actor.role, now.station
    if is_on_duty(station, now.ctx.actor.username) or role not in STATION_STAFF:
        return None
    if role is Role.DUTY_OFFICER and station.place.centralised and not station.place.on_reserve:
        step = control_order(now, OrderKind.RESERVE_CONTROL)
        step.waiting = "Дежурство принимают по приказу о передаче на резервное управление."
        return step
    label = "Вступить на дежурство" if role is Role.OPERATOR else "Принять дежурство"
    step = Step(key="take-duty", label=label, call=call(now, "shifts"))
    step = judged_as(now, step, c.TakeDuty(station=now.code))
    if step.barred and station.officer and role is Role.DUTY_OFFICER:
        step.key, step.label = "take-over", "Принять без сдачи"
        step.fields = [ask(TakeDutyBody, "irregular", "причина", required=True, size=30)]
        step.confirm = "Приём дежурства без сдачи увидят диспетчер и ревизор. Принять?"
    return step


def readings_handed_over(now: Situation) -> list[str]:
    """Each beside the last one before it, for the officer who takes duty to check."""
    shown = []
    for name, reading in (now.station.handover.counters if now.station.handover else {}).items():
        last = now.memory.readings.get(name, reading)
        was = f" ({'меньше прежнего:' if reading < last else 'было'} {last})"
        shown.append(f"{name} — {reading}{was if reading != last else ''}")
    return shown


def _orders(now: Situation) -> list[Letter]:
    waiting = {
        each.order.id: each
        for orders in (*(section.orders for section in now.sections), now.station.orders)
        for each in orders
        if now.code in each.awaiting
        if now.ctx.late or not each.order.late or each.order.kind is OrderKind.CLOSE
    }
    return [
        Letter(
            joined(f"Приказ № {order.number}: {order.text}", order.signed_by), _taking(now, each)
        )
        for each in sorted(waiting.values(), key=lambda each: each.order.at)
        for order in [each.order]
    ]


def _taking(now: Situation, waiting: OpenOrder) -> list[Step]:
    """One station repeats the order, and the others check it as they listen (19/7, 19/8)."""
    order, route = waiting.order, f"orders/{waiting.order.id}"
    acknowledge = Step(
        key=f"acknowledge {order.id}",
        label=f"Подтвердить приказ № {order.number}",
        call=call(now, f"{route}/acknowledge"),
        incoming=True,
    )
    has_repeated = now.code in dict(waiting.repeated)
    if not (has_repeated or now.station.setup.reads_orders_back) or order.received_at_station:
        return [acknowledge]
    repeat = Step(
        key=f"read-back {order.id}",
        label=f"Повторить приказ № {order.number}",
        call=None if has_repeated else call(now, f"{route}/read-back"),
        waiting="Приказ повторён. Ждите слова «Выполняйте»." if has_repeated else "",
        incoming=not has_repeated,
    )
    acknowledge.label, acknowledge.incoming = "Проверен по телефону", False
    acknowledge.confirm = "Вы сверили текст, и диспетчер сказал по телефону: «Выполняйте»?"
    acknowledge.doubt = has_repeated
    return [repeat, acknowledge]


def _drafts(now: Situation) -> list[Letter]:
    ids = [draft.id for draft in now.station.drafts]
    if not ids:
        return []
    return [
        *(_draft_telephonogram(now, row) for row in Telephonogram.objects.filter(id__in=ids)),
        *(_draft_permit(now, row) for row in Permit.objects.filter(id__in=ids)),
    ]


def _signing(
    now: Situation, route: str, command: c.Command, train: str, *, prints: bool = False
) -> list[Step]:
    if not now.may_sign:
        return []
    step = Step(
        key=f"sign {route}",
        label="Подписать",
        call=call(now, f"{route}/sign"),
        prints=prints,
        train=train,
        incoming=True,
    )
    return [judged_as(now, step, command)]


def _draft_telephonogram(now: Situation, row: Telephonogram) -> Letter:
    route = f"telephonograms/{row.id}"
    command = c.SignTelephonogram(station=now.code, telephonogram=row.id, section=row.section)
    void = Step(key=f"void {row.id}", label="Недействительна", call=call(now, f"{route}/void"))
    steps = [*_signing(now, route, command, row.train), void]
    return Letter(f"Ждёт подписи: {joined(row.address, row.text)}", steps)


def _draft_permit(now: Situation, row: Permit) -> Letter:
    form, command = Form(row.form), c.SignPermit(station=now.code, permit=row.id)
    discard = permitting.annul(now, row.id, form, "")
    discard.confirm = ""
    steps = [*_signing(now, f"permits/{row.id}", command, row.train, prints=True), discard]
    return Letter(f"Ждёт подписи {form.russian}: {row.text}", steps)


def _to_countersign(now: Situation) -> list[Letter]:
    if not (now.station.to_countersign and now.may_sign):
        return []
    return [
        Letter(
            f"Принята оператором: {row.address}, № {row.number}. {row.text}",
            _signing(
                now,
                f"telephonograms/{row.id}",
                c.SignTelephonogram(station=now.code, telephonogram=row.id, section=row.section),
                row.train,
            ),
        )
        for row in Telephonogram.objects.filter(id__in=now.station.to_countersign)
    ]


def _take_backs(now: Situation) -> list[Letter]:
    asked = {
        passage.id: (section.layout, passage)
        for section in now.sections
        for line in section.lines
        for passage in line.passages
        if passage.take_back_asked
    }
    if not (asked and now.may_sign):
        return []
    found = []
    for row in Movement.objects.filter(passage__in=asked, event__in=c.LEAVING, taken_back_at=None):
        layout, passage = asked[row.passage]
        other = layout.place(passage.destination if passage.origin == now.code else passage.origin)
        text = f"Отправление поезда № {row.train} записано ошибочно: {row.take_back_reason}"
        step = Step(
            key=f"confirm-take-back {row.id}",
            label="Подтвердить: поезда на перегоне нет",
            call=call(now, f"movements/{row.id}/confirm-take-back"),
            confirm=f"Вы убедились, что поезда № {row.train} на перегоне {layout.name} нет?",
            incoming=row.station != now.code,
        )
        if row.station == now.code and other.is_electronic:
            step.call, step.waiting = None, f"Подтверждает станция {other.name} или диспетчер."
        elif row.station == now.code:
            step.fields = [
                fields.surname(
                    now, ConfirmTakeBackBody, "confirmed_by", "кто подтвердил", other.code
                )
            ]
        found.append(Letter(text, [step]))
    return found


def _unnamed(now: Situation) -> list[Letter]:
    """No telephonogram passes to or from a paper neighbour until its surnames are on record."""
    places = {
        place.code: place
        for section in now.sections
        for place in section.layout.places
        if place.keeper is Journal.PAPER
        and place.code not in now.station.neighbour_surnames
        and any(section.working(line.track) is Working.TELEPHONE for line in section.lines)
    }
    text = "Узнайте по телефону, кто дежурит у соседа."
    return [Letter(text, [surnames(now, place)]) for place in places.values()]
