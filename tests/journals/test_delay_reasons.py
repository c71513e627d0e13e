"""The reason for a delay stands on the train's row of the journal."""

import pytest

from tests.support.api import Failed


def test_19_4_the_dispatcher_gives_a_reason_anywhere_and_the_earlier_one_stays_struck(railway):
    line = railway(signalling="automatic_block")
    left, came = line.a.move("departure", "6001"), line.b.move("arrival", "6001")
    explain = f"movements/{came['id']}/explain-delay"
    line.b.post(explain, reason="Посадка")
    line.desk("b", line.ab, "a", "dispatcher").post(explain, reason="Ожидание встречного")
    (row,) = line.b.all(f"trains?date={came['at'][:10]}")
    assert row["delay_reason"] == "Ожидание встречного"
    assert row["notes"] == "причина опоздания: Ожидание встречного"
    assert [(old["old"], old["actor"]) for old in row["struck"]] == [
        ("причина опоздания: Посадка", "ДНЦ Волков А. П.")
    ]
    with pytest.raises(Failed, match="другой станции"):
        line.b.post(f"movements/{left['id']}/explain-delay", reason="Чужая строка")
