from typing import Any

from journals.audit import trail
from journals.audit.models import Action
from journals.network.authors import SYSTEM
from journals.operations import audit
from journals.operations.management.base import Operation


class Command(Operation):
    help = "Replace any table that differs from a replay of the ledger."

    def handle(self, *args: Any, **options: Any) -> None:
        tables = audit.rebuild()
        if tables:
            trail.record(Action.REBUILT, SYSTEM.person, ", ".join(tables))
        self.stdout.write(f"Rebuilt {', '.join(tables)}." if tables else "Every table is right.")
