"""Axes kept the body of a failed sign-in and the name typed, and either may hold a password.

TRUNCATE, since a deleted row stays in its table's file. A restore migrates too, so an old backup
does not bring them back.
"""

from django.db import migrations

SQL = """
TRUNCATE axes_accessattempt, axes_accessattemptexpiration, axes_accessfailurelog, axes_accesslog;
"""


class Migration(migrations.Migration):
    dependencies = [("setup", "0001_initial"), ("axes", "0010_accessattemptexpiration")]
    operations = [migrations.RunSQL([SQL], migrations.RunSQL.noop)]
