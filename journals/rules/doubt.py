"""Why the record may not be what happened."""

from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from journals.rules.clock import clock, day_of, moscow


class Cause(StrEnum):
    OUTAGE = "outage"
    CLOCK = "clock"  # it went back across a stop, which may then have been of any length
    NOTEBOOK = "notebook"  # a station has sent what it did on paper
    RESTORE = "restore"
    OTHER_DATABASE = "other_database"
    COPIED_FOLDER = "copied_folder"
    LOST_ENTRIES = "lost_entries"


_LOSSES = {
    Cause.RESTORE: "Журнал восстановлен из копии",
    Cause.OTHER_DATABASE: "Сервер перешёл на другую базу данных",
    Cause.COPIED_FOLDER: "Данные сервера возвращены из копии",
    Cause.LOST_ENTRIES: "Сервер потерял последние записи",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Doubt:
    """The record is sure up to `since`."""

    cause: Cause
    since: datetime
    noticed_at: datetime

    def on_top_of(self, earlier: "Doubt | None") -> "Doubt":
        """An outage does not hide that entries were lost before it."""
        if earlier is None:
            return self
        cause = self.cause if self.cause in _LOSSES else earlier.cause
        return replace(self, cause=cause, since=min(self.since, earlier.since))


def why(doubt: Doubt | None) -> str:
    if doubt is None:  # release 0.1 kept no cause, and had only this one
        return f"{_LOSSES[Cause.RESTORE]}."
    since, until = clock(doubt.since), clock(doubt.noticed_at)
    if day_of(doubt.since) != day_of(doubt.noticed_at):
        since += f" {moscow(doubt.since):%d.%m}"
        until += f" {moscow(doubt.noticed_at):%d.%m}"
    if doubt.cause is Cause.OUTAGE:
        return f"Сервер не работал с {since} до {until}: поезда могли идти по бумаге."
    if doubt.cause is Cause.NOTEBOOK:
        return "Внесены записи с бумаги."
    if doubt.cause is Cause.CLOCK:
        return "Часы сервера переведены назад: неизвестно, как долго он не работал."
    return f"{_LOSSES[doubt.cause]}: записей после {since} в журнале может не быть."
