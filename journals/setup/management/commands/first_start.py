import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from journals.ledger.setup import has_admin
from journals.setup import first_admin


class Command(BaseCommand):
    help = "With no admin yet, create one from PEREGON_ADMIN_PASSWORD or print a one-time link."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("url", help="the address that people open")

    def handle(self, *args: Any, **options: Any) -> None:
        if has_admin():
            return
        if password := os.environ.get("PEREGON_ADMIN_PASSWORD"):
            first_admin.create_with_password(password)
        elif not settings.DEMO:
            url = (settings.PUBLIC_URL or options["url"]).rstrip("/")
            self.stdout.write(
                "Чтобы создать администратора, откройте ссылку. "
                f"Она действует один раз, {first_admin.LINK_HOURS} ч:\n"
                f"  {url}/setup/first/{first_admin.new_link()}"
            )
            self.stdout.flush()
