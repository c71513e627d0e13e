"""Train numbers, letters, parity and categories (G/48), and Moscow time."""

from datetime import UTC, date, datetime, timedelta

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
        "G/4",
        detail=(
            "Направление нечётное, а номер 2002 чётный. Проверьте номер или укажите, что "
            "поезд его сохраняет."
        ),
    ):
        r.a.send("request", 2002)
    assert r.a.send_off(2002, keep_number=True).odd
    r = Railway(tracks=2)
    with refused("wrong_parity", "G/4"):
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
    with refused("train_not_allowed", "6/7"):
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


@pytest.mark.parametrize(
    ("signalling", "prepare", "step"),
    [
        ("semi_automatic_block", None, lambda r, **kept: r.a.depart(2002, **kept)),
        ("semi_automatic_block", None, lambda r, **kept: r.a.permit(52, 2002, item=1, **kept)),
        (
            "automatic_block",
            None,
            lambda r, **kept: r.issue("line_clear", 2002, station="A", **kept),
        ),
        (
            "telephone",
            lambda r: r.order("close"),
            lambda r, **kept: r.a.work_permit(2002, 107, **kept),
        ),
        ("telephone", lambda r: r.a.outage(), lambda r, **kept: r.a.permit(56, 2002, **kept)),
    ],
    ids=["departure", "DU-52", "line-clear order", "DU-64", "DU-56"],
)
def test_whichever_step_comes_first_takes_the_word_that_a_train_keeps_its_number(
    signalling, prepare, step
):
    r = Railway(signalling, tracks=2)
    if prepare:
        prepare(r)
    with refused("wrong_parity", "G/4"):
        step(r)
    step(r, keep_number=True)
    assert r.line()[1:] == ("2002",)


def test_a_following_a_joined_and_a_paper_neighbours_train_may_keep_their_numbers():
    r = Railway()
    r.order("time_interval")
    pair = r.a.send(
        "request", 2001, follower=c.Follower(train="2002", minutes=10), keep_number=True
    )
    assert len(pair.passages) == 2
    r = Railway()
    r.a.send_off(2001)
    r.b.arrive(2001)
    assert r.b.send("arrived", 2001, then_request="2003", keep_number=True).then_request == "2003"
    r = Railway(tracks=2, paper="B")
    r.a.hear("departed", 2001, keep_number=True)
    assert r.line(2) == ("occupied", "2001")


def test_the_third_party_is_asked_without_repeating_that_the_number_is_kept():
    r = Railway(siding=True)
    first = r.a.send("request", 3402, to_post="P", keep_number=True)
    assert {first.receiver, r.a.send("request", 3402, to_post="P").receiver} == {"B", "P"}


def test_letters_given_at_any_step_stay_with_the_train():
    r = Railway()
    r.a.phone("request", "2001Т")
    assert r.a.send("request", 2001).train == "2001Т"
    r = Railway()
    r.a.phone("request", 2001)
    consent = r.b.confirm(r.b.send("consent", "2001Т"))
    assert (consent.train, consent.text, r.line()) == (
        "2001Т",
        "Ожидаю поезд № 2001Т",
        ("reserved", "2001Т"),
    )
    r.a.permit(50, 2001)
    r.a.depart(2001)
    assert (r.a.send("departed", "2001Д").train, r.line()) == ("2001ТД", ("occupied", "2001ТД"))


@pytest.mark.parametrize(
    ("train", "name"),
    [
        (1001, "грузовой"),
        (4001, "толкач"),
        (4201, "одиночный локомотив"),
        (5001, "порожний состав"),
        (7631, "порожний состав"),
        (8001, "восстановительный"),
        (8051, "пожарный"),
        (8101, "хозяйственный"),
        (9001, "грузовой"),
    ],
)
def test_categories_that_carry_no_people_by_name(train, name):
    category = category_of(str(train), DEFAULT_CATEGORIES)
    assert (category.name, category.carries_people) == (name, False)


def test_a_moscow_day_runs_from_midnight_to_midnight():
    assert clock.day_bounds(date(2026, 3, 10)) == (
        datetime(2026, 3, 9, 21, tzinfo=UTC),
        datetime(2026, 3, 10, 21, tzinfo=UTC),
    )


def test_a_date_names_its_month_in_the_genitive():
    spoken = [clock.spoken_date(datetime(2026, month, 1, tzinfo=UTC)) for month in range(1, 13)]
    assert " ".join(each.split()[1] for each in spoken) == (
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря"
    )
