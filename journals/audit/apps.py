from importlib import import_module

from django.apps import AppConfig


class AuditConfig(AppConfig):
    name = "journals.audit"

    def ready(self) -> None:
        import_module("journals.audit.sign_ins")  # it listens for sessions that start and end
