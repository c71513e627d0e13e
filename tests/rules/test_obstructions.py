"""An officer holds a line for something that has no train number."""

from journals.rules import commands as c
from journals.rules import events as e
from tests.rules.harness import FREE, OPERATOR, Railway, forbidden, refused

AUTO, SEMI = "automatic_block", "semi_automatic_block"
HELD = ("occupied",)


def obstruct(desk, **more):
    return desk.on_section(c.ReportObstruction, reason="Уход вагонов", **more)


def lift(desk, **more):
    return desk.on_section(c.LiftObstruction, reason="Доклад машиниста", **more)


def test_an_obstruction_holds_the_line_at_once_and_stops_its_blanks():
    r = Railway()
    r.a.agree(2001)
    warrant = r.a.permit(50, 2001)
    obstruct(r.b)
    text = (
        "Перегон Софрино — Пушкино: препятствие, движение прекращено. Уход вагонов. "
        "ДСП Петров, Пушкино"
    )
    assert r.journal_notes() == [("B", "help", text), ("A", "help", text)]
    assert (r.one(e.PermitAnnulled).id, r.summary().state) == (warrant.id, "occupied")
    with refused("line_occupied", "ours", says="препятствие (Уход вагонов), записано в 09:00"):
        r.a.permit(50, 2001)
    lift(r.b)
    r.a.permit(50, 2001)


def test_it_holds_the_track_named_or_else_every_track():
    r = Railway(AUTO, tracks=2)
    obstruct(r.a, track=2)
    assert (r.line(1), r.line(2)) == (FREE, HELD)
    obstruct(r.a)
    lift(r.a, track=2)
    assert (r.line(1), r.line(2)) == (HELD, FREE)
    with refused("line_occupied", "ours"):
        r.a.depart(2001)


def test_a_train_that_is_out_may_still_come_in():
    r = Railway(SEMI)
    departure = r.a.depart(2001)
    obstruct(r.a)
    r.a.correct(departure, train="2003")
    r.b.take_back(r.b.arrive(2003))
    r.b.arrive(2003)
    assert r.line() == HELD


def test_it_heeds_no_block_post_and_outlives_a_total_failure():
    r = Railway(SEMI, post="B")
    obstruct(r.a)
    assert r.line() == r.line(section="BC") == HELD
    r.a.outage()
    assert r.line() == HELD
    lift(r.a)
    assert r.line() == r.line(section="BC") == FREE


def test_only_du_64_goes_to_it_and_no_order_opens_or_changes_the_line():
    r = Railway(SEMI)
    obstruct(r.a)
    with refused("line_occupied", "ours"):
        r.issue("telephone_working")
    r.order("close")
    r.a.work_permit(4301, 107)
    r.a.depart(4301)
    r.a.move("return", 4301)
    with refused("line_occupied", "ours"):
        r.issue("open")
    lift(r.a)
    r.order("open")


def test_the_neighbour_acknowledges_it_but_cannot_lift_it():
    r = Railway()
    obstruct(r.a)
    assert r.one(e.LineObstructed).obstruction.unheard_by == ("B",)
    r.b.on_section(c.AcknowledgeObstruction)
    assert r.one(e.LineObstructed).obstruction.unheard_by == ()
    for step in (lambda: r.b.on_section(c.AcknowledgeObstruction), lambda: lift(r.b)):
        with refused("wrong_status", "ours"):
            step()
    assert r.line() == HELD


def test_each_station_lifts_its_own():
    r = Railway()
    operator = r.a.by(OPERATOR)
    operator.do(c.TakeDuty)
    obstruct(operator)
    obstruct(r.b)
    with forbidden():
        lift(operator)
    lift(r.a)
    assert r.line() == HELD


def test_entered_late_it_acts_now_and_history_lifts_only_history():
    r = Railway()
    with r.from_paper("08:30"):
        obstruct(r.a)
    assert r.line() == HELD
    with r.from_paper("08:20"), refused("time_out_of_order", "ours"):
        lift(r.a)
    with r.from_paper("08:40"):
        lift(r.a)
    obstruct(r.a)
    with r.at("09:30").from_paper("09:10"):
        obstruct(r.a)
        with refused("wrong_status", "ours"):
            lift(r.a)
