"""What the import commands share."""

from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from journals.network.authors import SYSTEM
from journals.network.files.cells import MAX_FILE_BYTES
from journals.network.files.problems import FileRefused
from journals.network.files.rows import Row, Tables
from journals.setup.importing import import_tables


class ImportCommand(BaseCommand):
    largest_file = MAX_FILE_BYTES

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="show the changes, write none")

    def use(self, data: bytes, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            with options["file"].open("rb") as file:
                data = file.read(self.largest_file + 1)
        except OSError as error:
            raise CommandError(f"cannot read {options['file']}: {error.strerror}") from error
        try:
            self.use(data, options)
        except FileRefused as refusal:
            raise CommandError(f"Ничего не записано.\n{refusal}") from refusal

    def write(
        self,
        tables: Tables,
        *,
        dry_run: bool,
        is_separate: Callable[[Row], bool] = lambda row: True,
    ) -> None:
        report = import_tables(SYSTEM, tables, dry_run=dry_run, is_separate=is_separate)
        for line in (*report.differences, *report.notes):
            self.stdout.write(str(line))
        for row in report.passwords:
            self.stdout.write(f"Пароль для {row.values['username']}: {row.values['password']}")
        ending = "Записано." if report.written else "Это проверка: ничего не записано."
        counts = f"Изменений: {len(report.differences)}, строк без изменений: {report.unchanged}."
        self.stdout.write(f"{counts} {ending}")
