"""Entries in ДУ-46, and the ones that a section's working calls for."""

from dataclasses import dataclass
from datetime import timedelta

from forms_du.extracts import stamped
from journals.api.bodies.station import FaultBody, RepairBody
from journals.api.views.faults import AttendFault
from journals.desk.asking import ask
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import fields
from journals.desk.steps.judging import call
from journals.faults.models import Fault
from journals.network.prepared import fetch
from journals.rules.faults import block_faults
from journals.rules.layout import ROMAN, Working
from journals.rules.lines import OrderKind, Section
from journals.rules.passages import Kind
from journals.rules.world import OpenFault

_RECENT_ORDERS = """
    SELECT kind, station, at FROM orders_order
    WHERE section = %s AND at >= %s AND cancelled_at IS NULL ORDER BY at DESC
"""
REMINDED_FOR = timedelta(hours=1)


@dataclass(frozen=True, slots=True)
class Occasion:
    """A case in which the instruction asks for an entry."""

    title: str
    text: str
    block_failed: bool = False
    order: OrderKind | None = None  # that the entry follows


_DIRECTION = Occasion(  # 1/24
    "вспомогательная смена направления",
    "Направление движения изменено вспомогательным режимом",
    order=OrderKind.CHANGE_DIRECTION,
)
_ARRIVAL = Occasion(  # 3/3
    "искусственное прибытие",
    "Блок-сигнал прибытия подан вспомогательной кнопкой",
    order=OrderKind.ARTIFICIAL_ARRIVAL,
)
# The first of each is the failure of the working itself (1/29, 4/28).
OCCASIONS = {
    Working.AUTOMATIC_BLOCK: (
        Occasion("неисправность автоблокировки", "Неисправна автоблокировка", True),
        _DIRECTION,
    ),
    Working.CAB_SIGNALLING: (Occasion("неисправность АЛСО", "Неисправна АЛСО", True), _DIRECTION),
    Working.SEMI_AUTOMATIC_BLOCK: (
        Occasion("неисправность блокировки", "Неисправна полуавтоматическая блокировка", True),
        _ARRIVAL,
    ),
    Working.ELECTRIC_STAFF: (
        Occasion("неисправность жезловой системы", "Неисправна электрожезловая система", True),
        Occasion("утеря жезла", "Утерян жезл", True),  # 4/30
        Occasion("изъятие жезла", "Из аппарата изъят жезл взамен утерянного"),
    ),
}


def record(
    now: Situation, section: Section | None = None, occasion: Occasion | None = None
) -> Step:
    text, where = occasion.text if occasion else "", []
    if section and section.layout.tracks > 1:
        tracks = [("", "все"), *((n, ROMAN[n]) for n in section.layout.track_numbers)]
        where = [ask(FaultBody, "track", "Путь", choices=tracks)]
    return Step(
        key=f"fault {text}",
        label="Записать в ДУ-46",
        call=call(
            now,
            "faults",
            section=section and section.code,
            block_failed=occasion and occasion.block_failed,
        ),
        fields=[
            ask(FaultBody, "text", "Что обнаружено", text, size=56),
            *where,
            ask(FaultBody, "notified", "Кто извещён", size=18),
            ask(FaultBody, "notified_via", "Как", "по телефону", size=12),
            ask(FaultBody, "dispatcher_told", "доложено ДНЦ"),
            ask(FaultBody, "seal_removed", "снята пломба"),
            *fields.counters(now, now.station.setup.counters, required=False),
        ],
        more=[
            fields.TIME,
            ask(FaultBody, "notified_at", "Время извещения", hint="то же", size=6),
            ask(FaultBody, "reported_by", "Кто сообщил", size=18),
        ],
    )


def about(now: Situation, fault: OpenFault) -> list[Step]:
    attend = Step(
        key=f"attend {fault.id}",
        label="Работник прибыл",
        call=call(now, f"faults/{fault.id}/attend"),
        fields=[ask(AttendFault.body, "attended_by", "Кто прибыл", fault.notified, size=18)],
        more=[fields.TIME],
    )
    unread = tuple(name for name in now.station.setup.counters if name not in fault.counters)
    repair = Step(
        key=f"repair {fault.id}",
        label="Подписать устранение",
        call=call(now, f"faults/{fault.id}/repair"),
        fields=[
            ask(RepairBody, "cause", "Причина", size=30),
            ask(RepairBody, "text", "Что сделано", size=40),
            ask(RepairBody, "repaired_by", "Устранил", fault.attended_by, size=18),
            *fields.counters(now, tuple(fault.counters), required=True),
        ],
        more=[fields.TIME, *fields.counters(now, unread, required=False)],
        confirm=f"Неисправность № {fault.number} устранена, и действие устройства проверено?",
    )
    return [attend] * (fault.attended_at is None) + [repair] * now.may_sign


def title(fault: OpenFault) -> str:
    return f"№ {fault.number}, {stamped(fault.at)}: {fault.text}"


def _has_left_its_working(section: Section) -> bool:
    return any(
        line.working is Working.TELEPHONE or (line.proposal and line.proposal.kind is Kind.SWITCH)
        for line in section.lines
    )


def due(now: Situation, section: Section) -> Occasion | None:
    """The entry that what has just happened on the section calls for, until it is made."""
    occasions = OCCASIONS.get(section.layout.signalling, ())
    since = now.ctx.at - REMINDED_FOR
    if occasions and _has_left_its_working(section) and not block_faults(now.world, section.layout):
        repaired = Fault.objects.filter(
            section=section.code, block_failed=True, repaired_at__gte=since
        )
        if not repaired.exists():
            return occasions[0]
    after = {each.order.value: each for each in occasions if each.order}
    for kind, station, at in fetch(_RECENT_ORDERS, section.code, since) if after else ():
        if kind in after and (kind != OrderKind.ARTIFICIAL_ARRIVAL or station == now.code):
            entered = Fault.objects.filter(section=section.code, station=now.code, at__gte=at)
            return None if entered.exists() else after[kind]
    return None


def notes(now: Situation, section: Section) -> list[str]:
    """Either end's entries that keep the section on the telephone."""
    if section.layout.signalling not in OCCASIONS or not _has_left_its_working(section):
        return []
    return [
        f"ДУ-46, {place.name}, {title(fault)}"
        for place, fault in block_faults(now.world, section.layout)
    ]
