from functools import cached_property

from django.contrib.postgres.fields import ArrayField
from django.db import models

from journals.ledger.models import JournalRow
from journals.network.codec import from_plain
from journals.rules.blank_facts import BlankFacts


class Permit(JournalRow):
    id = models.TextField(unique=True)
    short_code = models.TextField(db_index=True)
    station = models.TextField()
    section = models.TextField()
    sections = ArrayField(models.TextField())  # the route of a ДУ-61
    track = models.SmallIntegerField(null=True)
    form = models.TextField()
    number = models.IntegerField(null=True)
    status = models.TextField()
    train = models.TextField()
    train_number = models.SmallIntegerField()
    passage = models.TextField()
    notice = models.TextField()
    text = models.TextField()
    signed_by = models.TextField()
    park_order = models.TextField()
    facts_data = models.JSONField()
    annul_reason = models.TextField(db_default="")

    class Meta:
        indexes = [
            models.Index(fields=["station", "at"], name="permit_by_time"),
            models.Index(fields=["train_number", "at"], name="permit_by_train"),
            models.Index(fields=["at"], condition=models.Q(form="DU-61"), name="permit_warnings"),
        ]

    @cached_property
    def facts(self) -> BlankFacts:
        return from_plain(self.facts_data, BlankFacts)


class Print(JournalRow):
    permit = models.TextField(db_index=True)
