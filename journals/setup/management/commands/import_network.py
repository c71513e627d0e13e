from argparse import ArgumentParser
from typing import Any

from journals.network.files.tables import read_tables
from journals.setup.checking import is_coded
from journals.setup.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Add or update stations, sections and staff from a CSV or XLSX file, all or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--only",
            default="",
            help="the stations to take, between commas: codes, their first digits, "
            "ranges such as 1930-1945, or the text of any cell",
        )
        parser.add_argument(
            "--separate", action="store_true", help="a line beside another has its own tracks"
        )

    def use(self, data: bytes, options: dict[str, Any]) -> None:
        self.write(
            read_tables(data, options["only"]),
            dry_run=options["dry_run"],
            is_separate=lambda row: options["separate"] or is_coded(row),
        )
