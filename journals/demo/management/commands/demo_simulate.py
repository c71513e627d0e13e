"""Play the demo's neighbours and dispatcher until stopped."""

from typing import Any

from django.core.management.base import BaseCommand

from journals.demo import simulator
from journals.demo.guard import require_demo


class Command(BaseCommand):
    help = "Demo only: play the neighbouring stations and the dispatcher until stopped."

    def handle(self, *args: Any, **options: Any) -> None:
        require_demo()
        simulator.run()
