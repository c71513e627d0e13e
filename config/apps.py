"""Loads Celery together with Django, and not with the package, which the supervisor imports too."""

from importlib import import_module

from django.apps import AppConfig


class RuntimeConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        import_module("config.celery")
