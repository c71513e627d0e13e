"""The words said to a driver or a neighbour, each as its clause has them."""

import pytest

from journals.rules.kinds import Move
from journals.rules.texts import spoken
from journals.rules.workings import Working
from tests.rules.harness import Railway

AT = spoken.AtSignal(train="2001", station="Софрино", station_track="3", signal="Н3")
LEAVE = "Разрешаю поезду № 2001 отправиться с 3 пути по II главному пути при запрещающем показании"


def double_line():
    return Railway("automatic_block", tracks=2).world.section("AB").layout


def test_the_order_to_pass_an_exit_or_a_route_signal():
    line = (double_line(), 2, Working.AUTOMATIC_BLOCK)
    assert spoken.past_exit_signal(AT, *line) == (
        f"{LEAVE} выходного светофора (литер Н3) и следовать до первого проходного светофора, "
        "а далее руководствоваться сигналами автоблокировки"
    )
    assert spoken.past_route_signal(AT, *line) == (
        f"{LEAVE} маршрутного светофора (литер Н3) и следовать до выходного (маршрутного) "
        "светофора литер …, а далее руководствоваться сигналами автоблокировки"
    )


@pytest.mark.parametrize("working", [Working.SEMI_AUTOMATIC_BLOCK, Working.ELECTRIC_STAFF])
def test_with_no_automatic_block_the_order_names_none(working):
    line = (double_line(), 2, working)
    assert spoken.past_exit_signal(AT, *line) == f"{LEAVE} выходного светофора (литер Н3)"
    assert spoken.past_route_signal(AT, *line) == (
        f"{LEAVE} маршрутного светофора (литер Н3) и следовать до выходного (маршрутного) "
        "светофора литер …"
    )


def test_the_order_to_leave_by_an_open_signal():
    assert spoken.by_open_group_signal(AT) == (
        "Машинист поезда № 2001 на 3 пути. Групповой светофор литер Н3 открыт Вам. "
        "Разрешаю отправиться"
    )
    assert spoken.from_beyond_open_signal(AT) == (
        "Машинист поезда № 2001 на 3 пути станции Софрино. Выходной (маршрутный) светофор "
        "литер Н3 Вам открыт. Разрешаю отправиться"
    )


def test_the_dispatchers_words_to_a_driver():
    assert spoken.dispatcher_past_exit_signal(AT) == (
        "Разрешаю поезду № 2001 отправиться со станции Софрино с 3 пути при запрещающем "
        "показании выходного светофора"
    )
    assert spoken.dispatcher_past_entry_signal(AT) == (
        "Разрешаю ввести поезд № 2001 на станцию Софрино на 3 путь при запрещающем показании "
        "входного светофора Н3"
    )


def test_the_dispatcher_sends_a_train_over_a_failed_block_by_word():
    assert spoken.over_failed_block(double_line(), "2002", "B") == (
        "Автоблокировка на перегоне Софрино — Пушкино не действует. Поезду № 2002 разрешаю "
        "отправиться со станции Пушкино и следовать до входного светофора станции Софрино, "
        "а далее руководствоваться его показанием"
    )


def test_the_words_for_entering_past_a_signal_at_danger():
    start = "Машинисту поезда № 2001. Я, дежурный по станции Софрино, разрешаю Вам"
    assert spoken.from_wrong_line(AT, 2) == (
        f"{start} с II неправильного пути следовать на 3 путь. Маршрут приема готов"
    )
    assert spoken.past_entry_signal(AT) == (
        f"{start} следовать на 3 путь при запрещающем показании входного светофора Н3. "
        "Маршрут приема готов"
    )
    assert spoken.written_entry(AT) == (
        "Машинисту поезда № 2001 разрешается следовать на 3 путь станции. Маршрут приема готов"
    )


@pytest.mark.parametrize(
    ("event", "banked", "words"),
    [
        (Move.DEPARTURE, True, "Поезд № 2001 отправился в … ч … минут с толкачом"),
        (Move.PASS, False, "Поезд № 2001 проследовал в … ч … минут"),
        (Move.ARRIVAL, False, "Поезд № 2001 прибыл в … ч … минут"),
        (Move.RETURN, False, "Поезд № 2001 возвратился в … ч … минут"),
        (Move.BANKER_RETURN, True, "Толкач поезда № 2001 возвратился в … ч … минут"),
    ],
)
def test_the_words_that_tell_a_neighbour_of_a_movement(event, banked, words):
    assert spoken.movement(event, "2001", with_banker=banked) == words


def test_a_staff_is_asked_for_and_granted_in_set_words():
    assert spoken.staff_request("2001") == "Могу ли отправить поезд № 2001"
    assert spoken.staff_consent("2001") == "Ожидаю поезд № 2001"
