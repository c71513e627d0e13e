"""The result of the last check of the ledger, kept outside the database that it judges."""

import logging
from collections.abc import Iterable
from datetime import datetime

import msgspec
from django.utils import timezone

from journals.operations import anchor, records

RECORD = "integrity.json"
UNGUARDED = "Защита реестра от изменений отключена."
TRAIL_UNGUARDED = "Защита журнала аудита от изменений отключена."
# These weaken the checks, but say nothing against the entries.
_FOR_THE_ADMIN_ALONE = (anchor.UNREADABLE, UNGUARDED, TRAIL_UNGUARDED)

log = logging.getLogger(__name__)


class Result(msgspec.Struct, frozen=True):
    at: datetime
    seq: int
    problems: tuple[str, ...]
    doubts: tuple[str, ...] = ()  # those of the problems that a cut of history settles

    @property
    def ok(self) -> bool:
        return not self.problems


def last_result() -> Result | None:
    return records.load_if_sound(RECORD, Result)


def is_alarming() -> bool:
    """Whether those who read the journals must be told not to trust them."""
    result = last_result()
    return any(each not in _FOR_THE_ADMIN_ALONE for each in (result.problems if result else ()))


def record(seq: int, problems: Iterable[str], doubts: Iterable[str] = ()) -> Result:
    doubts = tuple(dict.fromkeys(doubts))
    result = Result(timezone.now(), seq, tuple(dict.fromkeys([*problems, *doubts])), doubts)
    log_problems(result)
    records.save(RECORD, result)
    return result


def log_problems(result: Result | None) -> None:
    if result and result.problems:
        log.error("the integrity check has failed: %s", " ".join(result.problems))


def settle_doubts() -> None:
    if (last := last_result()) and last.doubts:
        record(last.seq, (each for each in last.problems if each not in last.doubts))
