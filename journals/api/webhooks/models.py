from django.contrib.postgres.fields import ArrayField
from django.db import models


class Webhook(models.Model):
    """The ledger is the queue: what follows `cursor` is still to be delivered."""

    url = models.TextField()
    name = models.TextField(default="")
    stations = ArrayField(models.TextField(), default=list)  # empty: the whole network
    types = ArrayField(models.TextField(), default=list)  # empty: every type
    active = models.BooleanField(default=True)
    secret = models.TextField()
    old_secret = models.TextField(default="")
    old_secret_until = models.DateTimeField(null=True)
    cursor = models.BigIntegerField()
    revision = models.IntegerField(default=0)  # counts an admin's changes
    failures = models.IntegerField(default=0)
    retry_at = models.DateTimeField(null=True)
    leased_until = models.DateTimeField(null=True)  # while a courier has it
    created_by = models.TextField()
    created_at = models.DateTimeField()


class Delivery(models.Model):
    """One attempt."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    seq = models.BigIntegerField()
    at = models.DateTimeField(db_index=True)
    milliseconds = models.IntegerField()
    status = models.SmallIntegerField(null=True)
    error = models.TextField()
