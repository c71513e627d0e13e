"""The ledger, the current state derived from it, and what the write path keeps beside them."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from journals.rules.clock import entered_late

# The last restore and the set-up history must be found without searching the whole ledger.
RARE_TYPES = (
    "categories.defined",
    "history.cut",
    "section.defined",
    "section.removed",
    "station.defined",
    "station.removed",
    "user.defined",
)


class Entry(models.Model):
    """Appended only by the SQL function `ledger_append`; triggers refuse every change."""

    seq = models.BigIntegerField(primary_key=True)
    type = models.TextField()
    version = models.SmallIntegerField()
    at = models.DateTimeField()
    recorded_at = models.DateTimeField()
    late = models.BooleanField()
    station = models.TextField()
    section = models.TextField()
    private = models.BooleanField()
    actor = models.TextField()
    username = models.TextField()
    payload = models.TextField()  # JSON, kept as the very text that was hashed
    hash = models.TextField()

    class Meta:
        indexes = [
            models.Index(fields=["station", "seq"], name="entry_by_station"),
            models.Index(fields=["section", "seq"], name="entry_by_section"),
            models.Index(fields=["section", "at"], name="entry_by_time"),
            models.Index(
                fields=["type", "seq"], condition=models.Q(type__in=RARE_TYPES), name="entry_rare"
            ),
            models.Index(
                fields=["section", "at"],
                condition=models.Q(type__in=("line.working_changed", "outage.declared")),
                name="entry_of_working",
            ),
        ]


class Head(models.Model):
    """One row, locked last by every write, so that `seq` is gapless and in commit order."""

    seq = models.BigIntegerField()
    hash = models.TextField()


class State(models.Model):
    """One part of the rules' World. A row with no data is only there to be locked."""

    key = models.TextField(primary_key=True)
    data = models.TextField(null=True)


class Hold(models.Model):
    """The database's own guard: a line has at most one exclusive hold."""

    pk = models.CompositePrimaryKey("section", "track")
    section = models.TextField()
    track = models.SmallIntegerField()
    passage = models.TextField()


class JournalRow(models.Model):
    """A row that can be rebuilt from the ledger. `position` only settles ties in time."""

    position = models.BigAutoField(primary_key=True)
    at = models.DateTimeField()
    recorded_at = models.DateTimeField()
    late = models.BooleanField()
    actor = models.TextField()

    class Meta:
        abstract = True

    @property
    def entered_late(self) -> bool:
        return self.late or entered_late(self.at, self.recorded_at)


class LineChange(JournalRow):
    """What a line showed from `at` on. History entered late changed it only when recorded."""

    section = models.TextField()
    track = models.SmallIntegerField()
    working = models.TextField()
    closed = models.BooleanField()
    state = models.TextField()
    trains = ArrayField(models.TextField())

    class Meta:
        indexes = [models.Index(fields=["section", "track", "at"], name="line_change_by_time")]


class Answer(models.Model):
    """The first answer given under an idempotency key."""

    pk = models.CompositePrimaryKey("username", "key")
    username = models.TextField()
    key = models.TextField()
    fingerprint = models.TextField()
    status = models.SmallIntegerField()
    body = models.TextField()
    token_stations = ArrayField(models.TextField(), null=True)
    recorded_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["recorded_at"], name="answer_by_time")]


class RefusedCommand(models.Model):
    at = models.DateTimeField()
    actor = models.TextField()
    station = models.TextField()
    section = models.TextField()
    train = models.TextField()
    command = models.TextField()
    variant = models.TextField(db_default="")  # the kind of movement, telephonogram, blank or order
    code = models.TextField()
    rule = models.TextField()
    detail = models.TextField()

    class Meta:
        indexes = [
            models.Index(fields=["station", "at"], name="refusal_by_station"),
            models.Index(fields=["section", "at"], name="refusal_by_section"),
            models.Index(fields=["at"], name="refusal_by_time"),
        ]


class RecentFact(models.Model):
    """What a correction replays. It is trusted only while it adds up to the current state."""

    pk = models.CompositePrimaryKey("stretch", "number")
    stretch = models.TextField()
    number = models.BigIntegerField()
    data = models.TextField()
