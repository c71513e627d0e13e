"""Facts of one ordinary permit on each blank."""

from dataclasses import replace
from datetime import UTC, datetime

from journals.rules.blank_facts import BlankFacts, Form, NoticeKind, WarningRow

AT = datetime(2026, 3, 5, 7, 0, tzinfo=UTC)  # 10:00 in Moscow

OWN_FACTS = {
    Form.DU_50: {},
    Form.DU_52: {"item": 1},
    Form.DU_54: {"item": 1},
    Form.DU_55: {"notice": NoticeKind.EXPECT_TRAIN},
    Form.DU_56: {},
    Form.DU_61: {
        "rows": (
            WarningRow(warning="a", place="103 км 2 пк — 104 км", term="до отмены", speed="25"),
            WarningRow(
                warning="b",
                place="120 км",
                term="с 10:00 до 16:30",
                speed="40",
                stop_speed="15",
                conditions="Подавать оповестительные сигналы",
            ),
        )
    },
    Form.DU_64: {
        "locomotive": "ЧМЭ3-1425",
        "to_km": "109",
        "picket": 5,
        "purpose": "оказания помощи поезду № 2003",
    },
}


def facts(form, **changes):
    ordinary = BlankFacts(
        form=form,
        number=17,
        at=AT,
        station="Софрино",
        signed_by="Иванова",
        train="2001",
        station_track="3",
        line="главному",
        destination="Пушкино",
        section="Софрино — Пушкино",
    )
    return replace(ordinary, **OWN_FACTS[form] | changes)
