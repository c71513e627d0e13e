from collections.abc import Iterator

from django.db.models import QuerySet

from forms_du.extracts import stamped
from journals.desk.books.base import Column, Journal, Paper, Screen, Tab, Values, centred
from journals.desk.books.screen import bad_tag, span, tags, words
from journals.desk.situation import Situation
from journals.faults import queries
from journals.faults.models import Fault
from journals.faults.queries import FaultEntry
from journals.rules.clock import entered_late
from journals.rules.layout import ROMAN
from journals.rules.sentences import sentence


class Faults(Journal[FaultEntry]):
    """The inspection journal. It opens with the earlier faults that were still open."""

    name = "faults"
    title = (
        "Журнал осмотра путей, стрелочных переводов, устройств СЦБ, связи и контактной сети (ДУ-46)"
    )
    tab = Tab(6, "Осмотр", "М", "KeyV", "fault.")
    nothing, by_day = "Неисправностей нет.", False
    columns = (
        Column("number", "Номер", centred(10, "№"), Screen("№", "bold")),
        Column("at", "Дата и время", centred(19), Screen("Записано", "small"), in_sheet=False),
        Column(
            "text",
            "Неисправность",
            Paper(title="Результаты осмотра, обнаруженные неисправности", under=("signed_by",)),
            Screen(style="free"),
        ),
        Column("signed_by", "Записал"),
        Column(
            "notified_at",
            "Когда извещён",
            Paper(34, "Когда, кто и как извещён", under=("notified",)),
        ),
        Column("notified", "Кто и как извещён", screen=Screen("Извещён", "small")),
        Column(
            "attended_at", "Когда прибыл", Paper(30, "Когда и кто прибыл", under=("attended_by",))
        ),
        Column("attended_by", "Кто прибыл", screen=Screen("Прибыл", "small")),
        Column("repaired_at", "Когда устранена", centred(19), Screen("Устранена", "small")),
        Column(
            "repair_text", "Причина и принятые меры", Paper(52), Screen("Причина и меры", "free")
        ),
        Column("repaired_by", "Устранил", Paper(32, "Подписи", under=("repair_signed_by",))),
        Column("repair_signed_by", "Удостоверил", screen=Screen("Подписи", "small")),
    )

    def found(self) -> QuerySet[Fault]:
        return queries.during(self.station.code, self.start, self.end)

    def entries(self) -> list[FaultEntry]:
        return [queries.entry(each) for each in self.found()]

    def values(self, fault: FaultEntry) -> Values:
        section = fault.section and f"Перегон {self.section_names[fault.section]}"
        return {
            "text": _sentences(
                section + (f", {ROMAN[fault.track]} путь" if fault.track else ""),
                fault.text,
                "Снята пломба" * fault.seal_removed,
                _readings(fault.counters),
                fault.reported_by and f"Сообщил {fault.reported_by}",
            ),
            "notified": _sentences(
                ", ".join(filter(None, (fault.notified, fault.notified_via))),
                "Доложено ДНЦ" * fault.dispatcher_told,
            ),
            "repair_text": _sentences(
                fault.cause and f"Причина: {fault.cause}",
                fault.repair_text,
                _readings(fault.repair_counters),
            ),
        }

    def marks(self, fault: FaultEntry) -> Iterator[str]:
        repaired, recorded = fault.repaired_at, fault.repair_recorded_at
        if not (repaired and recorded):
            yield "НЕ УСТРАНЕНА"
        elif entered_late(repaired, recorded):
            yield f"Устранение внесено позже: {stamped(recorded)}"
        yield from super().marks(fault)

    def shown(self, fault: FaultEntry, now: Situation) -> Values:
        values, came = self.values(fault), fault.attended_at
        return {
            **values,
            "text": words(values["text"], span("nowrap", fault.signed_by), tags(fault)),
            "notified": words(stamped(fault.notified_at), values["notified"], by="<br>"),
            "attended_by": words(came and stamped(came), fault.attended_by, by="<br>"),
            "repaired_at": fault.repaired_at or bad_tag("не устранена"),
            "repair_signed_by": words(
                fault.repaired_by, span("nowrap", fault.repair_signed_by), by="<br>"
            ),
        }


def _sentences(*parts: str) -> str:
    return " ".join(sentence(part) for part in parts if part)


def _readings(counters: dict[str, int] | None) -> str:
    readings = "; ".join(f"{name} — {value}" for name, value in (counters or {}).items())
    return readings and f"Показания счётчиков: {readings}"
