from argparse import ArgumentParser
from typing import Any

from journals.operations import anchor
from journals.operations.cut import accept_ledger, cut_history
from journals.operations.management.base import LINES_IN_DOUBT, Operation


class Command(Operation):
    help = "Put every line in doubt, and accept the ledger as it stands."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--accept",
            action="store_true",
            help="only end the alarm about a loss that is already recorded; works while serving",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if options["accept"]:
            accepted = accept_ledger()
            self.stdout.write("\n".join(["The ledger is accepted as it stands.", *accepted]))
            return
        seen = anchor.kept_seq()
        last = cut_history()
        lost = f" At least {seen - last} later entries are lost." if seen > last else ""
        self.stdout.write(f"History is cut after entry {last}.{lost}")
        self.stdout.write(LINES_IN_DOUBT)
