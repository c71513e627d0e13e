from django.apps import AppConfig
from django.db.models.signals import post_migrate


class OperationsConfig(AppConfig):
    name = "journals.operations"

    def ready(self) -> None:
        from journals.operations import ownership

        post_migrate.connect(ownership.mark, sender=self)
