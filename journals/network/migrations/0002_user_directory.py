from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("network", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="directory",
            field=models.BooleanField(db_default=False, default=False),
        ),
    ]
