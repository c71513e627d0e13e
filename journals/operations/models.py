from django.db import models


class Notice(models.Model):
    """What one machine tells the others; see `bulletin`."""

    name = models.TextField(primary_key=True)
    value = models.TextField()
    seal = models.TextField()


class Service(models.Model):
    """One row: when the record was last served, and from which cluster and timeline."""

    id = models.SmallIntegerField(primary_key=True)
    served_at = models.DateTimeField()
    timeline = models.TextField()
