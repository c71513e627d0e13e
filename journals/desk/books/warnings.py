from collections.abc import Iterator
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from forms_du.extracts import stamped
from journals.desk.books.base import Column, Journal, Paper, Screen, Tab, Values, centred
from journals.desk.books.screen import opening_on, tags, text_of, void, words
from journals.desk.forms import Call, Step
from journals.desk.order_forms import cancel_fields
from journals.desk.situation import Situation
from journals.desk.steps.fields import REASON
from journals.rules.people import Role, in_a_sentence
from journals.warnings import queries
from journals.warnings.models import TrackWarning
from journals.warnings.queries import WarningEntry


class Warnings(Journal[WarningEntry]):
    """The station's warning book. It opens with the earlier warnings that were still in force."""

    name, title = "warnings", "Книга для записи предупреждений на поезда (ДУ-60)"
    tab = Tab(4, "Предупреждения", "У", "KeyE", "warning.")
    nothing, listed_as, by_day = "Предупреждений нет.", WarningEntry, False
    columns = (
        Column("number", "Номер", centred(10, "№"), Screen("№", "bold")),
        Column("at", "Записано", centred(19), in_sheet=False),
        Column("place", "Место действия", Paper(54), Screen("Место")),
        Column("term", "Время действия", Paper(33), Screen(), in_sheet=False),
        Column("starts_at", "Начало"),
        Column("ends_at", "Окончание"),
        Column("train", "Для поезда"),
        Column("speed", "Скорость не более, км/ч", centred(16), Screen("Скорость, км/ч", "bold")),
        Column(
            "stop_speed", "Без красного сигнала не более, км/ч", centred(20), Screen("У красного")
        ),
        Column(
            "conditions",
            "Другие особые условия",
            Paper(title="Другие особые условия; отмена"),
            Screen("Особые условия"),
        ),
        Column("requested_by", "По заявке", Paper(30)),
        Column("signed_by", "Подписал", Paper(32), Screen("Подпись", "small")),
        Column("cancelled_at", "Отменено", screen=Screen("Состояние", "small")),
    )

    def found(self) -> QuerySet[TrackWarning]:
        return queries.during(self.station.setup.sections, self.start, self.end)

    def entries(self) -> list[WarningEntry]:
        return queries.entries(list(self.found()))

    def is_void(self, warning: WarningEntry) -> bool:
        """Those cancelled or expired are struck through (15/17)."""
        return bool(warning.cancelled_at) or _has_expired(warning, timezone.now())

    def marks(self, warning: WarningEntry) -> Iterator[str]:
        if warning.reason:
            yield f"Причина: {warning.reason}"
        if warning.may_cancel:
            yield f"Отмена поручена: {warning.may_cancel}"
        if warning.extends:
            yield f"Продлевает № {TrackWarning.objects.get(id=warning.extends).number}"
        if warning.cancelled_at:
            when = f"ОТМЕНЕНО {stamped(warning.cancelled_at)}"
            yield ", ".join(filter(None, (when, warning.cancel_reason, _cancelled_by(warning))))
        elif self.is_void(warning):
            yield "Срок истёк"
        yield from super().marks(warning)

    def shown(self, warning: WarningEntry, now: Situation) -> Values:
        shown = {"signed_by": words(warning.signed_by, tags(warning))}
        if warning.cancelled_at:
            state = f"отменено {stamped(warning.cancelled_at)}, {_cancelled_by(warning)}"
        elif _has_expired(warning, now.ctx.at):
            state = "срок истёк"
        else:
            return shown | {"cancelled_at": _in_force(warning, now)}
        over = {key: text_of(getattr(warning, key)) for key, *_ in self.columns} | shown
        return {key: void(value) for key, value in over.items()} | {"cancelled_at": state}


def _has_expired(warning: WarningEntry, now: datetime) -> bool:
    return warning.ends_at is not None and warning.ends_at <= now


def _cancelled_by(warning: WarningEntry) -> str:
    if not warning.cancel_requested_by:
        return warning.cancelled_by
    superior = " (руководитель заявителя)" if warning.cancelled_by_superior else ""
    writer = in_a_sentence(warning.cancelled_by)
    return f"отменил {warning.cancel_requested_by}{superior}, записал {writer}"


def _in_force(warning: WarningEntry, now: Situation) -> str:
    cancel = Step(
        key=f"cancel {warning.id}",
        label="Отменить",
        call=Call(f"/warnings/{warning.id}/cancel"),
        fields=[REASON, *cancel_fields(warning.requested_by)],
        confirm=f"Отменить предупреждение № {warning.number}?",
    )
    may_cancel = now.may_sign and now.ctx.actor.role is Role.DUTY_OFFICER
    return opening_on("действует", cancel) if may_cancel else "действует"
