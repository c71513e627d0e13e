"""Rows of any journal in one shape, told in railway words."""

from collections.abc import Iterable
from datetime import datetime
from functools import singledispatch
from typing import Any, Literal

from django.db.models import Model
from msgspec import Struct

from journals.faults.models import Fault
from journals.inspection.attempts import tried
from journals.inspection.scope import Scope
from journals.ledger.models import JournalRow, RefusedCommand
from journals.movements.models import Correction, JournalNote, Movement, Renumbering
from journals.orders.models import Acknowledgement, Order
from journals.permits.models import Permit
from journals.rules.blank_facts import Form
from journals.rules.clock import clock, moscow
from journals.rules.commands import Move
from journals.rules.layout import ROMAN
from journals.rules.people import in_a_sentence
from journals.rules.sentences import joined
from journals.rules.warnings import place_text, term_text
from journals.shifts.models import Shift
from journals.telephonograms.models import BookNote, Telephonogram
from journals.warnings.models import TrackWarning

FactKind = Literal[
    "movement",
    "correction",
    "renumbering",
    "telephonogram",
    "permit",
    "order",
    "acknowledgement",
    "warning",
    "shift",
    "note",
    "refusal",
]
_MOVES = {
    Move.DEPARTURE: ("Отправление", "отправился на перегон"),
    Move.ARRIVAL: ("Прибытие", "прибыл с перегона"),
    Move.RETURN: ("Возвращение", "возвратился с перегона"),
    Move.BANKER_RETURN: ("Возвращение толкача", "— толкач возвратился с перегона"),
    Move.SHUNTING: ("Манёвры", "выехал на перегон"),
}
_CORRECTED = {
    "train": "номер поезда",
    "time": "время",
    "station_track": "путь",
    "index": "индекс",
    "wagons": "вагонов",
    "mass": "масса",
    "locomotive": "локомотив",
    "driver": "машинист",
    "note": "примечание",
}
_UNFINISHED = {"draft": "не подписана", "sent": "не сверена", "read_back": "нет слова «Верно»"}


class Fact(Struct, kw_only=True):
    """`struck` says why the entry no longer counts; `irregular` is the reason that was given.

    `tried` is what a refusal turned down.
    """

    kind: FactKind
    title: str
    text: str
    at: datetime
    recorded_at: datetime
    entered_late: bool = False
    actor: str
    station: str = ""
    station_name: str = ""
    section: str = ""
    train: str = ""
    short_code: str = ""
    remark: str = ""
    irregular: str = ""
    struck: str = ""
    tried: str = ""


def facts(rows: Iterable[Model], scope: Scope) -> list[Fact]:
    """In time order. Journals are kept to the minute; within one, the order of writing counts."""
    told = [_tell(row, scope) for row in rows]
    for fact in told:
        fact.station_name = scope.places.get(fact.station, "")
    return sorted(told, key=lambda f: (f.at.replace(second=0, microsecond=0), f.recorded_at))


def corrections_of(movements: Iterable[Movement]) -> list[Correction]:
    """Each carries the movement that it corrects, to be told with it."""
    by_id = {movement.id: movement for movement in movements}
    found = list(Correction.objects.filter(movement__in=by_id))
    for correction in found:
        vars(correction)["corrected"] = by_id[correction.movement]
    return found


def _fact(row: JournalRow, kind: FactKind, title: str, text: str, **more: Any) -> Fact:
    copied = ("station", "section", "train", "irregular", "actor")
    values = {name: getattr(row, name, "") for name in copied} | more
    return Fact(
        kind=kind,
        title=title,
        text=text,
        at=moscow(row.at),
        recorded_at=moscow(row.recorded_at),
        entered_late=row.entered_late,
        **values,
    )


def _numbered(title: str, number: int | None) -> str:
    return title if number is None else f"{title} № {number}"


def _because(words: str, reason: str) -> str:
    return f"{words}: {reason}" if reason else words


@singledispatch
def _tell(row: Model, scope: Scope) -> Fact:
    raise TypeError(f"no words for {type(row).__name__}")


@_tell.register
def _movement(row: Movement, scope: Scope) -> Fact:
    title, verb = _MOVES[Move(row.event)]
    layout = scope.sections[row.section]
    details = [
        f"{ROMAN[row.track]} главный путь" if layout.tracks > 1 else "",
        f"станционный путь {row.station_track}" if row.station_track else "",
        "без остановки" if row.passing else "",
        *row.notes,
        f"машинист {row.driver}" if row.driver else "",
        row.note,
    ]
    text = ", ".join(filter(None, [f"Поезд № {row.train} {verb} {layout.name}", *details]))
    struck = row.taken_back_at and f"отменена в {clock(row.taken_back_at)}: {row.take_back_reason}"
    asked = row.take_back_reason and not struck
    return _fact(
        row,
        "movement",
        title,
        text,
        station=row.place,
        struck=struck or "",
        remark=f"просят отменить: {row.take_back_reason}" if asked else "",
    )


@_tell.register
def _correction(row: Correction, scope: Scope) -> Fact:
    movement: Movement = vars(row)["corrected"]

    def shown(name: str, value: object) -> object:
        return clock(datetime.fromisoformat(str(value))) if name == "time" else value

    changes = "; ".join(
        f"{_CORRECTED[name]} — {shown(name, value)}"
        + (f" (сначала {shown(name, was)})" if (was := movement.first_written.get(name)) else "")
        for name, value in row.changes.items()
    )
    text = f"{_MOVES[Move(movement.event)][0]}: {changes}. Причина: {row.reason}"
    where = {"station": movement.place, "section": movement.section, "train": movement.train}
    return _fact(row, "correction", "Исправление", text, **where)


@_tell.register
def _renumbering(row: Renumbering, scope: Scope) -> Fact:
    text = f"Поезд № {row.train} далее следует под № {row.new_train}"
    return _fact(row, "renumbering", "Смена номера", text)


@_tell.register
def _telephonogram(row: Telephonogram, scope: Scope) -> Fact:
    taken = f", принял {in_a_sentence(row.received_by)}" if row.received_by else ""
    checked = f"«Верно» в {clock(row.confirmed_at)}{taken}" if row.confirmed_at else ""
    return _fact(
        row,
        "telephonogram",
        _numbered("Телефонограмма", row.number),
        joined(row.address, row.text),
        station=row.sender,
        actor=row.signed_by or row.actor,
        remark=_UNFINISHED.get(row.status, checked),
        struck="недействительна" if row.status == "void" else "",
    )


@_tell.register
def _permit(row: Permit, scope: Scope) -> Fact:
    return _fact(
        row,
        "permit",
        _numbered(Form(row.form).russian, row.number),
        row.text,
        actor=row.signed_by or row.actor,
        short_code=row.short_code,
        remark="не подписан" if row.status == "draft" else "",
        struck=_because("аннулирован", row.annul_reason) if row.status == "annulled" else "",
    )


@_tell.register
def _order(row: Order, scope: Scope) -> Fact:
    cancelled = row.cancelled_at and f"отменён в {clock(row.cancelled_at)}"
    return _fact(
        row,
        "order",
        _numbered("Приказ", row.number),
        row.text,
        station=row.received_at_station or row.station,
        actor=row.signed_by,
        remark=f"принял по телефону {in_a_sentence(row.actor)}" if row.received_at_station else "",
        struck=_because(cancelled, row.cancel_reason) if cancelled else "",
    )


@_tell.register
def _acknowledgement(row: Acknowledgement, scope: Scope) -> Fact:
    return _fact(row, "acknowledgement", "Подтверждение", "Станция подтвердила приказ")


@_tell.register
def _warning(row: TrackWarning, scope: Scope) -> Fact:
    place = place_text(scope.sections[row.section], row.restriction)
    cancelled = row.cancelled_at and f"отменил {in_a_sentence(row.cancelled_by)}"
    return _fact(
        row,
        "warning",
        _numbered("Предупреждение", row.number),
        f"{place}, {term_text(row.restriction)}",
        actor=row.signed_by,
        remark=f"по заявке: {row.requested_by}" if row.requested_by else "",
        struck=cancelled or "",
    )


@_tell.register
def _fault(row: Fault, scope: Scope) -> Fact:
    remark = f"устранил {row.repaired_by}" if row.repaired_at else f"извещён {row.notified}"
    return _fact(row, "note", _numbered("Неисправность", row.number), row.text, remark=remark)


@_tell.register
def _shift(row: Shift, scope: Scope) -> Fact:
    how = " без сдачи" if row.irregular else ""
    ended = f", окончено {moscow(row.ended_at):%d.%m.%Y в %H:%M}" if row.ended_at else ""
    return _fact(row, "shift", "Дежурство", f"Дежурство принято{how}{ended}")


@_tell.register
def _note(row: JournalNote | BookNote, scope: Scope) -> Fact:
    return _fact(row, "note", "Запись в журнале", row.text)


@_tell.register
def _refusal(row: RefusedCommand, scope: Scope) -> Fact:
    return Fact(
        kind="refusal",
        title="Отказ",
        text=row.detail,
        at=moscow(row.at),
        recorded_at=moscow(row.at),
        actor=row.actor,
        station=row.station,
        section=row.section,
        train=row.train,
        remark=row.rule,
        tried=tried(row, scope.sections.get(row.section)),
    )
