from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from journals.operations import backups
from journals.operations.management.base import Operation


class Command(Operation):
    help = "Copy the whole database into one file, while it is being served or not."

    def add_arguments(self, parser: ArgumentParser) -> None:
        where = "a new file or an existing folder; default: the backup folder"
        parser.add_argument("target", nargs="?", type=Path, help=where)

    def handle(self, *args: Any, target: Path | None, **options: Any) -> None:
        if target is None or target.is_dir():
            target = backups.new_path("manual", target)
        backup = backups.take(target.resolve())
        self.stdout.write(f"Saved {backup.seq} ledger entries to {backup.path}")
