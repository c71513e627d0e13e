from typing import Any

from django.core.management.base import CommandError

from journals.operations import anchor, database
from journals.operations.management.base import Operation

ADVICE = (
    "The database lacks entries that this installation has recorded, so a line that it shows free "
    "may be occupied. Check DATABASE_URL; otherwise run `restore FILE`, or `cut_history` to go on "
    "with this database."
)


class Command(Operation):
    help = "Fail if the database is behind the head kept in the data folder."

    def handle(self, *args: Any, **options: Any) -> None:
        with database.connect() as db:
            problems = anchor.lost(db)
        if problems:
            raise CommandError("\n".join([ADVICE, *problems]))
