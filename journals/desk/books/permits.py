from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from django.db.models import QuerySet
from django.utils.text import Truncator

from journals.desk.books.base import Column, Journal, Paper, Screen, Tab, Values, centred
from journals.desk.books.screen import bold, button, opening_on, struck, tags, words
from journals.desk.situation import Situation
from journals.desk.steps import permitting
from journals.desk.templatetags.railway import PERMIT_STATUS_NAMES
from journals.permits import queries
from journals.permits.models import Permit, Print
from journals.permits.queries import PermitEntry
from journals.rules.blank_facts import Form

LONGEST_ON_SCREEN = 220


class Permits(Journal[PermitEntry]):
    name, title = "permits", "Реестр выданных бланков"
    tab = Tab(5, "Бланки", "Б", "Comma", "permit.")
    nothing = "За это время бланков не выдано."
    columns = (
        Column("blank", "Бланк", screen=Screen(style="nowrap"), in_sheet=False),
        Column("at", "Время", centred(13), Screen(style="nowrap"), in_sheet=False),
        Column("form", "Форма", centred(14)),
        Column("number", "№", centred(9)),
        Column("train", "Поезд", centred(17), Screen(style="bold")),
        Column("section", "Перегон", Paper(36)),
        Column("text", "Содержание", Paper(), Screen("Текст", "small")),
        Column("signed_by", "Подписал", Paper(28), Screen("Подпись", "small nowrap")),
        Column("status", "Состояние", centred(22), Screen(style="small")),
        Column("prints", "Печатался, раз", centred(15), Screen("Печать")),
        Column("short_code", "Код на бланке", centred(20)),
    )

    def found(self) -> QuerySet[Permit]:
        return queries.during(self.station.code, self.start, self.end)

    def entries(self) -> list[PermitEntry]:
        return queries.entries(list(self.found()))

    def values(self, permit: PermitEntry) -> Values:
        text = " ".join((*(f"{mark}." for mark in permit.marks), permit.text))
        if permit.rows:  # a ДУ-61 can be pages long, and the warnings are in their own book
            text = f"Предупреждение на поезд № {permit.train}. Предупреждений: {len(permit.rows)}."
        route = permit.sections or [permit.section]
        return {
            "form": Form(permit.form).russian,
            "section": "; ".join(self.section_names.get(code, "") for code in route),
            "text": text,
            "status": PERMIT_STATUS_NAMES[permit.status],
            "prints": self._prints[permit.id],
        }

    def marks(self, permit: PermitEntry) -> Iterator[str]:
        if permit.status == "annulled":
            yield f"АННУЛИРОВАН: {permit.annul_reason}"
        yield from super().marks(permit)

    def shown(self, permit: PermitEntry, now: Situation) -> Values:
        text = Truncator(permit.text).chars(LONGEST_ON_SCREEN)
        if permit.status == "annulled":
            text = words(struck(text), permit.annul_reason)
        form, status = Form(permit.form).russian, PERMIT_STATUS_NAMES[permit.status]
        if now.may_sign and permit.status == "issued":
            status = opening_on(status, permitting.annul(now, permit.id, Form(permit.form), ""))
        label = f"Напечатать {form} № {permit.number}"
        return {
            "blank": words(bold(form), permit.number and f"№ {permit.number}"),
            "text": words(*(bold(f"{mark}.") for mark in permit.marks), text, tags(permit)),
            "status": status,
            "prints": permit.pdf_url and button("Напечатать", label, "print", permit.pdf_url),
        }

    @cached_property
    def _prints(self) -> Counter[str]:
        logged = Print.objects.filter(permit__in=self.found().values("id"))
        return Counter(logged.values_list("permit", flat=True))
