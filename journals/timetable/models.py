"""The timetable is reference data, replaced whole. It is backed up, but is not in the ledger."""

from django.contrib.postgres.fields import ArrayField
from django.db import models


class Edition(models.Model):
    """One import. A replaced one stays for its own days, so that past lateness does not change."""

    imported_at = models.DateTimeField()
    imported_by = models.TextField()
    file_name = models.TextField()
    digest = models.TextField()
    since = models.DateField()  # the day of the import
    until = models.DateField(null=True)  # the day on which another replaced it


class Calendar(models.Model):
    """The days on which a train sets out."""

    edition = models.ForeignKey(Edition, models.DO_NOTHING)
    first = models.DateField()
    last = models.DateField()
    weekdays = models.SmallIntegerField()  # Monday is the lowest bit
    parity = models.SmallIntegerField(null=True)  # of the day of the month
    added = ArrayField(models.DateField())
    removed = ArrayField(models.DateField())


class TimetableCall(models.Model):
    """Times are seconds from the Moscow midnight of the day on which the train sets out."""

    # Without constraints: checking a million rows one by one takes longer than loading them.
    edition = models.ForeignKey(Edition, models.DO_NOTHING, db_constraint=False, db_index=False)
    calendar = models.ForeignKey(Calendar, models.DO_NOTHING, db_constraint=False, db_index=False)
    station = models.TextField()
    train = models.TextField()
    train_number = models.SmallIntegerField()
    turn = models.IntegerField()  # among this train's calls at this station
    arrives = models.IntegerField(null=True)
    departs = models.IntegerField(null=True)
    days_out = models.SmallIntegerField()  # the first of the two times, in whole days
    time_of_day = models.IntegerField()  # and the rest of it
    from_section = models.TextField()
    to_section = models.TextField()
    station_track = models.TextField()
    starts = models.BooleanField()
    ends = models.BooleanField()

    class Meta:
        indexes = [models.Index(fields=["edition", "station"], name="timetable_by_station")]
