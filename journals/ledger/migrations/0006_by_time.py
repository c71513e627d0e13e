"""The second copy seeks new answers and refusals by their time."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("ledger", "0005_refusal_variant")]
    operations = [
        migrations.AddIndex("answer", models.Index(fields=["recorded_at"], name="answer_by_time")),
        migrations.AddIndex("refusedcommand", models.Index(fields=["at"], name="refusal_by_time")),
    ]
