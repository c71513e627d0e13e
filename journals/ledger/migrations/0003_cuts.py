"""Every feed page asks for the last restore, and must not search the ledger for it."""

from django.db import migrations, models

CUTS = models.Index(fields=["seq"], condition=models.Q(type="history.cut"), name="entry_cuts")


class Migration(migrations.Migration):
    dependencies = [("ledger", "0002_guards")]
    operations = [migrations.AddIndex("entry", CUTS)]
