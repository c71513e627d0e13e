"""Loads Celery together with Django, and not with the package, which the supervisor imports too."""

from importlib import import_module

from django.apps import AppConfig, apps
from django.db.models.signals import pre_migrate

from config.database.fitness import require_fit_database


class RuntimeConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        import_module("config.celery")
        # The signal comes once for each app with models; any one of them will do.
        pre_migrate.connect(require_fit_database, apps.get_app_config("contenttypes"))
