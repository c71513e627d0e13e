"""An order is in force until a later one ends it."""

from django.core.management import call_command

from tests.journals.helpers import at, iso, of_day, pick


def statuses(w):
    return [order["status"] for order in of_day(w.a, "orders")]


def test_a_closure_ends_when_its_last_track_is_opened_by_all(line):
    w = line(tracks=2)
    w.order("close", reason="Окно")
    at(w, "09:10").order("open", track=1)
    w.order("close", section=w.bc, reason="Окно")
    w.order("open", section=w.bc)
    second = at(w, "09:20").issue("open", track=2)
    w.a.post(f"orders/{second['id']}/acknowledge")
    assert statuses(w) == ["in_force", "in_force", "awaiting"]

    at(w, "09:25").b.post(f"orders/{second['id']}/acknowledge")
    at(w, "09:30").issue("close", track=1, reason="Излом рельса")
    assert pick(of_day(w.a, "orders"), "status", "ended_at") == [
        ("served", iso("09:25")),
        ("served", iso("09:30")),
        ("in_force", None),
        ("awaiting", None),
    ]


def test_a_cancelled_opening_or_one_entered_as_history_ends_nothing(line):
    w = line()
    w.order("close", reason="Окно")
    opening = at(w, "09:10").issue("open")
    w.person("dispatcher").post(f"/orders/{opening['id']}/cancel", **w.timed({"reason": "отбой"}))
    at(w, "09:05").order("open", late=True)
    assert w.line()["closed"]
    assert statuses(w)[0] == "in_force"


def test_each_change_of_working_ends_the_one_before_even_within_a_minute(line):
    w = line("automatic_block")
    for kind in ("telephone_working", "restore_working", "telephone_working"):
        w.order(kind)
    assert statuses(w) == ["served", "served", "in_force"]


def test_control_is_ended_only_by_an_order_about_the_same_station(line):
    w = line("automatic_block")
    stations = [each | {"centralised": True} for each in w.network()["stations"][:2]]
    w.admin.post("/network/import", **w.timed({"stations": stations}))
    for kind, key in (("reserve", "a"), ("reserve", "b"), ("central", "b")):
        body = {"kind": f"{kind}_control", "station": w.code(key)}
        w.person("dispatcher").post("/orders", **w.timed(body))
    assert statuses(w) == ["in_force"]
    assert pick(of_day(w.b, "orders"), "status") == [("served",), ("in_force",)]


def test_an_order_that_ended_before_the_upgrade_keeps_its_status(line):
    w = line()
    w.order("close", reason="Окно")
    at(w, "09:10").order("open")
    call_command("migrate", "orders", "0001", verbosity=0)
    call_command("migrate", "orders", verbosity=0)
    at(w, "09:20").order("close", reason="Окно")
    assert pick(of_day(w.a, "orders"), "status", "ended_at") == [
        ("in_force", iso("09:10")),
        ("served", iso("09:20")),
        ("in_force", None),
    ]
