from django.db import models

from journals.ledger.models import JournalRow


class Fault(JournalRow):
    id = models.TextField(unique=True)
    number = models.IntegerField()
    station = models.TextField()
    section = models.TextField()
    track = models.SmallIntegerField(null=True)
    text = models.TextField()
    block_failed = models.BooleanField()
    seal_removed = models.BooleanField()
    counters = models.JSONField()
    reported_by = models.TextField()
    notified = models.TextField()
    notified_at = models.DateTimeField()
    notified_via = models.TextField()
    dispatcher_told = models.BooleanField()
    signed_by = models.TextField()
    attended_at = models.DateTimeField(null=True)
    attended_by = models.TextField(db_default="")
    repaired_at = models.DateTimeField(null=True)
    repair_recorded_at = models.DateTimeField(null=True)
    repair_text = models.TextField(db_default="")
    cause = models.TextField(db_default="")
    repair_counters = models.JSONField(null=True)
    repaired_by = models.TextField(db_default="")
    repair_signed_by = models.TextField(db_default="")

    class Meta:
        indexes = [models.Index(fields=["station", "at"], name="fault_by_station")]
