from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db import DatabaseError

from journals.audit import trail
from journals.audit.models import Action
from journals.network.authors import SYSTEM
from journals.operations import backups
from journals.operations.management.base import Operation

MARKED = "The ledger is in doubt. The backup is marked, and `restore` will need a flag for it."


class Command(Operation):
    help = "Copy Peregon's tables into one file, while they are being served or not."

    def add_arguments(self, parser: ArgumentParser) -> None:
        where = "a new file or an existing folder; default: the backup folder"
        parser.add_argument("target", nargs="?", type=Path, help=where)

    def handle(self, *args: Any, target: Path | None, **options: Any) -> None:
        if target is None or target.is_dir():
            target = backups.new_path("manual", target)
        backup = backups.take(target.resolve())
        self.stdout.write(f"Saved {backup.seq} ledger entries to {backup.path}")
        if backup.doubts:
            self.stderr.write("\n".join([MARKED, *backup.doubts]))
        # A backup matters most when the database is full, read-only or not yet upgraded.
        with suppress(DatabaseError):
            entries = f"Записей реестра: {backup.seq}"
            trail.record(Action.BACKUP_TAKEN, SYSTEM.person, backup.path, entries, *backup.doubts)
