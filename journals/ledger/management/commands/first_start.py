"""Create the first admin from the environment."""

import os
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from journals.ledger.setup import save_user
from journals.ledger.write import writing
from journals.network.authors import SYSTEM
from journals.network.models import User
from journals.rules.people import Role


class Command(BaseCommand):
    help = "Create `admin` from PEREGON_ADMIN_PASSWORD, if there is no admin yet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("url")

    def handle(self, *args: Any, **options: Any) -> None:
        password = os.environ.get("PEREGON_ADMIN_PASSWORD")
        if not password or User.objects.filter(role=Role.ADMIN).exists():
            return
        admin = User(username="admin", surname="Администратор", role=Role.ADMIN)
        with writing(SYSTEM) as write:
            save_user(write, admin, {})
            # Whoever sets the environment owns the machine, so the password policy does not apply.
            admin.set_password(password)
            admin.save()
