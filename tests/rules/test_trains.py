"""Train numbers, letters, parity and categories (2012, cl. 13), and Moscow time."""

from datetime import UTC, datetime, timedelta

import pytest

from journals.rules import clock
from journals.rules import commands as c
from journals.rules.trains import DEFAULT_CATEGORIES, Category, category_of, parse_train
from tests.rules.harness import (
    ADMIN,
    Railway,
    refused,
)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("1", "1"),
        ("2783 вм", "2783ВМ"),
        ("2783BM", "2783ВМ"),
        ("2783bm", "2783ВМ"),
        ("№ 2783", "2783"),
        ("0027", "27"),
        ("02783", "2783"),
        ("2783-ВМ", "2783ВМ"),
        ("2102 H–0430", "2102Н-0430"),
        ("2102н0430", "2102Н-0430"),
        ("2783 Т Д ВМ", "2783ТДВМ"),
        ("2783 ВМ ВМ", "2783ВМ"),
        ("2783 ж", "2783Ж"),
        ("2783 СП", "2783СП"),
    ],
)
def test_a_number_is_accepted_as_people_type_it(typed, written):
    assert parse_train(typed) == written


@pytest.mark.parametrize(
    "typed", ["", "0", "12345", "ВМ", "-1", "20.01", "2783Z", "2783 12", "2102Н-043", "٢٠٠١"]
)
def test_nonsense_is_not_a_train_number(typed):
    with pytest.raises(ValueError, match="от 1 до 4 цифр"):
        parse_train(typed)


def test_entries_match_on_the_digits_and_the_letters_stay():
    r = Railway()
    r.a.phone("request", "2783ВМ")
    assert r.b.phone("consent", 2783) == "Ожидаю поезд № 2783ВМ"
    r.a.permit(50, "2783Д")
    assert (r.a.depart(2783).train, r.b.take_in(2783)) == (
        "2783ВМД",
        "Поезд № 2783ВМД прибыл в 09 ч 00 минут",
    )


def test_a_number_against_the_direction_needs_the_officers_word_once():
    r = Railway()
    with refused(
        "wrong_parity",
        "ours",
        detail=(
            "Направление нечётное, а номер 2002 — нет. Проверьте номер или укажите, что "
            "поезд его сохраняет."
        ),
    ):
        r.a.send("request", 2002)
    assert r.a.send_off(2002, keep_number=True).odd
    r = Railway(tracks=2)
    with refused("wrong_parity", "ours"):
        r.b.permit(50, 2001)
    assert r.b.permit(50, 2001, keep_number=True).track == 2


@pytest.mark.parametrize(
    ("first", "last", "key"),
    [
        (1, 998, "passenger"),
        (1001, 3998, "freight"),
        (4001, 4198, "banker"),
        (4201, 4998, "light_engine"),
        (5001, 5998, "empty_stock"),
        (6001, 7628, "suburban"),
        (7631, 7998, "empty_stock"),
        (8001, 8048, "recovery"),
        (8051, 8098, "fire"),
        (8101, 8998, "work"),
        (9001, 9798, "freight"),
    ],
)
def test_default_categories_by_number(first, last, key):
    found = [
        category_of(str(number), DEFAULT_CATEGORIES)
        for number in (first - 1, first, last, last + 1)
    ]
    assert [each and each.key for each in found] == [None, key, key, None]


def test_edited_categories_reach_the_rules():
    r = Railway()
    r.do(
        c.DefineCategories(
            categories=(Category(2001, 2001, "troops", "людской", carries_people=True),)
        ),
        ADMIN,
    )
    with refused("train_not_allowed", "slides"):
        r.a.send("request", 2001, follower=c.Follower(train="2003", minutes=10))


def test_every_time_is_moscow_time():
    moment = datetime(2026, 12, 31, 21, 5, tzinfo=UTC)
    assert (clock.spoken_moment(moment), clock.clock(moment), str(clock.day_of(moment))) == (
        "1 января 2027 г., 00 ч 05 минут",
        "00:05",
        "2027-01-01",
    )
    assert [clock.entered_late(moment, moment + timedelta(seconds=n)) for n in (600, 601)] == [
        False,
        True,
    ]
