"""Following by time interval under the staff system (6/8, 6/12, 6/13)."""

from journals.rules import commands as c
from tests.rules.harness import FREE, Railway, invalid, refused

STAFF = "electric_staff"


def first_leaves(r, train=2001, **second):
    follower = c.Follower(**{"train": "2003", "minutes": 10} | second)
    return r.a.depart(train, staff_number="7", follower=follower)


def test_the_two_parts_of_one_staff_go_with_the_two_trains():
    r = Railway(STAFF)
    with refused("order_required", "6/5"):
        first_leaves(r)
    r.order("time_interval", minutes=10)
    assert "часть «Билет»" in first_leaves(r).notes
    with refused("too_soon", "6/9"):
        r.at("09:09").a.depart(2003, staff_number="7")
    with refused("staff_mismatch", "4/9"):
        r.at("09:10").a.depart(2003, staff_number="8")
    assert "часть «Жезл»" in r.a.depart(2003, staff_number="7").notes
    r.b.arrive(2001, staff_number="7")
    assert r.line() == ("occupied", "2003")
    r.b.arrive(2003, staff_number="7")
    assert r.line() == FREE


def test_the_line_is_kept_for_the_second_train_until_it_is_noted_as_not_sent():
    r = Railway(STAFF)
    r.order("time_interval")
    first_leaves(r)
    r.b.arrive(2001, staff_number="7")
    r.b.on_section(c.NoteDelay, train="2003")
    assert r.line() == ("reserved", "2003")
    r.a.on_section(c.NoteDelay, train="2003")
    assert r.line() == FREE
    assert "нужен переход на телефонную связь" in r.journal_notes()[0][2]


def test_a_second_train_that_comes_back_takes_the_key_staff():
    r = Railway(STAFF)
    r.order("time_interval")
    first_leaves(r, to_km=105)
    assert "ключ-жезл" in r.at("09:10").a.depart(2003, staff_number="К1").notes
    r.a.move("return", 2003, staff_number="К1")
    assert r.line() == ("occupied", "2001")


def test_the_same_trains_are_barred_as_by_telephone():
    r = Railway(STAFF)
    r.order("time_interval")
    with refused("train_not_allowed", "6/7"):
        first_leaves(r, "2001ВМ")
    with invalid("follower"):
        first_leaves(Railway("semi_automatic_block"))


def test_no_pair_follows_closer_than_the_sections_least_interval():
    r = Railway(STAFF, least_interval=10)
    r.order("time_interval")
    with refused("too_soon", "6/3"):
        first_leaves(r, minutes=9)
    first_leaves(r, minutes=10)
