import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0002_earlier_release"),
    ]

    operations = [
        migrations.CreateModel(
            name="Repetition",
            fields=[
                ("position", models.BigAutoField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField()),
                ("late", models.BooleanField()),
                ("actor", models.TextField()),
                ("order", models.TextField(db_index=True)),
                ("kind", models.TextField()),
                ("station", models.TextField()),
                ("name", models.TextField()),
                ("heard_by", models.TextField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="acknowledgement",
            name="confirmed_by",
            field=models.TextField(db_default=""),
        ),
        migrations.AddField(
            model_name="order",
            name="stations",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(), db_default=[], size=None
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="works",
            field=models.TextField(db_default=""),
        ),
        migrations.CreateModel(
            name="DispatcherShift",
            fields=[
                ("position", models.BigAutoField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
                ("recorded_at", models.DateTimeField()),
                ("late", models.BooleanField()),
                ("actor", models.TextField()),
                ("id", models.TextField(unique=True)),
                ("district", models.TextField()),
                ("dispatcher", models.TextField()),
                (
                    "in_force",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                ("handed_over_at", models.DateTimeField(null=True)),
                (
                    "handed_over",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), db_default=[], size=None
                    ),
                ),
                ("note", models.TextField(db_default="")),
                ("ended_at", models.DateTimeField(null=True)),
                ("relieved_by", models.TextField(db_default="")),
            ],
            options={
                "indexes": [
                    models.Index(fields=["district", "at"], name="dispatcher_shift_by_time")
                ],
            },
        ),
    ]
