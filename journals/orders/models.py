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
    stations = ArrayField(models.TextField(), db_default=[])  # of an order with no section
    works = models.TextField(db_default="")  # JSON

    class Meta:
        indexes = [
            models.Index(fields=["section", "at"], name="order_by_section"),
            models.Index(fields=["station", "at"], name="order_by_station"),
            models.Index(fields=["train_number", "at"], name="order_by_train"),
        ]


class Acknowledgement(JournalRow):
    order = models.TextField(db_index=True)
    station = models.TextField()
    confirmed_by = models.TextField(db_default="")


class Repetition(JournalRow):
    """Somebody repeated an order: an officer here, one at a paper station, or a driver."""

    class Kind(models.TextChoices):
        READ_BACK = "read_back"
        DICTATED = "dictated"
        DRIVER = "driver"

    order = models.TextField(db_index=True)
    kind = models.TextField()
    station = models.TextField()
    name = models.TextField()
    heard_by = models.TextField()


class DispatcherShift(JournalRow):
    id = models.TextField(unique=True)
    district = models.TextField()
    dispatcher = models.TextField()
    in_force = ArrayField(models.TextField())
    handed_over_at = models.DateTimeField(null=True)
    handed_over = ArrayField(models.TextField(), db_default=[])
    note = models.TextField(db_default="")
    ended_at = models.DateTimeField(null=True)
    relieved_by = models.TextField(db_default="")

    class Meta:
        indexes = [models.Index(fields=["district", "at"], name="dispatcher_shift_by_time")]


class EarlierRelease(models.Model):
    """When release 0.1 made its last entry here. No row if it made none.

    It gave ended orders the status `in_force`, and what it recorded must go on reading the same.
    """

    until = models.DateTimeField()
