"""What the shipper says of itself. Pages read this, and never the mount, which may hang."""

import errno
from dataclasses import dataclass
from datetime import datetime, timedelta

import msgspec
from django.conf import settings
from django.utils import timezone

from journals.ledger import chain
from journals.ledger.models import Entry
from journals.operations import bulletin

NOTICE = "second copy"
LATE_AFTER = timedelta(seconds=10)
SILENT_AFTER = timedelta(minutes=1)

NOT_SET = "Второй копии нет: с этой машиной пропадёт всё, что записано после вывезенной копии."
SILENT = "Передача не отвечает: не идут фоновые работы или зависла папка второй копии."
NO_BASE = "Полная копия в этой папке ещё не снята или не проверена."
SAME_DISK = "Папка лежит на одном диске с данными. Проверьте, подключена ли она."
FOREIGN = (
    "В папке лежит копия другой установки, и она оставлена как есть. "
    "Восстановите данные из неё или укажите пустую папку."
)
UNMOUNTED = "Папка не подключена: нет диска, который был в {}."
AHEAD = "Во второй копии есть записи, которых нет в базе данных. Она оставлена как есть."
RIVAL = "В эту папку писал и другой сервер. Остановите его и уберите из неё папку {}."
_NO_ROOM = "На диске нет места."
_CAUSES = {
    errno.ENOENT: "Папка не найдена. Проверьте, подключена ли она.",
    errno.ENOTDIR: "По этому пути лежит файл, а не папка.",
    errno.ENOSPC: _NO_ROOM,
    errno.EDQUOT: _NO_ROOM,
    errno.EROFS: "Папка подключена только для чтения.",
    errno.EACCES: "Нет права записи в папку.",
}


class Trouble(Exception):
    """Shipping cannot go on; the message is for the status page."""


def in_words(error: Exception) -> str:
    if isinstance(error, Trouble):
        return str(error)
    known = _CAUSES.get(error.errno or 0) if isinstance(error, OSError) else None
    return known or f"Сбой: {str(error).partition(chr(10))[0] or type(error).__name__}"


class Report(msgspec.Struct, frozen=True):
    at: datetime
    folder: str
    seq: int  # the last entry that a restore would give
    base_at: datetime | None
    troubles: tuple[str, ...]
    mount: str = "/"  # where the folder's filesystem was mounted when it was last written to
    lost_in: str = ""  # the earlier history, if it has entries that the last cut lost


def last_report() -> Report | None:
    return bulletin.decoded(bulletin.read().get(NOTICE), Report)


@dataclass(frozen=True, slots=True)
class Standing:
    report: Report | None
    waiting: int  # entries that a lost machine would take with it
    lag: timedelta  # the age of the oldest of them
    troubles: tuple[str, ...]

    @classmethod
    def current(cls) -> "Standing":
        report, now = last_report(), timezone.now()
        is_heard = report is not None and abs(now - report.at) < SILENT_AFTER
        if not is_heard and not settings.SECOND_COPY:
            report = None  # it has been switched off
        shipped = report.seq if report else 0
        oldest = Entry.objects.filter(seq=shipped + 1).values_list("recorded_at", flat=True).first()
        lag = max(now - (oldest or now), timedelta())
        if report and is_heard:
            late = f"Копия отстаёт больше чем на {LATE_AFTER.seconds} с."
            troubles = report.troubles or ((late,) if lag > LATE_AFTER else ())
        else:
            troubles = (SILENT if settings.SECOND_COPY else NOT_SET,)
        return cls(report, max(0, chain.head()[0] - shipped), lag, troubles)
