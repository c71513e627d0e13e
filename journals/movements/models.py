from django.contrib.postgres.fields import ArrayField
from django.db import models

from journals.ledger.models import JournalRow


class Movement(JournalRow):
    """Present values. `station` wrote it down; `place` differs for a neighbour's report."""

    id = models.TextField(unique=True)
    station = models.TextField()
    place = models.TextField()
    section = models.TextField()
    track = models.SmallIntegerField()
    event = models.TextField()
    train = models.TextField()
    train_number = models.SmallIntegerField()
    odd = models.BooleanField()
    visit = models.TextField(db_index=True)  # one row of the train journal
    passage = models.TextField(db_index=True)
    station_track = models.TextField()
    passing = models.BooleanField()
    complete = models.BooleanField()
    brought_in_by = models.TextField()
    errand = models.JSONField()
    staff_number = models.TextField()
    notes = ArrayField(models.TextField())
    index = models.TextField()
    wagons = models.IntegerField(null=True)
    mass = models.IntegerField(null=True)
    locomotive = models.TextField()
    driver = models.TextField()
    scheduled_at = models.DateTimeField(null=True)
    note = models.TextField()
    irregular = models.TextField()
    first_written = models.JSONField()  # the correctable values, before any correction
    take_back_reason = models.TextField(db_default="")
    taken_back_by = models.TextField(db_default="")
    taken_back_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)  # the train was broken up here, or taken away

    class Meta:
        indexes = [
            models.Index(fields=["place", "at"], name="movement_by_place"),
            models.Index(fields=["train_number", "at"], name="movement_by_train"),
            models.Index(
                fields=["at"],
                condition=models.Q(train__contains="/"),
                name="movement_of_two_numbers",
            ),
            models.Index(
                fields=["place", "ended_at"],
                condition=models.Q(ended_at__isnull=False),
                name="movement_of_ended_train",
            ),
        ]


class Correction(JournalRow):
    id = models.TextField(unique=True)
    movement = models.TextField(db_index=True)
    changes = models.JSONField()
    reason = models.TextField()


class Renumbering(JournalRow):
    id = models.TextField(unique=True)
    station = models.TextField()
    visit = models.TextField(db_index=True)
    train = models.TextField()
    new_train = models.TextField()


class DelayReason(JournalRow):
    station = models.TextField()
    visit = models.TextField(db_index=True)
    train = models.TextField()
    reason = models.TextField()


class JournalNote(JournalRow):
    """An entry across the page: a handover, an inspection, a remark."""

    station = models.TextField()
    kind = models.TextField()
    text = models.TextField()
    irregular = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["station", "at"], name="journal_note_by_time")]


class ExpectedTrain(JournalRow):
    station = models.TextField()
    day = models.DateField()
    train = models.TextField()
    train_number = models.SmallIntegerField()
    arrives_at = models.DateTimeField(null=True)
    departs_at = models.DateTimeField(null=True)
    from_section = models.TextField()
    to_section = models.TextField()
    index = models.TextField()
    wagons = models.IntegerField(null=True)
    mass = models.IntegerField(null=True)
    key = models.TextField(db_default="")
    run = models.TextField(db_default="")
    station_track = models.TextField(db_default="")
    withdrawn = models.BooleanField(db_default=False)  # kept, to hide the timetable's call

    class Meta:
        constraints = [models.UniqueConstraint(fields=["station", "key"], name="one_plan_a_key")]
        indexes = [models.Index(fields=["station", "day"], name="expected_by_day")]
