"""The words left standing on each blank."""

from datetime import timedelta

import pytest

from journals.rules.blank_facts import Form, NoticeKind, WarningRow
from journals.rules.blanks import (
    Kind,
    MissingValueError,
    filled_blank,
    reserve_blank,
    standing_text,
)
from tests.blanks.samples import AT, facts

LEAVE = "Разрешаю поезду № 2001 отправиться с 3 пути "
NO_BLOCK = ". Системы интервального регулирования не действуют"
CLOSED = LEAVE + "по главному пути при закрытом "


@pytest.mark.parametrize(
    ("permit", "text"),
    [
        (
            facts(Form.DU_50),
            LEAVE + "по главному пути и следовать до входного сигнала станции Пушкино" + NO_BLOCK,
        ),
        (
            facts(Form.DU_50, for_banker=True, to_km="104", line="II"),
            "Разрешаю толкачу поезда № 2001 отправиться с 3 пути по II пути и следовать до 104 км "
            "с возвращением обратно" + NO_BLOCK,
        ),
        (
            facts(Form.DU_52, signal="Н3"),
            CLOSED + "выходном светофоре Н3 и следовать до входного светофора станции Пушкино",
        ),
        (
            facts(Form.DU_52, destination_is_post=True),
            CLOSED + "выходном светофоре и следовать до проходного светофора блок-поста Пушкино",
        ),
        (
            facts(Form.DU_52, station_is_post=True),
            CLOSED + "проходном светофоре и следовать до входного светофора станции Пушкино",
        ),
        (
            facts(Form.DU_52, route_signal=True, destination_is_post=True),
            CLOSED + "маршрутном светофоре и следовать до выходного светофора станции Софрино",
        ),
        (
            facts(Form.DU_52, to_km="107,5"),
            CLOSED + "выходном светофоре и следовать до 107,5 км с возвращением обратно",
        ),
        (facts(Form.DU_52, item=2), LEAVE + "по открытому выходному светофору с 3 пути"),
        (
            facts(Form.DU_54, item=2, signal="Н2-4"),
            LEAVE + "по открытому выходному групповому светофору Н2-4 и следовать далее "
            "по сигналам автоблокировки",
        ),
        (
            facts(Form.DU_55),
            "Отправил к Вам в 10 ч 00 минут поезд № 2001. По прибытии его ожидаю от Вас поезд",
        ),
        (
            facts(
                Form.DU_55,
                notice=NoticeKind.ANOTHER_TRAIN,
                next_train="2003",
                next_at=AT + timedelta(minutes=65),
            ),
            "Отправил к Вам в 10 ч 00 минут поезд № 2001, после которого в 11 ч 05 минут "
            "отправляю еще поезд № 2003",
        ),
        (facts(Form.DU_55, notice=NoticeKind.SEND_YOURS, train=""), "Ожидаю от Вас поезд"),
        (facts(Form.DU_61, rows=()), "Предупреждений нет"),
        (
            facts(Form.DU_61),
            "103 км 2 пк — 104 км, до отмены; скорость не более 25 км/ч. 120 км, с 10:00 до 16:30; "
            "скорость не более 40 км/ч; остановиться у красного сигнала, а при его отсутствии "
            "следовать со скоростью не более 15 км/ч; Подавать оповестительные сигналы",
        ),
    ],
)
def test_standing_text_is_clean_prose(permit, text):
    assert standing_text(permit) == text


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({}, "до первого проходного светофора и далее по сигналам автоблокировки. Настоящее"),
        ({"cab_signalling": True}, "до принятия сигналов автоматической локомотивной"),
        ({"route_signal": True}, "до выходного светофора и далее по сигналам автоблокировки."),
        ({"route_signal": True, "cab_signalling": True}, "до выходного светофора. Настоящее"),
    ],
)
def test_du_54_item_one_says_how_far_to_creep(changes, limit):
    assert f"движения, следовать {limit}" in standing_text(facts(Form.DU_54, **changes))


def test_du_56_says_whether_the_train_ahead_is_known_to_have_arrived():
    assert standing_text(facts(Form.DU_56)).endswith("сведения не имеются")
    assert standing_text(facts(Form.DU_56, previous_arrived=True)).endswith("сведения имеются")


def test_brackets_in_a_value_are_not_taken_for_wording():
    purpose = "работ (путь/сеть) [never:{train}]"
    assert f"для {purpose}. Настоящее" in standing_text(facts(Form.DU_64, purpose=f"{purpose}."))


def test_a_draft_has_its_text_but_no_blank():
    draft = facts(Form.DU_50, number=None)
    assert standing_text(draft) == standing_text(facts(Form.DU_50))
    with pytest.raises(MissingValueError, match="number"):
        filled_blank(draft)


@pytest.mark.parametrize(
    ("form", "missing", "changes"),
    [
        (Form.DU_50, "station_track", {"station_track": " "}),
        (Form.DU_50, "destination", {"destination": ""}),
        (Form.DU_50, "station", {"station": ""}),
        (Form.DU_50, "signed_by", {"signed_by": ""}),
        (Form.DU_52, "item", {"item": None}),
        (Form.DU_54, "item", {"item": 3}),
        (Form.DU_55, "notice", {"notice": None}),
        (Form.DU_55, "next_hour", {"notice": NoticeKind.ANOTHER_TRAIN, "next_train": "2003"}),
        (Form.DU_61, "place", {"rows": (WarningRow(warning="a", place="", term="-", speed=""),)}),
        (Form.DU_61, "term", {"rows": (WarningRow(warning="a", place="-", term="", speed=""),)}),
        (Form.DU_64, "picket", {"picket": None}),
    ],
)
def test_a_missing_value_fails_loudly(form, missing, changes):
    with pytest.raises(MissingValueError) as error:
        filled_blank(facts(form, **changes))
    assert error.value.name == missing


@pytest.mark.parametrize("form", Form)
def test_a_reserve_has_nothing_filled_and_nothing_struck(form):
    blank = reserve_blank(form, "Софрино")
    spans = [span for part in (*blank.stub.body, *blank.main.body) for span in part.spans]
    assert Kind.EMPTY in {span.kind for span in spans}
    assert not [span for span in spans if span.struck or span.kind is Kind.FILLED]
