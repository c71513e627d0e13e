from django.db import migrations, models

LAST_ENTRY = """
    INSERT INTO orders_earlierrelease (until)
    SELECT recorded_at FROM ledger_entry ORDER BY seq DESC LIMIT 1
"""


class Migration(migrations.Migration):
    dependencies = [("orders", "0001_initial"), ("ledger", "0001_initial")]
    operations = [
        migrations.CreateModel(
            "EarlierRelease",
            [
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("until", models.DateTimeField()),
            ],
        ),
        migrations.RunSQL([LAST_ENTRY], migrations.RunSQL.noop),
    ]
