"""Block posts and auxiliary posts (app. 5, cl. 25 to 28 and 31 to 33)."""

import pytest

from journals.rules import events as e
from tests.rules.harness import (
    FREE,
    Railway,
    invalid,
    refused,
)


def test_a_block_post_passes_a_train_and_tells_both_stations():
    r = Railway(tracks=2, post="B")
    assert r.a.permit(50, 2001).facts.destination_is_post
    r.a.depart(2001)
    facts = r.b_ahead.permit(50, 2001, station_track="", post_signal_faulty=True).facts
    assert (facts.station_is_post, facts.station_track, facts.marks) == (
        True,
        "I",
        ("Светофор на посту неисправен",),
    )
    r.b.move("pass", 2001, to_section="BC", station_track="")
    r.b.phone("passed", 2001)
    assert (r.line(), r.line(1, "BC")) == (FREE, ("occupied", "2001"))


def test_a_train_held_at_a_post_is_reported_only_after_it_leaves():
    r = Railway(tracks=2, post="B")
    r.a.permit(50, 2001)
    r.a.depart(2001)
    assert r.at("09:10").b.arrive(2001, station_track="").held_at_post
    with refused("not_departed", "5/31"):
        r.b.send("arrived", 2001)
    r.b_ahead.permit(50, 2001, station_track="")
    r.at("09:25").b_ahead.depart(2001, station_track="")
    assert (r.b.phone("passed", 2001), r.line()) == (
        "Поезд № 2001 проследовал в 09 ч 25 минут",
        FREE,
    )


def test_a_train_put_into_a_posts_siding_is_notified_as_arrived():
    r = Railway(tracks=2, post="B")
    r.a.permit(50, 2001)
    r.a.depart(2001)
    r.b.arrive(2001, station_track="", to_siding=True)
    assert (r.b.phone("arrived", 2001), r.line()) == ("Поезд № 2001 прибыл в 09 ч 00 минут", FREE)


def test_trains_cannot_cross_at_a_block_post():
    r = Railway(post="B")
    r.c.phone("request", 2002)
    r.a.agree(2001)
    with refused("line_reserved", "5/6", 2001):
        r.b_ahead.send("consent", 2002)
    r.a.permit(50, 2001)
    r.a.depart(2001)
    with refused("line_occupied", "5/6", 2001):
        r.c.send("request", 2004)
    r.b_ahead.agree(2001)
    assert r.b_ahead.permit(50, 2001, station_track="").facts.station_track == "главного"


def test_a_block_post_holds_the_direction_under_block_working_too():
    r = Railway("semi_automatic_block", post="B")
    r.a.depart(2001)
    with refused("line_occupied", "3/5", 2001):
        r.c.depart(2002)
    r.b.move("pass", 2001, to_section="BC", station_track="")
    r.a.depart(2003)
    assert (r.line(), r.line(1, "BC")) == (("occupied", "2003"), ("occupied", "2001"))


def test_a_train_working_beyond_a_post_keeps_the_line_behind_it():
    r = Railway(tracks=2, post="B")
    with refused("km_outside_section", "ours"):
        r.a.permit(50, 8101, to_km=131)
    with refused("km_outside_section", "ours"):
        r.b.permit(50, 8102, to_km=120)
    r.a.permit(50, 8101, to_km=120)
    r.a.depart(8101)
    r.b_ahead.permit(50, 8101, to_km=120)
    r.b.move("pass", 8101, to_section="BC")
    assert (r.line(), r.line(1, "BC")) == (("occupied", "8101"), ("occupied", "8101"))
    r.b_ahead.move("return", 8101)
    r.b_ahead.phone("returned", 8101)
    r.a.move("return", 8101)
    r.a.phone("returned", 8101)
    assert (r.line(), r.line(1, "BC")) == (FREE, FREE)


def test_an_auxiliary_post_takes_no_part_for_a_through_train():
    r = Railway(siding=True)
    r.a.send_off(2001)
    r.b.take_in(2001)
    assert (
        {each.telephonogram.receiver for each in r.log if isinstance(each, e.TelephonogramSent)},
        r.line(),
    ) == ({"A", "B"}, FREE)


def tell_both(desk, kind, train, **more):
    calls = [desk.confirm(desk.send(kind, train, **more)) for _ in range(2)]
    (text,) = {call.text for call in calls}
    return "".join(sorted(call.receiver for call in calls)), text


def test_to_a_siding_the_far_station_agrees_before_the_post():
    r = Railway(siding=True)
    assert tell_both(r.a, "request", 3401, to_post="P") == (
        "BP",
        "Могу ли отправить поезд № 3401 на пост 107 км",
    )
    with refused("no_consent", "5/26"):
        r.p.send("consent", 3401)
    assert tell_both(r.b, "consent", 3401) == ("AP", "Можете отправить поезд № 3401 на пост 107 км")
    with refused("no_consent", "5/2"):
        r.a.permit(50, 3401)
    assert r.p.phone("consent", 3401) == "Ожидаю поезд № 3401"
    assert r.a.permit(50, 3401).facts.destination == "Пост 107 км"
    r.a.depart(3401)
    assert tell_both(r.a, "departed", 3401) == ("BP", "Поезд № 3401 отправился в 09 ч 00 минут")
    r.p.arrive(3401, station_track="")
    r.p.phone("arrived", 3401)
    assert r.line() == ("occupied", "3401")
    r.p.phone("arrived", 3401)
    assert r.line() == FREE


@pytest.mark.parametrize("tracks", [1, 2])
def test_from_a_siding_both_stations_agree(tracks):
    r = Railway(siding=True, tracks=tracks)
    with invalid("towards"):
        r.p.send("request", 3402, towards="C")
    assert tell_both(r.p, "request", 3402, towards="A") == (
        "AB",
        "Могу ли отправить поезд № 3402 на станцию Софрино",
    )
    with refused("no_consent", "5/26"):
        r.a.send("consent", 3402)
    assert tell_both(r.b, "consent", 3402) == (
        "AP",
        "Можете отправить поезд № 3402 на станцию Софрино",
    )
    assert r.a.phone("consent", 3402) == "Ожидаю поезд № 3402"
    r.p.permit(50, 3402, station_track="")
    r.p.depart(3402, station_track="")
    r.a.arrive(3402)
    assert (tell_both(r.a, "arrived", 3402), r.line(tracks)) == (
        ("BP", "Поезд № 3402 прибыл в 09 ч 00 минут"),
        FREE,
    )


def test_on_a_double_line_the_departure_names_the_post():
    r = Railway(siding=True, tracks=2)
    r.a.permit(50, 3401, to_post="P")
    r.a.depart(3401)
    assert tell_both(r.a, "departed", 3401) == (
        "BP",
        "Поезд № 3401 отправился в 09 ч 00 минут на пост 107 км",
    )


def test_a_siding_is_served_with_both_neighbours_on_paper():
    r = Railway(siding=True, paper="BP")
    tell_both(r.a, "request", 3401, to_post="P")
    r.a.hear("consent", 3401, party="B")
    with refused("surname_mismatch", "5/18"):
        r.a.hear("consent", 3401)
    r.a.to("P").hear("consent", 3401)
    r.a.permit(50, 3401)
    r.a.depart(3401)
    r.a.to("P").hear("arrived", 3401, party="P")
    assert r.line() == FREE


def test_a_siding_train_goes_onto_the_line_and_back_under_a_closure():
    r = Railway(siding=True)
    with refused("line_not_closed", "13/8"):
        r.p.work_permit(3401, 108, station_track="")
    r.order("close")
    r.p.work_permit(3401, 108, station_track="")
    r.p.depart(3401, station_track="")
    with refused("line_occupied", "13/17", 3401):
        r.issue("open")
    r.p.move("return", 3401, station_track="")
    r.order("open")
    assert not r.summary().closed


def test_an_even_train_is_asked_for_as_far_as_a_kilometre_beyond_the_post():
    r = Railway(post="B")
    assert r.c.send("request", 8102, to_km=110).text.endswith("до 110 км и обратно")
    assert r.a.send("request", 8101, to_km=120).text.endswith("до 120 км и обратно")
    with refused("km_outside_section", "ours"):
        r.a.send("request", 2001, banker_km=120)


def test_a_post_on_paper_reports_a_train_only_when_the_section_is_clear_of_it():
    r = Railway(post="B", paper="B")
    r.a.send_off(2001)
    r.a.hear("arrived", 2001)
    assert r.line() == FREE


def test_a_paper_neighbours_train_for_a_siding_is_received_there():
    r = Railway(siding=True, tracks=2, paper="A")
    r.b.hear("departed", 3401, to_post="P")
    assert r.p.arrive(3401).passage == r.passages()[0].id


def test_a_consent_that_nobody_asked_for_is_refused_at_a_post_too():
    with refused("no_request", "5/20"):
        Railway(post="B").b.send("consent", 2001)


def test_a_train_leaves_a_siding_by_the_wrong_line_on_an_order_for_the_post():
    r = Railway(siding=True, tracks=2)
    with refused("order_required", "5/34"):
        r.p.send("request", 3402, track=1)
    order = r.order("wrong_line", 3402, station="P")
    assert (order.tracks, order.addressees) == ((1,), ("A", "B", "P"))
    assert "по I неправильному пути" in r.p.send("request", 3402, track=1).text


def test_a_line_clear_order_for_a_siding_goes_to_its_post_alone():
    r = Railway("automatic_block", siding=True)
    with invalid("station"):
        r.issue("change_direction", station="P")
    assert r.order("line_clear", 3401, station="P").addressees == ("P",)
    assert r.p.permit(54, 3401, item=1).facts.destination == "Пушкино"
