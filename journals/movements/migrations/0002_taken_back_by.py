from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("movements", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="movement", name="taken_back_by", field=models.TextField(db_default="")
        ),
    ]
