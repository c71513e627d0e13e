from typing import Any

from django.core.management.base import CommandError

from journals.operations import audit
from journals.operations.management.base import Operation


class Command(Operation):
    help = "Check the ledger's hash chain, and every table against a replay of the ledger."

    def handle(self, *args: Any, **options: Any) -> None:
        result = audit.verify()
        if not result.ok:
            raise CommandError("\n".join(["The check failed.", *result.problems]))
        self.stdout.write(f"Verified {result.seq} ledger entries and every table.")
