from django.db import models

from journals.ledger.models import JournalRow


class SentRow(JournalRow):
    """A notebook's row that is in the journal, so that sending it again makes nothing."""

    station = models.TextField()
    row = models.TextField()
    fingerprint = models.TextField()
    entry = models.TextField(db_index=True)
    text = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "row"], name="row_sent_once")]
