"""Run by beat."""

from celery import shared_task

from journals.operations import audit, backups


@shared_task
def keep_head() -> None:
    audit.keep_head()


@shared_task
def nightly() -> None:
    backups.run_if_due()
