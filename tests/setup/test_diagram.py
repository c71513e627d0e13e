from hypothesis import given
from hypothesis import strategies as st

from journals.rules.layout import Layout, Place, Working
from journals.setup.diagram import WIDTH, draw

PLACES = [Place(code=f"S{number}", name=f"Станция {number}") for number in range(40)]


def layouts(pairs):
    usual = {"tracks": 2, "signalling": Working.TELEPHONE, "run_minutes": 9}
    return [
        Layout(code=str(i), odd_from=PLACES[a], odd_to=PLACES[b], km_from=a, km_to=b, **usual)
        for i, (a, b) in enumerate(pairs)
    ]


@given(st.lists(st.lists(st.integers(0, 11), min_size=2, max_size=2, unique=True), max_size=25))
def test_any_network_has_each_section_once_between_its_own_ends(pairs):
    strips = draw(PLACES[:12], layouts(pairs))
    drawn = [int(span.layout.code) for strip in strips for span in strip.spans]
    assert sorted(drawn) == list(range(len(pairs)))
    assert {stop.place for strip in strips for stop in strip.stops} == set(PLACES[:12])
    for strip in strips:
        assert strip.stops[-1].x < WIDTH
        for span, left, right in zip(strip.spans, strip.stops, strip.stops[1:], strict=False):
            assert (f"S{span.left_km}", f"S{span.right_km}") == (left.place.code, right.place.code)
            assert span.caption.endswith("→") == (span.layout.odd_from == left.place)


def test_a_long_line_wraps_and_a_branch_starts_at_its_junction():
    *main, branch = draw(PLACES, layouts([*((n, n + 1) for n in range(38)), (39, 20)]))
    assert [len(strip.spans) for strip in main] == [6] * 6 + [2]
    assert [(stop.place.code, stop.is_junction) for stop in branch.stops] == [
        ("S20", True),
        ("S39", False),
    ]
