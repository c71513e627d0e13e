from django.db import models


class Notice(models.Model):
    """What one machine tells the others; see `bulletin`."""

    name = models.TextField(primary_key=True)
    value = models.TextField()
    seal = models.TextField()
