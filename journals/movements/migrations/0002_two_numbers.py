from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("movements", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="movement",
            index=models.Index(
                condition=models.Q(("train__contains", "/")),
                fields=["at"],
                name="movement_of_two_numbers",
            ),
        ),
    ]
