from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from journals.ledger.setup import save_user
from journals.ledger.write import writing
from journals.network.authors import SYSTEM
from journals.network.models import User
from journals.rules.people import Role
from journals.setup.lockout import unlock
from journals.setup.passwords import new_password


class Command(BaseCommand):
    help = "Give an admin a new password, print it once, and let them sign in."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username", nargs="?", help="needed if there are several admins")

    def handle(self, *args: Any, **options: Any) -> None:
        admins = list(User.objects.filter(role=Role.ADMIN).order_by("username"))
        if not admins:
            raise CommandError("there is no admin yet: start the server and open its link")
        chosen = [each for each in admins if options["username"] in (None, each.username)]
        if len(chosen) != 1:
            raise CommandError(f"name one of the admins: {', '.join(a.username for a in admins)}")
        admin, password = chosen[0], new_password()
        with writing(SYSTEM) as write:
            save_user(write, admin, {"password": password, "is_active": True, "directory": False})
        unlock(admin.username)
        self.stdout.write(f"Новый пароль для {admin.username}: {password}")
