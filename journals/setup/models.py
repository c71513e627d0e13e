from django.db import models


class FirstLink(models.Model):
    """The link that creates the first admin. Only its digest is kept."""

    digest = models.CharField(max_length=64, primary_key=True)
    expires_at = models.DateTimeField()
