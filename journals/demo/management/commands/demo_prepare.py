"""Make the training line on the demo's first start, and say how to get in."""

from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from journals.demo import history, line
from journals.demo.guard import require_demo
from journals.network.models import Station


class Command(BaseCommand):
    help = "Demo only: make the training line if it is not there, and print the logins."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("url")

    def handle(self, *args: Any, **options: Any) -> None:
        require_demo()
        if not Station.objects.filter(code=line.HOME).exists():
            self.stdout.write("Making the training line and its day of history...")
            history.make()
        self.stdout.write(f"Demo: open {options['url']} and press the first button.")
        self.stdout.write(f"Logins, all fictional, with the password {line.PASSWORD}:")
        for login in line.LOGINS:
            person = login.author.person
            self.stdout.write(f"  {person.username:<14} {person.role.replace('_', ' ')}")
