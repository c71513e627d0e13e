"""The interlock alone, on a track from metre 0 (A) to metre 1000 (B). Odd trains run from A."""

from dataclasses import replace
from datetime import timedelta

import pytest

from journals.rules.interlock import invariants, sharing
from journals.rules.interlock.bodies import Authority, Body, Part, Report, Span, Stage
from journals.rules.interlock.invariants import Breach, Invariant
from journals.rules.interlock.order import is_ahead, lies_towards, may_be
from tests.rules.harness import time

NINE = time("09:00")
SIGNALS, TIME, WORKS = Authority.SIGNALS, Authority.TIME, Authority.WORKS
AGREED, PERMITTED = Stage.AGREED, Stage.PERMITTED


def train(number, turn=0, **more):
    """Out on the line, in the direction of its number. A lower `turn` left earlier."""
    odd = number % 2
    usual = {
        "id": str(number),
        "identity": str(number),
        "train": str(number),
        "number": number,
        "stage": Stage.OUT,
        "authority": Authority.WHOLE_LINE,
        "origin": "BA"[odd],
        "destination": "AB"[odd],
        "first_station": "BA"[odd],
        "heading": 1 if odd else -1,
        "entry": 0 if odd else 1000,
        "limit": 1000 if odd else 0,
        "left": (NINE, turn) if more.get("stage", Stage.OUT) is Stage.OUT else None,
    }
    return Body(**usual | more)


def standing(number, metre, turn=0, **more):
    return train(number, turn, stands_at=metre, runs_on=False, **more)


def work_train(number, limit, turn=0, **more):
    return train(number, turn, limit=limit, authority=WORKS, runs_on=False, **more)


def banker_of(body, limit=300):
    return replace(body, id=f"{body.id}b", part=Part.BANKER, limit=limit, runs_on=False)


def report(body, position, heading, *, leaves=False, at=NINE):
    return Report(body=body.id, position=position, heading=heading, at=at, leaves=leaves)


def arrives(body, **more):
    return report(body, body.limit + body.heading, body.heading, **{"leaves": True} | more)


def returns(body):
    return report(body, body.entry - body.heading, -body.heading, leaves=True)


def broken(before, after, *reports):
    found = invariants.breaches(before, after, reports)
    return [(each.invariant.name, each.body.id, each.other.id) for each in found]


def may_enter(new, *track):
    return not broken(track, [*track, new])


# Extents


@pytest.mark.parametrize(
    ("other", "overlaps"), [((0, 9), False), ((0, 10), True), ((20, 30), True), ((21, 30), False)]
)
def test_both_ends_belong_to_a_span(other, overlaps):
    assert Span(10, 20).overlaps(Span(*other)) is overlaps


def test_a_way_takes_in_the_authority_and_any_stop_beyond_it():
    assert train(2, limit=400).way == Span(400, 1000)
    assert standing(1, 200, limit=400).way == Span(0, 400)
    assert standing(1, 600, limit=400).way == Span(0, 600)


def test_distances_are_measured_in_the_direction_of_travel():
    assert (train(1).beyond(300, 100), train(2).beyond(300, 100)) == (200, -200)


def test_a_train_stands_where_it_was_reported():
    assert may_be(standing(1, 400), []) == Span(400, 400)


def test_no_train_has_got_past_one_that_stands():
    odd = [standing(1, 700), train(3, 1), standing(5, 200, 2)]
    even = [standing(2, 200), train(4, 1), standing(6, 700, 2)]
    assert may_be(odd[1], odd) == may_be(even[1], even) == Span(201, 699)


def test_a_running_train_narrows_nothing():
    track = [train(1), train(3, 1), train(5, 2)]
    assert may_be(track[1], track) == Span(0, 1000)


@pytest.mark.parametrize(("behind", "room"), [(398, (399, 399)), (399, (0, 1000))])
def test_reports_that_leave_no_room_narrow_nothing(behind, room):
    track = [standing(1, 400), train(3, 1), standing(5, behind, 2)]
    assert may_be(track[1], track) == Span(*room)


# Order


def test_the_train_that_left_first_is_ahead():
    assert is_ahead(train(3, 1), train(1, 0))
    assert not is_ahead(train(1, 0), train(3, 1))
    assert not is_ahead(train(1, 0), train(3, 0))


def test_nothing_is_known_of_a_train_with_no_turn():
    assert not is_ahead(train(3, 1), train(1, left=None))
    assert not is_ahead(train(3, left=None), train(1))


def test_a_train_out_of_a_siding_is_in_no_known_order_with_an_earlier_one():
    earlier, from_siding = train(1), train(3, 1, entry=1)
    assert not is_ahead(from_siding, earlier)
    assert not is_ahead(earlier, from_siding)
    assert is_ahead(train(5, 2), from_siding)


def test_a_banker_is_behind_its_train():
    head = train(1)
    assert is_ahead(banker_of(head), head)
    assert not is_ahead(head, banker_of(head))
    assert not is_ahead(head, head)
    assert not is_ahead(banker_of(head), banker_of(head))


def test_trains_that_face_each_other_are_each_ahead_of_the_other():
    assert is_ahead(train(1), train(2))
    assert is_ahead(train(2), train(1))
    assert is_ahead(train(1, limit=1), train(2, entry=1))
    assert not is_ahead(train(1, entry=500, limit=500), train(2, entry=500, limit=500))


def test_a_train_may_have_passed_the_siding_that_another_came_out_of():
    through, from_siding = train(1), train(2, entry=999)
    assert not is_ahead(through, from_siding)
    assert not is_ahead(from_siding, through)


def test_going_back_a_train_comes_to_the_one_behind_it():
    first, second = train(1), train(3, 1)
    assert [lies_towards(first, second, way) for way in (1, -1)] == [False, True]
    assert [lies_towards(second, first, way) for way in (1, -1)] == [True, False]
    assert [lies_towards(first, train(2), way) for way in (1, -1)] == [True, False]


# Nothing vanishes


def test_a_body_leaves_by_its_own_report():
    one = train(1)
    assert broken([one], [], arrives(one)) == []
    assert broken([one], []) == [("NOTHING_VANISHES", "1", "1")]
    assert broken([one], [], arrives(train(3))) == [("NOTHING_VANISHES", "1", "1")]


def test_a_block_post_is_not_somewhere_else():
    behind = train(1, limit=500)
    at_post = arrives(behind, leaves=False)
    assert broken([behind], [], at_post) == [("NOTHING_VANISHES", "1", "1")]
    assert broken([behind], [train(1, id="on", entry=501)], at_post) == []
    waiting = train(1, id="on", entry=501, stage=PERMITTED)
    assert broken([behind], [waiting], at_post) == [("NOTHING_VANISHES", "1", "1")]


def test_a_body_lasts_through_renumbering():
    assert broken([train(1)], [replace(train(1), number=5)]) == []


def test_a_permission_may_be_withdrawn():
    gone = [("NOTHING_VANISHES", "3", "3")]
    assert broken([train(1, stage=PERMITTED), train(3)], []) == gone


def test_a_train_and_its_banker_are_two_bodies():
    head = train(1)
    banker = banker_of(head)
    assert broken([head, banker], [head]) == [("NOTHING_VANISHES", "1b", "1b")]
    assert broken([head, banker], [banker]) == [("NOTHING_VANISHES", "1", "1")]
    assert broken([head, banker], [banker], arrives(head)) == []
    assert broken([head], [replace(head, part=Part.WAGONS)]) == []


def test_an_arrival_clears_a_train_known_to_be_ahead():
    first, second = train(1), train(3, 1)
    assert broken([first, second], [], arrives(second)) == []
    assert broken([first, second], [], arrives(first)) == [("NOTHING_VANISHES", "3", "3")]


@pytest.mark.parametrize("doubt", [{"runs_on": False}, {"destination": "P"}, {"left": None}])
def test_an_arrival_clears_no_train_that_may_not_have_come_out(doubt):
    first, second = train(1, **doubt), train(3, 1)
    assert broken([first, second], [], arrives(second)) == [("NOTHING_VANISHES", "1", "1")]


def test_a_return_clears_no_train_ahead():
    first, second, third = train(1), train(3, 1), train(5, left=None)
    found = broken([first, second, third], [], returns(second), arrives(third))
    assert found == [("NOTHING_VANISHES", "1", "1")]


# No overlap


def test_a_new_authority_overlaps_no_other():
    new, other = train(3, stage=AGREED), train(1)
    assert list(invariants.overlaps(new, [other, new])) == [
        Breach(Invariant.NO_OVERLAP, new, other)
    ]
    assert list(invariants.overlaps(new, [new, other])) == [
        Breach(Invariant.NO_OVERLAP, new, other)
    ]


def test_a_train_shares_the_track_with_its_own_banker():
    assert may_enter(banker_of(train(1)), train(1))


def test_trains_of_one_direction_may_be_either_side_of_a_post():
    assert may_enter(train(3, 1, limit=499), train(1, entry=501))


def test_trains_cannot_cross_at_a_post():
    ours, theirs = train(1, limit=499), train(2, limit=501)
    assert not may_enter(ours, theirs)
    assert not may_enter(train(1, entry=500, limit=500), train(2, entry=501, limit=501))
    assert may_enter(ours, replace(theirs, runs_on=False))
    assert may_enter(replace(ours, runs_on=False), theirs)
    assert may_enter(replace(ours, authority=WORKS), theirs)
    assert may_enter(train(1, entry=501), train(2, entry=499))


def test_trains_that_part_from_one_siding_do_not_meet():
    assert may_enter(train(1, entry=500, follows="2"), train(2, entry=500))


def test_only_what_gains_authority_is_judged():
    was = train(1, stage=AGREED, limit=400)
    gains = [replace(was, stage=PERMITTED), replace(was, limit=401), train(3)]
    assert invariants.newly_authorised([was], gains) == gains
    same = [was, replace(was, limit=399), train(3, found=True)]
    assert invariants.newly_authorised([was], same) == []


def test_only_help_counts_on_a_train_staying_where_it_stands():
    track = [standing(1, 700), standing(3, 300, 1)]
    assert may_enter(work_train(2, 700, helps=1), *track)
    assert not may_enter(work_train(2, 900), *track)


def test_help_may_come_up_to_a_train_that_has_another_behind_it():
    track = [standing(1, 700), train(3, 1)]
    assert may_enter(work_train(2, 700, helps=1), *track)
    assert broken(track, [*track, work_train(5, 700, 2, helps=1)]) == [("NO_OVERLAP", "5", "3")]


@pytest.mark.parametrize("authority", [SIGNALS, TIME])
def test_a_train_follows_one_that_runs_on_in_front(authority):
    follower = train(3, 1, authority=authority)
    assert may_enter(follower, train(1))
    assert not may_enter(follower, train(2))
    assert not may_enter(follower, standing(1, 400))
    assert not may_enter(train(3, 1), train(1, authority=authority))


def test_no_train_comes_out_of_a_siding_beside_another():
    from_siding = train(3, 1, entry=1, authority=SIGNALS)
    assert not may_enter(from_siding, train(1))
    assert may_enter(from_siding, train(1, stage=PERMITTED))


def test_a_pair_follows_by_time_interval():
    second = train(3, 1, follows="1")
    assert may_enter(second, train(1))
    assert not may_enter(second, standing(1, 400))
    assert not may_enter(second, train(5))
    assert may_enter(train(1), replace(second, stage=AGREED))
    assert not may_enter(train(1, 2), second)
    assert not may_enter(train(5), replace(second, stage=AGREED))


def test_help_goes_as_far_as_the_stop_and_no_further():
    stopped = standing(1, 400)
    assert may_enter(work_train(2, 400, helps=1), stopped)
    assert not may_enter(work_train(2, 399, helps=1), stopped)
    assert not may_enter(work_train(2, 400, helps=3), stopped)
    assert not may_enter(work_train(2, 400, helps=1), train(1))


def test_a_work_train_stops_short_of_the_one_before():
    first = work_train(1, 400)
    assert may_enter(work_train(3, 399, 1), first)
    assert not may_enter(work_train(3, 400, 1), first)
    assert not may_enter(work_train(3, 399, 1), replace(first, stands_at=399))
    assert may_enter(work_train(3, 500), replace(first, stage=PERMITTED))


def test_work_trains_share_kilometres_only_from_one_place():
    first = work_train(1, 600)
    assert may_enter(work_train(2, 601), first)
    assert not may_enter(work_train(2, 600), first)
    assert not may_enter(work_train(3, 300, 1, entry=200), first)
    assert not may_enter(work_train(3, 300, 1), train(1, limit=600))
    assert not may_enter(train(3, 1, limit=300), first)


def test_only_a_train_on_du_64_goes_to_an_obstruction():
    obstruction = train(0, part=Part.OBSTRUCTION, runs_on=False, left=None)
    assert may_enter(work_train(1, 400), obstruction)
    assert not may_enter(train(1, authority=SIGNALS), obstruction)


def test_shunting_goes_out_only_behind_a_train_that_has_left():
    shunting = train(3, 1, part=Part.SHUNTING, runs_on=False)
    assert may_enter(shunting, train(1))
    assert not may_enter(shunting, train(1, stage=PERMITTED))
    assert not may_enter(shunting, train(2))


def test_every_exception_has_its_clause():
    assert [(clause, applies.__name__) for clause, applies in sharing.EXCEPTIONS] == [
        ("1/1", "follows_by_signals"),
        ("7/10", "follows_by_time"),
        ("6/8", "is_of_a_pair"),
        ("8/5", "goes_to_help"),
        ("8/5", "goes_to_clear"),
        ("10/44", "shunts_behind"),
        ("13/9", "works_short_of"),
        ("13/10", "works_behind"),
    ]


# No passing through


def test_no_train_overtakes_on_the_line():
    first, second = train(1), train(3, 1)
    assert broken([first, second], [second], arrives(first)) == []
    assert broken([first, second], [first], arrives(second)) == [("NO_PASSING_THROUGH", "3", "1")]


def test_no_train_returns_through_the_one_behind():
    first, second = train(2), train(4, 1)
    assert broken([first, second], [first], returns(second)) == []
    assert broken([first, second], [second], returns(first)) == [("NO_PASSING_THROUGH", "2", "4")]


@pytest.mark.parametrize(("ahead", "behind"), [(1, 3), (2, 4)])
def test_no_train_is_reported_beyond_one_that_stands(ahead, behind):
    track = [standing(ahead, 500), train(behind, 1)]
    way = track[1].heading
    assert broken(track, track, report(track[1], 500, way)) == []
    passed = [("NO_PASSING_THROUGH", str(behind), str(ahead))]
    assert broken(track, track, report(track[1], 500 + way, way)) == passed


@pytest.mark.parametrize(("ahead", "behind"), [(1, 3), (2, 4)])
def test_a_running_train_may_be_as_far_as_its_authority(ahead, behind):
    track = [train(ahead), train(behind, 1)]
    assert broken(track, track, report(track[1], 500, track[1].heading)) == []


def test_a_train_that_left_after_the_report_was_not_in_the_way():
    first, second = train(1), train(3, left=(NINE + timedelta(minutes=1), 0))
    assert broken([first, second], [second], returns(first)) == []
    assert broken([first, train(3, left=None)], [train(3, left=None)], returns(first)) == []


def test_a_helper_and_a_banker_move_with_their_train():
    stopped, helper = standing(1, 400), work_train(3, 400, 1, helps=1)
    assert broken([stopped, helper], [stopped], report(helper, 1001, 1, leaves=True)) == []
    banker = banker_of(stopped)
    assert broken([stopped, banker], [banker], returns(stopped)) == []


def test_a_train_past_a_post_is_not_behind_its_own_banker():
    onward = train(1, 1, id="on", identity="on")
    for ahead, found in ((banker_of(train(1)), 0), (banker_of(train(3)), 1), (train(1), 1)):
        assert len(broken([ahead, onward], [ahead], arrives(onward))) == found


# One place


def elsewhere(new, *others, seen=True):
    found = list(invariants.in_two_places(new, others, seen_to_leave=seen))
    assert all((each.invariant, each.body) == (Invariant.ONE_PLACE, new) for each in found)
    return [each.other.id for each in found]


def again(**more):
    return train(1, id="again", identity="again", **more)


def test_a_train_has_one_way_forward():
    assert elsewhere(again(stage=PERMITTED), train(3), train(1)) == ["1"]
    assert elsewhere(again(), train(1, stage=PERMITTED), seen=False) == ["1"]
    assert elsewhere(train(1), train(1)) == []


def test_a_consent_puts_a_train_nowhere():
    assert elsewhere(again(stage=AGREED), train(1)) == []
    assert elsewhere(again(), train(1, id="asked", stage=AGREED), train(1)) == ["1"]


def test_the_officer_can_say_that_it_is_another_train():
    assert elsewhere(again(namesake=True), train(1)) == []


def test_a_train_goes_on_without_what_it_left_behind():
    assert elsewhere(again(), train(1, part=Part.WAGONS), banker_of(train(1))) == []


def test_a_train_that_has_not_come_in_may_get_its_blank_but_not_leave():
    onward = {"origin": "B", "destination": "C", "first_station": "B"}
    assert elsewhere(again(**onward), train(1)) == ["1"]
    assert elsewhere(again(**onward, stage=PERMITTED), train(1)) == []
    assert elsewhere(again(**onward), train(1), seen=False) == []
    assert elsewhere(again(**onward), train(1, at_destination=True)) == []
    assert elsewhere(again(**onward), train(1, stage=PERMITTED)) == []
    assert elsewhere(again(**onward), train(1, destination="D")) == []


def test_a_train_beyond_a_post_does_not_leave_its_station_again():
    assert elsewhere(again(), train(1, origin="P")) == ["1"]
    assert elsewhere(again(), train(1, origin="P"), seen=False) == []
    assert elsewhere(again(), train(1, origin="P", stage=PERMITTED)) == []


# Honest state


def test_a_section_is_held_by_whatever_may_reach_into_it():
    beyond, short = train(1, limit=501), train(3, limit=499)
    assert invariants.holding(Span(501, 1000), [beyond, short]) == [beyond]


def test_a_work_train_follows_ahead_of_the_closure_only_what_has_left_and_runs_on():
    early = work_train(8201, 400, stage=PERMITTED, ahead_of_closure=True)
    assert sharing.may_share(early, train(2001))
    assert not sharing.may_share(replace(early, ahead_of_closure=False), train(2001))
    others = (
        train(2001, stage=PERMITTED),
        train(2001, entry=200),
        train(2002),
        standing(2001, 600),
    )
    assert not any(sharing.may_share(early, other) for other in others)


def test_either_of_two_numbers_names_a_body():
    double = work_train(8202, 600, return_number=8201)
    assert [double.is_numbered(n) for n in (8202, 8201, 8203, None)] == [True, True, False, False]
    assert not train(2001).is_numbered(None)
    assert double.shares_number(train(8201)) and train(8201).shares_number(double)
    assert train(8202).shares_number(double)
    assert not double.shares_number(train(2001))
