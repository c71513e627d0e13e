from django.contrib.postgres.fields import ArrayField
from django.db import models

from journals.ledger.models import JournalRow


class Telephonogram(JournalRow):
    """One row serves both stations' books. `station` is where it was written down."""

    id = models.TextField(unique=True)
    station = models.TextField()
    section = models.TextField()
    track = models.SmallIntegerField()
    kind = models.TextField()
    train = models.TextField()
    train_number = models.SmallIntegerField()
    sender = models.TextField()
    receiver = models.TextField()
    address = models.TextField()
    text = models.TextField()
    number = models.IntegerField(null=True)
    status = models.TextField()
    passages = ArrayField(models.TextField())
    irregular = models.TextField()
    signed_by = models.TextField()
    written_by = models.TextField(db_default="")
    received_by = models.TextField(db_default="")
    countersigned_by = models.TextField(db_default="")
    confirmed_by = models.TextField(db_default="")
    confirmed_at = models.DateTimeField(null=True)
    only_for = models.TextField(db_default="")  # the other station's book has it differently

    class Meta:
        indexes = [
            models.Index(fields=["sender", "at"], name="telephonogram_by_sender"),
            models.Index(fields=["receiver", "at"], name="telephonogram_by_receiver"),
            models.Index(fields=["train_number", "at"], name="telephonogram_by_train"),
        ]


class BookNote(JournalRow):
    """A handover, a change of working or a written notice, in one station's book."""

    station = models.TextField()
    section = models.TextField()
    track = models.SmallIntegerField(null=True)
    kind = models.TextField()
    text = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["station", "at"], name="book_note_by_time")]
