from django.db import models

from journals.ledger.models import JournalRow


class Shift(JournalRow):
    """`at` is when duty was taken."""

    id = models.TextField(unique=True)
    station = models.TextField()
    username = models.TextField()
    name = models.TextField()
    role = models.TextField()
    irregular = models.TextField()
    ended_at = models.DateTimeField(null=True)
    handed_to = models.TextField(db_default="")
    counters = models.JSONField(db_default={})
    inventory = models.TextField(db_default="")

    class Meta:
        indexes = [
            models.Index(fields=["station", "at"], name="shift_by_time"),
            models.Index(fields=["station"], condition=models.Q(ended_at=None), name="shift_now"),
        ]
