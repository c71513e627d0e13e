"""The `peregon` command."""

import os
import sys
from contextlib import nullcontext

from config import environment
from config.postgres import EmbeddedPostgres


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
    from django.core.management import execute_from_command_line

    outside = environment.outside_service("DATABASE_URL")
    with nullcontext() if outside else EmbeddedPostgres(environment.make_data_dir()).running():
        execute_from_command_line(sys.argv)
