"""The rare steps, kept off the desk until asked for."""

from dataclasses import dataclass
from datetime import timedelta

from journals.api.bodies.movements import CorrectionBody, NoteBody
from journals.api.bodies.orders import Signed
from journals.api.bodies.station import HandOverBody, NeighbourShiftBody, OutageBody
from journals.api.views.movements import ExplainDelay
from journals.api.views.orders import PassOrderToDriver
from journals.desk.asking import ask
from journals.desk.forms import Call, Field, Step
from journals.desk.order_forms import (
    ORDER_NAMES,
    district_order_fields,
    order_fields,
    warning_fields,
)
from journals.desk.situation import Situation
from journals.desk.steps import agreeing, faults, fields, lines, paper
from journals.desk.steps.judging import call, judged
from journals.movements.models import Movement
from journals.network.models import User
from journals.orders.queries import during
from journals.rules.clock import clock
from journals.rules.commands import LEAVING, Move
from journals.rules.guards import TRAIN_ORDER_TERM
from journals.rules.kinds import MOVE_NAMES
from journals.rules.layout import ROMAN, Place, Working
from journals.rules.lines import OrderKind, Section
from journals.rules.order_kinds import ORDERS
from journals.rules.people import Role

_FROM_DISPATCHER = (
    ask(Signed, "incoming.number", "Номер приказа"),
    ask(Signed, "incoming.signed_by", "Фамилия диспетчера", size=14),
)
MOST_TO_PASS_ON = 6
_REPEATED = "Приказ повторён диспетчеру, и он подтвердил: «Выполняйте»?"


@dataclass(frozen=True, slots=True)
class Item:
    title: str
    steps: list[Step]


def for_section(now: Situation, section: Section) -> list[Item]:
    layout, sites = section.layout, [now.site(section, line.track) for line in section.lines]
    order = Step(
        key="order",
        label="Записать приказ",
        call=call(now, "orders", section=section.code),
        fields=[*_FROM_DISPATCHER, *order_fields(layout, now.code)],
        more=[fields.TIME],
        confirm=_REPEATED,
    )
    outside = [
        place for place in layout.places if place.code != now.code and not place.is_electronic
    ]
    items = [
        Item("Приказ диспетчера, принятый по телефону", [order, *_cancellations(now, section)]),
        Item("Фамилии дежурных у соседа", [surnames(now, place) for place in outside]),
        Item("У соседа нет связи с сервером", paper.marking(now, section)),
    ]
    for site in sites:
        track = f": {ROMAN[site.track]} путь" if layout.tracks > 1 else ""
        items.append(Item(f"Смена средств связи без диспетчера{track}", lines.changes(now, site)))
        items.append(Item(f"Письменные извещения{track}", lines.notices(now, site)))
        items.append(Item(f"Журнал расходится с перегоном{track}", agreeing.state_line(now, site)))
    items.append(Item("Неисправность на перегоне: ДУ-46", [faults.record(now, section)]))
    if now.may_sign:
        items.append(Item("Новое предупреждение", [_warning(now, section)]))
        items.append(Item("Перерыв всех средств сигнализации и связи", [_outage(now, section)]))
    return [item for item in items if item.steps]


def for_faults(now: Situation, asked: Section | None = None) -> list[Item]:
    """Everything about ДУ-46, or only the entry that the `asked` section calls for."""
    if asked and (due := faults.due(now, asked)):
        return [Item(f"{asked.layout.name}: {due.title}", [faults.record(now, asked, due)])]
    still_open = now.world.faults(now.code).open
    items = [
        Item("Новая неисправность", [faults.record(now)]),
        *(Item(faults.title(each), faults.about(now, each)) for each in still_open),
        *(
            Item(f"{section.layout.name}: {each.title}", [faults.record(now, section, each)])
            for section in now.sections
            if section.layout.has(now.code)
            for each in faults.OCCASIONS.get(section.layout.signalling, ())
        ),
    ]
    return [item for item in items if item.steps]


def _cancellations(now: Situation, section: Section) -> list[Step]:
    return [
        Step(
            key=f"cancel {each.order.id}",
            label=f"Записать отмену приказа № {each.order.number}",
            call=call(now, f"orders/{each.order.id}/cancel"),
            fields=_FROM_DISPATCHER,
            words=each.order.text,
        )
        for each in section.orders
        if ORDERS[each.order.kind].waits or each.awaiting
    ]


def surnames(now: Situation, place: Place) -> Step:
    return Step(
        key=f"surnames {place.code}",
        label="Записать фамилии",
        call=call(now, "neighbour-shifts", station=place.code),
        fields=[
            ask(NeighbourShiftBody, "duty_officer", f"{place.name}: дежурный", size=12),
            ask(NeighbourShiftBody, "operator", "оператор", size=12),
        ],
    )


def _warning(now: Situation, section: Section) -> Step:
    return Step(
        key="warning",
        label="Записать предупреждение",
        call=Call("/warnings", {"section": section.code}),
        fields=warning_fields(section.layout, clock(now.ctx.at)),
    )


def _outage(now: Situation, section: Section) -> Step:
    step = Step(
        key="outage",
        label="Записать перерыв связи",
        call=call(now, "outages", section=section.code),
        fields=_block_works(section),
        waiting="Поезда пойдут по разрешениям ДУ-56, телефонограммы прекратятся.",
        more=[fields.TIME],
        confirm=f"На перегоне {section.layout.name} не действует ни одно средство связи?",
    )
    return judged(now, step)


def _block_works(section: Section) -> list[Field]:
    if any(line.working is not Working.AUTOMATIC_BLOCK for line in section.lines):
        return []
    works = ask(OutageBody, "block_works", "автоблокировка исправна, нет только связи")
    even = ask(OutageBody, "block_set_even", "она стоит в чётном направлении")
    return [works, even] if section.layout.tracks == 1 else [works]


def for_station(now: Situation) -> list[Item]:
    note = Step(
        key="note",
        label="Записать",
        call=call(now, "notes"),
        fields=[ask(NoteBody, "text", "Текст", size=56)],
    )
    order = Step(
        key="station-order",
        label="Записать приказ",
        call=call(now, "orders"),
        fields=[*_FROM_DISPATCHER, *district_order_fields([(now.code, now.station.place.name)])],
        more=[fields.TIME],
        confirm=_REPEATED,
    )
    items = [
        Item("Запись в журнале движения", [note]),
        Item("Приказ не о перегоне, принятый по телефону", [order]),
        *_to_drivers(now),
    ]
    if now.station.place.on_reserve:
        back = control_order(now, OrderKind.CENTRAL_CONTROL)
        items.append(Item(ORDER_NAMES[OrderKind.CENTRAL_CONTROL], [back]))
    if now.ctx.actor.role is Role.DUTY_OFFICER:
        items.insert(0, Item("Сдать дежурство", [_hand_over(now)]))
    if now.ctx.actor.role is Role.OPERATOR:
        leave = Step(key="leave", label="Сдать дежурство", call=call(now, "shifts/leave"))
        items.insert(0, Item("Сдать дежурство", [leave]))
    return items


def _to_drivers(now: Situation) -> list[Item]:
    lately = during([now.code], now.ctx.at - TRAIN_ORDER_TERM, now.ctx.at + timedelta(minutes=1))
    steps = [
        Step(
            key=f"driver {order.id}",
            label=f"Приказ № {order.number} передан",
            call=call(now, f"orders/{order.id}/drivers"),
            fields=[ask(PassOrderToDriver.body, "driver", "Фамилия машиниста", size=14)],
            words=order.text,
        )
        for order in lately.filter(cancelled_at=None).reverse()[:MOST_TO_PASS_ON]
    ]
    return [Item("Приказ диспетчера передан машинисту", steps)] if steps else []


def control_order(now: Situation, kind: OrderKind) -> Step:
    return Step(
        key=f"order {kind}",
        label="Записать приказ",
        call=call(now, "orders", kind=kind, station=now.code),
        fields=_FROM_DISPATCHER,
        confirm=_REPEATED,
    )


def _hand_over(now: Situation) -> Step:
    officers = User.objects.filter(
        role=Role.DUTY_OFFICER, is_active=True, stations__contains=[now.code]
    ).exclude(username=now.ctx.actor.username)
    reliefs = [(user.username, user.person.name) for user in officers.order_by("surname")]
    return Step(
        key="hand-over",
        label="Сдать дежурство",
        call=call(now, "shifts/hand-over") if reliefs else None,
        fields=[
            ask(HandOverBody, "to", "Кому", choices=reliefs),
            *fields.counters(now, now.station.setup.counters, required=True),
            ask(HandOverBody, "inventory", "Инвентарь строгого учёта", size=56),
        ],
        waiting="Вы отвечаете за станцию, пока сменщик не примет дежурство."
        if reliefs
        else "За станцией не закреплён другой дежурный. Обратитесь к администратору.",
    )


def for_movements(now: Situation, movements: list[Movement], names: dict[str, str]) -> list[Item]:
    return [
        Item(
            f"{MOVE_NAMES[Move(each.event)]} № {each.train}, {names[each.place]}, {clock(each.at)}",
            [
                _correction(now, each),
                *([_take_back(now, each)] if now.may_sign else []),
                *([_delay_reason(now, each)] if each.place == now.code else []),
            ],
        )
        for each in movements
    ]


def _delay_reason(now: Situation, movement: Movement) -> Step:
    return Step(
        key=f"explain {movement.id}",
        label="Записать причину опоздания",
        call=call(now, f"movements/{movement.id}/explain-delay"),
        fields=[ask(ExplainDelay.body, "reason", "Почему опоздал", size=40)],
    )


def _correction(now: Situation, movement: Movement) -> Step:
    columns = [
        ask(CorrectionBody, "time", "Время", hint=clock(movement.at), size=11),
        ask(CorrectionBody, "train", "Поезд №", hint=movement.train),
    ]
    if movement.place == now.code:
        columns += [
            ask(CorrectionBody, "station_track", "Путь", hint=movement.station_track, size=3),
            *(
                ask(CorrectionBody, each.name, each.label, size=each.size)
                for each in fields.particulars(now, "")
            ),
        ]
    return Step(
        key=f"correct {movement.id}",
        label="Исправить",
        call=call(now, f"movements/{movement.id}/correct"),
        fields=[*columns, fields.REASON],
        waiting="Заполните только то, что меняется. Прежнее значение останется зачёркнутым.",
    )


def _take_back(now: Situation, movement: Movement) -> Step:
    leaves = movement.event in LEAVING
    effect = (
        "Выданный бланк снова вступит в силу; без бланка отмену должен подтвердить сосед."
        if leaves
        else "Поезд снова займёт перегон, а выданные на этот путь бланки будут аннулированы."
    )
    return Step(
        key=f"take-back {movement.id}",
        label="Этого не было: отменить запись",
        call=call(now, f"movements/{movement.id}/take-back"),
        fields=[fields.REASON],
        confirm=f"{effect} Отменить запись?",
    )
