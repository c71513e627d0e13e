"""What the operator's commands share."""

from typing import Any

import psycopg
from django.core.management.base import BaseCommand, CommandError
from django.db import Error as DjangoDatabaseError

from journals.operations.database import OperationError

LINES_IN_DOUBT = "Every line is now unknown until its duty officers confirm it against paper."


class Operation(BaseCommand):
    """Ends with a sentence, not a traceback, when the disk or the database says no."""

    requires_system_checks = ()

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except (OperationError, OSError) as error:
            raise CommandError(str(error)) from error
        except (psycopg.Error, DjangoDatabaseError) as error:
            if isinstance(error.__cause__ or error, psycopg.errors.UndefinedTable):
                advice = "Check PEREGON_DATA and DATABASE_URL, or run `migrate`."
                cause = str(error).splitlines()[0]
                raise CommandError(f"The database lacks a table ({cause}). {advice}") from error
            raise CommandError(f"The database failed: {error}") from error
