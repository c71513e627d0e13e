from typing import Any

from journals.network.files.tables import read_tables
from journals.setup.management.importing import ImportCommand


class Command(ImportCommand):
    help = "Add or update stations, sections and staff from a CSV or XLSX file, all or nothing."

    def use(self, data: bytes, options: dict[str, Any]) -> None:
        self.write(read_tables(data), dry_run=options["dry_run"])
