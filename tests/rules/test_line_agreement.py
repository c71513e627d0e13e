"""The officers at both ends can always agree what is really on a line."""

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import FREE, OPERATOR, Railway, forbidden, invalid, refused

SEMI = "semi_automatic_block"


def state(desk, *odd, even=(), **more):
    said = {"odd_trains": tuple(map(str, odd)), "even_trains": tuple(map(str, even))}
    return desk.on_section(c.AgreeLineState, track=1, reason="сбой связи", **said | more)


def test_a_line_is_freed_only_by_both_ends_and_the_entry_is_flagged():
    r = Railway(SEMI)
    r.a.depart(2001)
    state(r.a)
    state(r.a)
    assert r.line() == ("occupied", "2001")
    state(r.b)
    text = (
        "Сверка. Перегон Софрино — Пушкино: поездов нет. По журналу значились: № 2001. "
        "Сверили: ДСП Иванова, ДСП Петров"
    )
    notes = [(each.station, each.text, each.irregular) for each in r.all(e.JournalNoted)]
    assert (r.line(), notes) == (FREE, [("B", text, "сбой связи"), ("A", text, "сбой связи")])


def test_a_train_that_one_end_names_holds_the_line_at_once():
    r = Railway()
    r.a.agree(2001)
    warrant = r.a.permit(50, 2001)
    state(r.b, even=[2002])
    assert (r.one(e.PermitAnnulled).id, r.summary().state) == (warrant.id, "occupied")
    assert "в чётном направлении № 2002" in r.one(e.JournalNoted).text
    state(r.a, even=[2002])
    assert r.line() == ("occupied", "2002")
    r.a.take_in(2002)
    assert r.line() == FREE


def test_ends_that_disagree_free_nothing():
    r = Railway(SEMI)
    r.a.depart(2001)
    state(r.a)
    state(r.b, 2003)
    assert r.line() == ("occupied", "2001", "2003")


def test_what_one_end_said_falls_when_the_line_changes():
    r = Railway(SEMI)
    state(r.a)
    r.a.depart(2001)
    state(r.b)
    assert r.line() == ("occupied", "2001")


def test_an_end_on_paper_is_named_by_its_recorded_surname():
    r = Railway(SEMI, paper="B")
    r.a.depart(2001)
    with invalid("agreed_with"):
        state(r.a)
    with refused("surname_mismatch", "5/18"):
        state(r.a, agreed_with="Чужой")
    state(r.a, agreed_with="Петров")
    assert (r.line(), r.one(e.JournalNoted).station) == (FREE, "A")


def test_a_train_that_is_named_has_no_time_of_departure():
    r = Railway(SEMI, paper="B")
    r.a.depart(2001)
    state(r.at("09:30").a, 2003, agreed_with="Петров")
    assert "По журналу значились: № 2001. " in r.one(e.JournalNoted).text
    with refused("time_out_of_order", "ours", says="ещё значился на перегоне в 09:30"):
        r.at("09:20").a.report("arrival", 2003)


def test_nobody_speaks_for_an_electronic_end():
    with invalid("agreed_with"):
        state(Railway().a, agreed_with="Петров")


def test_the_orders_that_held_the_line_go_with_it():
    r = Railway("automatic_block")
    order = r.order("line_clear", 2001, station="A")
    state(r.a)
    state(r.b)
    assert (r.one(e.OrderCancelled).id, r.line()) == (order.id, FREE)


def test_it_is_a_live_entry_of_the_officer_at_an_end():
    r = Railway(siding=True)
    with invalid("odd_trains"):
        state(r.a, 2001, even=["2001Т"])
    with invalid("section"):
        state(r.p)
    with forbidden():
        state(r.a.by(OPERATOR))
    with r.from_paper("08:30"), refused("wrong_status", "ours"):
        state(r.a)
