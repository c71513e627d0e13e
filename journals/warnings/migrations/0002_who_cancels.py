from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("warnings", "0001_initial")]

    operations = [
        migrations.AddField("trackwarning", "reason", models.TextField(db_default="")),
        migrations.AddField("trackwarning", "may_cancel", models.TextField(db_default="")),
        migrations.AddField("trackwarning", "cancel_requested_by", models.TextField(db_default="")),
        migrations.AddField(
            "trackwarning", "cancelled_by_superior", models.BooleanField(db_default=False)
        ),
    ]
