from functools import cached_property

from django.db import models

from journals.ledger.models import JournalRow
from journals.network.codec import from_plain
from journals.rules.commands import Restriction


class TrackWarning(JournalRow):
    id = models.TextField(unique=True)
    number = models.IntegerField()
    district = models.TextField()
    section = models.TextField()
    restriction_data = models.JSONField()
    ends_at = models.DateTimeField(null=True)
    signed_by = models.TextField()
    requester = models.TextField()
    requested_by = models.TextField()
    extends = models.TextField()
    cancelled_at = models.DateTimeField(null=True)
    cancelled_by = models.TextField(db_default="")
    cancel_reason = models.TextField(db_default="")
    reason = models.TextField(db_default="")
    may_cancel = models.TextField(db_default="")
    cancel_requested_by = models.TextField(db_default="")
    cancelled_by_superior = models.BooleanField(db_default=False)

    class Meta:
        indexes = [models.Index(fields=["section", "at"], name="warning_by_section")]

    @cached_property
    def restriction(self) -> Restriction:
        return from_plain(self.restriction_data, Restriction)
