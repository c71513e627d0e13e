from django.contrib.postgres.fields import ArrayField
from django.db import models

from journals.ledger.models import JournalRow


class Order(JournalRow):
    id = models.TextField(unique=True)
    kind = models.TextField()
    number = models.IntegerField()
    district = models.TextField()
    section = models.TextField()
    tracks = ArrayField(models.SmallIntegerField())
    train = models.TextField()
    train_number = models.SmallIntegerField()
    station = models.TextField()
    text = models.TextField()
    signed_by = models.TextField()
    addressees = ArrayField(models.TextField())
    received_at_station = models.TextField()
    served = models.BooleanField(db_default=False)
    cancelled_at = models.DateTimeField(null=True)
    cancel_reason = models.TextField(db_default="")

    class Meta:
        indexes = [
            models.Index(fields=["section", "at"], name="order_by_section"),
            models.Index(fields=["station", "at"], name="order_by_station"),
            models.Index(fields=["train_number", "at"], name="order_by_train"),
        ]


class Acknowledgement(JournalRow):
    order = models.TextField(db_index=True)
    station = models.TextField()


class EarlierRelease(models.Model):
    """When release 0.1 made its last entry here. No row if it made none.

    It gave ended orders the status `in_force`, and what it recorded must go on reading the same.
    """

    until = models.DateTimeField()
