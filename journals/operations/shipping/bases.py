"""Putting a base backup in the second place, and discarding what it makes needless."""

import errno
import os
import shutil
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

from django.utils import timezone

from journals.operations import archive, records
from journals.operations.shipping import place
from journals.operations.shipping.place import History
from journals.operations.shipping.reading import Base, Reading, newest_base

RENEWED_AFTER = timedelta(days=1)
BASES_KEPT = 2
HISTORY_KEPT_FOR = timedelta(days=14)


def restorable(history: History) -> Base | None:
    """The newest base, if all of the tail reads back and joins it."""
    base = newest_base(history)
    return base if base and not Reading(base).to_the_end().gaps else None


def is_old(base: Base, migrations: list[tuple[str, str]], edition: int) -> bool:
    """Also after an upgrade, so that a tail seldom has to span two schemas."""
    is_upgraded = not {*migrations} <= {*base.manifest.migrations}
    age = abs(timezone.now() - base.manifest.taken_at)
    return is_upgraded or edition > base.edition or age > RENEWED_AFTER


def copy(source: Path, history: History, target: Path) -> None:
    """It leaves room for the tail, which matters more."""
    history.discard_drafts()
    if shutil.disk_usage(history.folder).free < source.stat().st_size + archive.RESERVE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    with records.written_whole(target, make_folder=False) as draft:
        shutil.copyfile(source, draft)
        archive.checked(draft)


def prune(history: History, now: datetime) -> None:
    """Call once `history` has a new base. The one before it stays: it has what the cut lost."""
    history.discard_before(history.bases()[-BASES_KEPT:][0][0])
    earlier = [each for each in place.histories(history.folder.parent) if each <= history]
    for old, successor in pairwise(earlier[:-1]):
        if old.origin == history.origin and now - successor.begun > HISTORY_KEPT_FOR:
            old.discard()
