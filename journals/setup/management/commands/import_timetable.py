from typing import Any

from journals.network.authors import SYSTEM
from journals.setup.management.importing import ImportCommand
from journals.timetable.importing import import_timetable
from journals.timetable.trips import LIMITS


class Command(ImportCommand):
    help = "Replace the timetable with that of a CSV, XLSX or GTFS file, all or nothing."
    largest_file = LIMITS.file_bytes

    def use(self, data: bytes, options: dict[str, Any]) -> None:
        name, dry_run = options["file"].name, options["dry_run"]
        report = import_timetable(SYSTEM.person, data, name, dry_run=dry_run)
        for note in report.notes:
            self.stdout.write(str(note))
        ending = "Записано." if report.written else "Это расписание уже действует."
        ending = "Это проверка: ничего не записано." if dry_run else ending
        self.stdout.write(f"{report.counts} {ending}")
