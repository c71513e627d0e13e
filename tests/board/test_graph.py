"""The graph's geometry, read back from the SVG as times and stations."""

import re
from dataclasses import replace
from datetime import timedelta
from xml.etree import ElementTree

import pytest

from journals.board.graph.grid import LEFT, RIGHT, Grid, Window
from journals.board.graph.planned import planned
from journals.board.graph.sheet import draw
from journals.network.chains import chains
from tests.board.pages import MIDNIGHT, at, client_of, run_through, section, text_of


class Drawn:
    """Four hours from 22:00. A point is (minutes after midnight, kilometre)."""

    def __init__(self, line, query=None):
        query = query or {"start": at(-120).isoformat()}
        self.html = client_of(line, "inspector").get("/graph/fragment", query).content.decode()
        self.svg = ElementTree.fromstring(re.search(r"<svg.*?</svg>", self.html, re.DOTALL)[0])
        rows = self.svg.findall(".//g[@class='place']")
        self.names = [row.find("text").text for row in rows]
        self.top, self.bottom = (float(rows[n].find("line").get("y1")) for n in (0, -1))

    def minute(self, x):
        return round((float(x) - LEFT) / (1340 - LEFT - RIGHT) * 240 - 120)

    def km(self, y):
        return round(100 + 30 * (float(y) - self.top) / (self.bottom - self.top))

    def threads(self, train):
        """Without the stand at the end of the run, which lasts until now."""
        return {
            style: [point for point in points if point[0] < 24 * 60 or len(points) == 2]
            for style, points in self.lines(train).items()
        }

    def lines(self, train):
        return {
            group.get("class").removeprefix("thread "): [
                (self.minute(x), self.km(y))
                for x, y in re.findall(r"(\S+),(\S+)", group.find("polyline").get("points"))
            ]
            for group in self.svg.findall(f".//g[@data-key='{train}']")
        }

    def bands(self):
        return [
            (group.get("class"), self.minute(x), self.minute(x + int(box.get("width"))))
            for group in self.svg.iter("g")
            if group.get("class", "").startswith("band")
            for box in group.iter("rect")
            for x in [int(box.get("x"))]
        ]


@pytest.fixture
def line(railway):
    return railway(now=at(-300), signalling="automatic_block")


def test_a_train_is_one_line_across_midnight_with_its_stop_level(line):
    run_through(line, "6001", -20, -5, 4, 19)
    assert Drawn(line).threads("6001") == {"suburban": [(-20, 100), (-5, 115), (4, 115), (19, 130)]}


def test_a_stop_that_began_long_before_the_window_is_drawn(line):
    run_through(line, "2001", -280, -265, -100, -85)
    assert Drawn(line).threads("2001")["freight"][1:] == [(-265, 115), (-100, 115), (-85, 130)]


def test_a_train_that_stands_through_the_whole_window_is_drawn_and_numbered(line):
    run_through(line, "2001", -280, -265, 400, 415)
    run_through(line, "2003", -260, -245)
    drawn = Drawn(line)
    assert drawn.threads("2001")["freight"][1:3] == [(-265, 115), (400, 115)]
    since, (until, km) = drawn.threads("2003")["freight"]
    assert (since, km) == ((-245, 115), 115)
    assert until > 24 * 60
    assert {"2001", "2003"} <= {each.text for each in drawn.svg.iter("text")}


def test_a_train_that_was_later_broken_up_stands_until_then(railway):
    tracks = {"b": {"track_table": [{"name": "3"}]}}
    line = railway(now=at(-400), station=tracks, signalling="automatic_block")
    run_through(line, "2001", -280, -265)
    line.now = at(400)
    line.b.post("train-endings", train="2001", broken_up=True)
    assert Drawn(line).lines("2001")["freight"][1:] == [(-265, 115), (400, 115)]


def test_a_train_that_came_in_the_window_stands_until_now(line):
    run_through(line, "2001", -20, -5)
    *run, (until, km) = Drawn(line).lines("2001")["freight"]
    assert (run, km) == ([(-20, 100), (-5, 115)], 115)
    assert until > 24 * 60


def test_an_out_and_back_run_turns_at_its_kilometre(line):
    line.a.move("departure", "8201", to_km=105, at=at(-60).isoformat())
    line.a.move("return", "8201", at=at(0).isoformat())
    assert Drawn(line).threads("8201") == {"work": [(-60, 100), (-55, 105), (-5, 105), (0, 100)]}


def test_a_returning_banker_has_a_line_of_its_own(line):
    line.a.move("departure", "2001", banker_km=105, at=at(-60).isoformat())
    line.a.move("banker_return", "2001", at=at(-50).isoformat())
    line.b.move("arrival", "2001", at=at(-45).isoformat())
    assert Drawn(line).threads("2001") == {
        "freight": [(-60, 100), (-45, 115)],
        "engine": [(-55, 105), (-50, 100)],
    }


def test_a_train_on_the_line_never_reaches_the_station_and_one_taken_back_is_gone(line):
    left = line.a.move("departure", "2001", at=at(-200).isoformat())
    drawn = Drawn(line)
    start, (_, km) = drawn.threads("2001")["freight"]
    assert start == (-200, 100)
    assert 100 < km < 115
    assert "в пути" in drawn.html
    line.now = None
    line.a.post(f"movements/{left['id']}/take-back", reason="Ошибка в номере")
    line.b.post(f"movements/{left['id']}/confirm-take-back")
    assert Drawn(line).threads("2001") == {}


def test_a_paper_neighbours_telephonogram_ends_the_line(railway):
    line = railway(paper="b", now=at(-60))
    line.a.phone("request", "2001")
    line.a.hear(1, "consent", "2001")
    line.send_off("2001")
    line.now = at(-38)
    line.a.hear(2, "arrived", "2001", time=at(-40).isoformat())
    assert Drawn(line).threads("2001") == {"freight": [(-60, 100), (-40, 115)]}


def test_expected_calls_make_a_planned_line_across_midnight(line):
    for key, field, minute in (("a", "departs_at", -10), ("c", "arrives_at", 25)):
        path = f"/stations/{line.code(key)}/expected-trains"
        line.person("dispatcher").post(path, train="15", **{field: at(minute).isoformat()})
    assert Drawn(line).threads("15") == {"planned": [(-10, 100), (25, 130)]}


def test_a_planned_call_is_drawn_only_along_the_sections_that_it_names(line):
    call = {"arrives_at": at(0).isoformat(), "departs_at": at(5).isoformat()}
    path = f"/stations/{line.code('b')}/expected-trains"
    line.person("dispatcher").post(path, train="15", **call)
    line.person("dispatcher").post(
        path, train="17", from_section=line.bc, to_section=line.ab, **call
    )
    assert [km for _, km in Drawn(line).threads("15")["planned"]] == [100, 115, 115, 130]
    assert [km for _, km in Drawn(line).threads("17")["planned"]] == [130, 115, 115, 100]


def test_telephone_working_and_a_closure_are_bands(line):
    for minute, kind in ((-200, "telephone_working"), (-60, "restore_working"), (-30, "close")):
        line.now = at(minute)
        line.order(kind)
    line.now = at(45)
    line.order("open")
    assert Drawn(line).bands() == [("band telephone", -120, -60), ("band closed", -30, 45)]


def test_lost_communication_is_a_band_until_the_block_fails_too(railway):
    line = railway(now=at(-400), signalling="automatic_block", tracks=2)
    line.a.post("outages", section=line.ab, block_works=True)
    line.now = at(-30)
    line.a.post("outages", section=line.ab)
    line.now = at(45)
    line.order("restore_working")
    assert Drawn(line).bands() == 2 * [("band no_link", -120, -30)] + 2 * [
        ("band failure", -30, 45)
    ]


def test_the_desks_fragment_has_only_that_stations_sections(line):
    drawn = Drawn(line, {"station": line.code("a"), "date": MIDNIGHT.date().isoformat()})
    assert drawn.names == ["Софрино", "Пушкино"]
    officer = client_of(line, "a")
    assert officer.get("/graph/fragment", {"station": line.code("a")}).status_code == 200
    assert officer.get("/graph/fragment", {"station": line.code("c")}).status_code == 403
    wrong = officer.get("/graph/fragment", {"date": "31.02.2026"})
    assert wrong.status_code == 400
    assert "Напишите дату так" in text_of(wrong)


def spelled(layouts):
    return [c[0].first.code + "".join(link.last.code for link in c) for c in chains(layouts)]


def test_at_a_junction_the_main_line_is_the_one_whose_kilometres_run_on():
    for branch in "BY":
        ways = [
            section("A", "J", 100, 110),
            section("J", "K", 110, 120),
            section("J", branch, 0, 9),
        ]
        assert spelled(ways) == ["AJK", f"J{branch}"]


def test_a_branch_longer_than_the_rest_of_the_line_is_still_a_branch():
    main = [section("A", "J", 100, 110), section("J", "K", 110, 120)]
    branch = [section("J", "X", 0, 10), section("X", "Y", 10, 20), section("Y", "Z", 20, 30)]
    assert spelled(main + branch) == ["AJK", "JXYZ"]
    runs_on = [replace(each, km_from=each.km_from + 110, km_to=each.km_to + 110) for each in branch]
    assert spelled([replace(each, tracks=2) for each in main] + runs_on) == ["AJK", "JXYZ"]


def test_where_the_ways_are_alike_the_main_line_is_the_one_that_trains_take(line):
    usual = {"tracks": 1, "signalling": "automatic_block", "run_minutes": 15}
    line.admin.post(
        "/network/import",
        stations=[{"code": line.code(key), "name": key, "journal": "paper"} for key in "XY"],
        sections=[
            {"code": line.code(x + y), "odd_from": line.code(x), "odd_to": line.code(y)}
            | {"km_from": km, "km_to": km + 15, **usual}
            for x, y, km in (("b", "X", 115), ("X", "Y", 130))
        ],
    )
    run_through(line, "6001", -20, -5, 4, 19)
    sections = [line.code(each) for each in ("ab", "bc", "bx", "xy")]
    sheet = draw(sections, Window(at(-120), 4), at(60), (1340, 590))
    assert [row.name for row in sheet.grid.rows][:3] == ["Софрино", "Пушкино", "Мытищи"]
    assert [each.train for each in sheet.lines] == ["6001"]


def test_branches_and_rings_put_every_section_in_one_chain():
    assert spelled(section(*pair) for pair in ("CX", "DE", "AB", "CD", "BC")) == ["ABCDE", "CX"]
    ring = [section(*pair) for pair in ("AB", "BC", "CA")]
    assert sorted(link.layout.code for c in chains(ring) for link in c) == ["AB", "BC", "CA"]


def test_stations_are_spaced_by_distance_whatever_the_kilometres_do():
    layouts = [section("A", "B", 60, 50), replace(section("C", "B", 930, 900), code="BC")]
    grid = Grid.of(chains(layouts), Window(MIDNIGHT - timedelta(hours=1), 4), 1340, 434)
    y = {row.name: row.y for row in grid.rows}
    assert (abs(y["A"] - y["B"]), abs(y["B"] - y["C"])) == (100, 300)
    assert abs(grid.lanes["AB"].at_km(58) - y["A"]) == pytest.approx(20)


def test_at_a_junction_a_planned_train_is_not_drawn_along_a_way_that_is_only_a_guess(line):
    branch = {"code": line.code("bx"), "odd_from": line.code("b"), "odd_to": line.code("x")}
    usual = {"tracks": 1, "signalling": "automatic_block", "run_minutes": 15}
    line.admin.post(
        "/network/import",
        stations=[{"code": line.code("x"), "name": "Карьер", "journal": "paper"}],
        sections=[branch | usual | {"km_from": 0, "km_to": 9}],
    )
    call = {"train": "15", "arrives_at": at(0).isoformat(), "departs_at": at(5).isoformat()}
    line.person("dispatcher").post(f"/stations/{line.code('b')}/expected-trains", **call)
    sections = [line.code(each) for each in ("ab", "bc", "bx")]
    grid = draw(sections, Window(at(-120), 4), at(60), (1340, 590)).grid
    (thread,) = planned(grid)
    names = {row.y: row.name for row in grid.rows}
    assert [names[y] for _, y in thread.points] == ["Софрино", "Пушкино", "Пушкино"]
