import uuid

import django.contrib.postgres.fields
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Entry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("action", models.TextField()),
                ("username", models.TextField(blank=True)),
                ("actor", models.TextField(blank=True)),
                ("via", models.TextField()),
                ("source", models.TextField(blank=True)),
                ("subject", models.TextField(blank=True)),
                (
                    "details",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FailureCount",
            fields=[
                ("name", models.TextField(primary_key=True, serialize=False)),
                ("hour", models.DateTimeField()),
                ("count", models.BigIntegerField()),
            ],
        ),
    ]
