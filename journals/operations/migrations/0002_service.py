from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("operations", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Service",
            fields=[
                ("id", models.SmallIntegerField(primary_key=True, serialize=False)),
                ("served_at", models.DateTimeField()),
                ("timeline", models.TextField()),
            ],
        ),
    ]
