"""The facts that corrections replay, and each waiting draft's bond to its text and passage."""

import json

from django.apps.registry import Apps
from django.db import migrations, models


def bind_drafts(apps: Apps, editor: object) -> None:
    """The state of data format 1 kept a draft's command alone; its journal row has the rest."""
    permits = apps.get_model("permits", "Permit").objects
    telephonograms = apps.get_model("telephonograms", "Telephonogram").objects
    stations = apps.get_model("ledger", "State").objects.filter(key__startswith="station:")
    for row in stations.exclude(data=None).iterator():
        station = json.loads(str(row.data))
        for draft in station["drafts"]:
            if blank := permits.filter(id=draft["id"]).first():
                draft["text"], passages = blank.text, [blank.passage]
            elif written := telephonograms.filter(id=draft["id"]).first():
                draft["text"], passages = written.text, written.passages
            else:
                continue
            token = draft["id"][:-1]
            draft["answers"] = [each for each in passages if each and not each.startswith(token)]
        if station["drafts"]:
            row.data = json.dumps(station, ensure_ascii=False)
            row.save()


class Migration(migrations.Migration):
    dependencies = [
        ("ledger", "0003_answer_token_stations"),
        ("permits", "0001_initial"),
        ("telephonograms", "0001_initial"),
    ]
    operations = [
        migrations.CreateModel(
            name="RecentFact",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "stretch",
                        "number",
                        blank=True,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("stretch", models.TextField()),
                ("number", models.BigIntegerField()),
                ("data", models.TextField()),
            ],
        ),
        # Every command rewrites a few kilobytes of these, which are not worth compressing.
        migrations.RunSQL(
            "ALTER TABLE ledger_recentfact SET (toast_tuple_target = 8160);"
            "ALTER TABLE ledger_state SET (toast_tuple_target = 8160)",
            migrations.RunSQL.noop,
        ),
        migrations.RunPython(bind_drafts, migrations.RunPython.noop),
    ]
