from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("movements", "0002_two_numbers")]

    operations = [
        migrations.RemoveConstraint("expectedtrain", "one_plan_a_day"),
        migrations.AddField("expectedtrain", "key", models.TextField(db_default="")),
        migrations.AddField("expectedtrain", "run", models.TextField(db_default="")),
        migrations.AddField("expectedtrain", "station_track", models.TextField(db_default="")),
        migrations.AddField("expectedtrain", "withdrawn", models.BooleanField(db_default=False)),
        migrations.RunSQL(
            "UPDATE movements_expectedtrain SET key = to_char(day, 'YYYY-MM-DD') || '/' || train_number",
            migrations.RunSQL.noop,
        ),
        migrations.AddConstraint(
            "expectedtrain",
            models.UniqueConstraint(fields=["station", "key"], name="one_plan_a_key"),
        ),
        migrations.AddIndex(
            "expectedtrain", models.Index(fields=["station", "day"], name="expected_by_day")
        ),
    ]
