from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from journals.network.authors import SYSTEM
from journals.network.models import User
from journals.setup.lockout import unlock_by


class Command(BaseCommand):
    help = "Lift a sign-in lockout at once."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(username__iexact=options["username"]).first()
        if user is None:
            raise CommandError(f"there is no user {options['username']}")
        unlock_by(SYSTEM.person, user)
        self.stdout.write(f"{user.person.name} снова может войти.")
