"""Asking for a file: its limits, and whether it is made at once or by the worker."""

import logging
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from journals.desk.books.catalogue import JOURNALS
from journals.exports import periods, tasks
from journals.exports.formats import FORMATS
from journals.exports.making import KEPT_FOR, UNFINISHED, make
from journals.exports.models import Export
from journals.ledger.ids import new_token
from journals.network.models import Station
from journals.rules.people import Person
from journals.rules.refusals import Invalid

LONGEST_AT_ONCE = timedelta(days=31)
MOST_UNFINISHED = 3
MOST_KEPT = 20

log = logging.getLogger(__name__)


class TooManyError(Exception):
    """This person already waits for as many files as one may."""


def owned_by(person: Person) -> QuerySet[Export]:
    live = Export.objects.filter(owner=person.username, expires_at__gt=timezone.now())
    return live.order_by("-created_at")


def order(
    person: Person, station: Station, journal: str, file_format: str, period: periods.Period
) -> Export:
    """Asking again for a file that is still being made gives the same export."""
    JOURNALS[journal].require_reader(person)
    total = _checked_size(station, journal, file_format, period)
    what = {"station": station.code, "journal": journal, "format": file_format}
    when = {"start": period.start, "end": period.end}
    unfinished = owned_by(person).filter(status__in=UNFINISHED)
    if same := unfinished.filter(**what, **when).first():
        return same
    export = Export(
        **what,
        **when,
        id=new_token(),
        owner=person.username,
        made_by=person.signature,
        period=period.words,
        total=total,
        created_at=timezone.now(),
        expires_at=timezone.now() + KEPT_FOR,
    )
    if not _is_short(export) and unfinished.count() >= MOST_UNFINISHED:
        raise TooManyError(
            f"Для вас уже готовятся {MOST_UNFINISHED} файла. Дождитесь их или отмените лишние."
        )
    tasks.discard(owned_by(person).exclude(status__in=UNFINISHED)[MOST_KEPT - 1 :])
    export.save(force_insert=True)
    return export


def start(export: Export) -> None:
    """Once the order is committed. If this process dies first, the sweep finds the order."""
    if _is_short(export):
        make(export.id)
    else:
        _wake_worker()


def _is_short(export: Export) -> bool:
    few = export.total <= FORMATS[export.format].at_once
    return few and export.end - export.start <= LONGEST_AT_ONCE


def _checked_size(station: Station, journal: str, file_format: str, period: periods.Period) -> int:
    if period.end - period.start > periods.LONGEST:
        raise Invalid("end", f"Период — не более {periods.LONGEST.days} суток. Разделите его.")
    total = JOURNALS[journal](station, period.start, period.end).size()
    if total > (most := FORMATS[file_format].most):
        detail = f"Записей за период: {total}, а в такой файл входит до {most}. Разделите период."
        raise Invalid("end", detail)
    return total


def _wake_worker() -> None:
    try:
        tasks.sweep.apply_async(retry=False)
    except OperationalError:
        log.warning("The broker is unreachable; the export waits for the next sweep")
