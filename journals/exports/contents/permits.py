"""The register of blanks."""

from collections import Counter
from collections.abc import Iterator

from forms_du.extracts import Book, Cell, Column, Entry
from journals.desk.templatetags.railway import PERMIT_STATUS_NAMES
from journals.exports.contents.base import Contents, late_mark
from journals.permits import queries
from journals.permits.models import Permit, Print
from journals.rules.blank_facts import Form

COLUMNS = (
    Column("Время", ("at",), 13, centred=True),
    Column("Форма", ("form",), 14, centred=True),
    Column("№", ("number",), 9, centred=True),
    Column("Поезд", ("train",), 17, centred=True),
    Column("Перегон", ("section",), 36),
    Column("Содержание", ("text",)),
    Column("Подписал", ("signed_by",), 28),
    Column("Состояние", ("status",), 22, centred=True),
    Column("Печатался, раз", ("prints",), 15, centred=True),
    Column("Код на бланке", ("short_code",), 20, centred=True),
)


class Permits(Contents):
    title = "Реестр выданных бланков"
    short_title = "Бланки"
    fields = {column.keys[0]: column.title for column in COLUMNS[1:]}

    def books(self) -> list[tuple[Book, Iterator[Entry]]]:
        return [(Book(columns=COLUMNS), self._entries())]

    def size(self) -> int:
        return queries.during(self.station.code, self.start, self.end).count()

    def _entries(self) -> Iterator[Entry]:
        for start, end in self.days():
            permits = list(queries.during(self.station.code, start, end))
            logged = Print.objects.filter(permit__in=[permit.id for permit in permits])
            prints = Counter(logged.values_list("permit", flat=True))
            yield from (self._entry(permit, prints[permit.id]) for permit in permits)

    def _entry(self, permit: Permit, prints: int) -> Entry:
        route = permit.sections or [permit.section]
        cells = {
            "at": Cell(moment=permit.at),
            "form": Cell(Form(permit.form).russian),
            "number": Cell(number=permit.number),
            "train": Cell(permit.train),
            "section": Cell("; ".join(self.section_names.get(code, "") for code in route)),
            "text": Cell(_text(permit)),
            "signed_by": Cell(permit.signed_by),
            "status": Cell(PERMIT_STATUS_NAMES[permit.status]),
            "prints": Cell(number=prints),
            "short_code": Cell(permit.short_code),
        }
        annulled = permit.status == "annulled"
        marks = (f"АННУЛИРОВАН: {permit.annul_reason}",) if annulled else ()
        return Entry(at=permit.at, side=0, cells=cells, marks=marks + late_mark(permit))


def _text(permit: Permit) -> str:
    """A ДУ-61 can be pages long; the warnings themselves are in their own book."""
    facts = permit.facts
    if facts.rows:
        return f"Предупреждение на поезд № {facts.train}. Предупреждений: {len(facts.rows)}."
    return " ".join((*(f"{mark}." for mark in facts.marks), permit.text))
