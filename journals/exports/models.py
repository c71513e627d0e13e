"""Files that people have asked for. They are no part of the record, and they expire."""

from django.db import models


class Export(models.Model):
    class Status(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        READY = "ready"
        FAILED = "failed"

    id = models.TextField(primary_key=True)
    owner = models.TextField(db_index=True)  # a username
    made_by = models.TextField()
    station = models.TextField()
    journal = models.TextField()
    format = models.TextField()
    start = models.DateTimeField()
    end = models.DateTimeField()
    period = models.TextField()  # in words
    status = models.TextField(choices=Status, default=Status.WAITING)
    attempts = models.SmallIntegerField(default=0)
    done = models.IntegerField(default=0)
    total = models.IntegerField()
    size = models.BigIntegerField(null=True)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()


class Chunk(models.Model):
    """A file lies in the database, so that every web process can read it."""

    pk = models.CompositePrimaryKey("export", "number")
    export = models.ForeignKey(Export, models.CASCADE, related_name="chunks")
    number = models.IntegerField()
    content = models.BinaryField()
