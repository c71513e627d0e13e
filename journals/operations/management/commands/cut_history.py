from typing import Any

from journals.operations import anchor
from journals.operations.cut import cut_history
from journals.operations.management.base import LINES_IN_DOUBT, Operation


class Command(Operation):
    help = "Put every line in doubt, after a promoted standby may have lost the last entries."

    def handle(self, *args: Any, **options: Any) -> None:
        seen = anchor.kept_seq()
        last = cut_history()
        lost = f" At least {seen - last} later entries are lost." if seen > last else ""
        self.stdout.write(f"History is cut after entry {last}.{lost}")
        self.stdout.write(LINES_IN_DOUBT)
