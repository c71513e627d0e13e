"""The Celery application. Tasks live in each app's `tasks.py`."""

from celery import Celery

app = Celery("peregon")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # the "current" application is known to the importing thread only
