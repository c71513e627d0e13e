"""The order journal, the warning book and the register of blanks, through the API."""

from journals.ledger.write import execute
from journals.operations.cut import SYSTEM
from journals.rules.commands import CutHistory
from tests.journals.helpers import DAY, at, fails, iso, moment, of_day, pick


def warn(w, **more):
    body = {"section": w.ab, "km_from": 105, "km_to": 106, "speed": 40, "starts_at": iso("09:00")}
    return w.person("dispatcher").post("/warnings", **w.timed(body | more))


def test_an_order_shows_who_has_acknowledged_it(line):
    w = line(tracks=2)
    order = w.issue("wrong_line", train="2001", station=w.code("a"))
    path = f"orders/{order['id']}/acknowledge"
    assert pick([at(w, "09:01").b.post(path)], "status", "awaiting") == [
        ("awaiting", [w.code("a")])
    ]
    with fails(404):
        w.c.post(path)
    done = at(w, "09:02").a.post(path)
    assert (done["status"], pick(done["acknowledgements"], "actor", "at")) == (
        "in_force",
        [("ДСП Петров А. П.", iso("09:01")), ("ДСП Иванова А. П.", iso("09:02"))],
    )
    w.agree(2001, track=2)
    w.send_off(2001)
    assert (pick(of_day(w.a, "orders"), "status"), of_day(w.c, "orders")) == ([("served",)], [])


def test_a_cancellation_is_an_order_of_its_own(line):
    w = line("automatic_block")
    order = w.issue("telephone_working")
    w.person("dispatcher").post(f"/orders/{order['id']}/cancel", **w.timed({"reason": "отбой"}))
    assert pick(of_day(w.a, "orders"), "number", "status", "cancel_reason") == [
        (1, "cancelled", "отбой"),
        (2, "awaiting", ""),
    ]


def test_a_station_alone_records_an_order_and_its_cancellation(line):
    w = line("automatic_block", paper="b")
    first, second = ({"number": n, "signed_by": "Громов"} for n in (41, 42))
    order = w.a.post(
        "orders", kind="line_clear", section=w.ab, train="2001", station=w.code("a"), incoming=first
    )
    assert w.line()["state"] == "reserved"
    w.a.post(f"orders/{order['id']}/cancel", incoming=second)
    assert pick(of_day(w.a, "orders"), "number", "signed_by", "status") == [
        (41, "ДНЦ Громов", "cancelled"),
        (42, "ДНЦ Громов", "in_force"),
    ]
    assert w.line()["state"] == "free"


def test_a_new_warning_names_the_trains_whose_du_61_lacks_it(line):
    w = line()
    for train, sections in (("2001", [w.ab, w.bc]), ("2003", [w.ab]), ("2005", [w.ab, w.bc])):
        last = w.a.post("permits", form="DU-61", train=train, sections=sections)
    w.a.post(f"permits/{last['id']}/annul", reason="отменён")
    assert warn(w)["trains_without_it"] == ["2001", "2003"]
    assert warn(w, section=w.bc, km_from=120, km_to=121)["trains_without_it"] == ["2001"]
    assert warn(w, train="2003")["trains_without_it"] == ["2003"]
    assert warn(w, starts_at=iso("21:01"))["trains_without_it"] == []
    assert warn(at(w, "21:01"))["trains_without_it"] == []


def test_a_warning_on_one_track_spares_the_trains_of_the_other(line):
    w = line(tracks=2)
    w.a.post("permits", form="DU-61", train="2001", sections=[w.ab])
    w.b.post("permits", form="DU-61", train="2002", sections=[w.ab])
    assert [warn(w, track=track)["trains_without_it"] for track in (1, 2)] == [["2001"], ["2002"]]


def test_the_warning_book_carries_over_only_what_still_applies(line):
    w = line()
    cancelled, _, _ = warn(w), warn(w, ends_at=iso("23:00")), warn(w)
    w.person("b").post(f"/warnings/{cancelled['id']}/cancel", at=iso("10:00"))
    book = w.person("a").all
    assert pick(book(f"/warnings?date={DAY}"), "number", "cancelled_by") == [
        (1, "ДСП Петров А. П."),
        (2, ""),
        (3, ""),
    ]
    assert pick(book("/warnings"), "number") == [(3,)]
    assert w.person("c").all("/warnings") == []


def test_the_register_keeps_spoiled_and_unsigned_blanks(line):
    w = line(tracks=2)
    for draft in (False, True):
        w.a.post(f"permits/{w.a.permit('DU-50', 2001, draft=draft)['id']}/annul", reason="клякса")
    w.a.post(f"permits/{w.a.permit('DU-50', 2001, draft=True)['id']}/sign")
    w.a.move("departure", 2001)
    register = of_day(w.a, "permits")
    assert pick(register, "number", "status", "annul_reason") == [
        (1, "annulled", "клякса"),
        (None, "annulled", "клякса"),
        (2, "used", ""),
    ]
    with fails(409, "already_departed"):
        w.a.post(f"permits/{register[2]['id']}/annul", reason="поздно")


def test_a_line_is_confirmed_after_a_restore(line):
    w = line(paper="b")
    execute(
        SYSTEM, CutHistory(sections=(w.ab,), last_seq=1, backup_taken_at=moment("08:30")), w.now
    )
    with fails(409, "state_unknown"):
        w.a.send("request", 2001)
    w.a.post("line-confirmations", section=w.ab, track=1, trains=[])
    assert w.a.send("request", 2001)["number"] == 1


def test_the_admin_changes_categories_users_and_the_network(line):
    w = line()
    category = {"first": 1, "last": 9999, "key": "any", "name": "любой", "carries_people": False}
    w.admin.post("/categories", categories=[category])
    assert w.admin.all("/categories") == [category]
    w.admin.post(f"/users/{w.username('relief')}", is_active=False)
    with fails(400, "invalid"):
        w.a.post("shifts/hand-over", to=w.username("relief"))
    w.admin.post("/network/import", stations=[{"code": w.code("x"), "name": "Лишняя"}])
    assert w.admin.post("/network/remove", stations=[w.code("x")])["stations"] == [w.code("x")]
