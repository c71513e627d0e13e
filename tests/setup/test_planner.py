import pytest

from journals.ledger.models import Entry
from journals.network.models import Section, Station, User
from tests.setup.samples import section, station
from tests.support.api import Failed


def define(admin, stations=(), sections=()):
    return admin.post("/network/import", stations=list(stations), sections=list(sections))


def failure(call, *arguments, **body):
    with pytest.raises(Failed) as caught:
        call(*arguments, **body)
    return caught.value


def districts():
    return dict(Station.objects.values_list("code", "district"))


POSTED = [station("A"), station("P", kind="block_post"), station("Q", kind="block_post")]
POSTED += [station("B"), station("C")]


def test_block_posts_join_sections_into_one_stretch(admin):
    define(admin, POSTED, [section(*ends) for ends in ("QB", "AP", "PQ", "BC")])
    whole = ("A-P", "P-Q", "Q-B")
    stretches = {each.code: each.layout.stretch for each in Section.objects.all()}
    assert stretches == dict.fromkeys(whole, whole) | {"B-C": ()}


@pytest.mark.parametrize(
    ("beyond", "place"),
    [
        ([section("P", "B", tracks=2)], "0.tracks"),
        ([section("B", "P")], "0.odd_to"),
        ([section("P", "B"), section("P", "C")], "1.odd_from"),
    ],
)
def test_a_block_post_must_halve_a_line(admin, beyond, place):
    define(admin, POSTED, [section("A", "P")])
    errors = failure(define, admin, sections=beyond).problem["errors"]
    assert place in str(errors)
    assert "должен делить" in str(errors)


def test_an_auxiliary_post_stands_within_its_section(admin):
    post = station("V", kind="auxiliary_post", section="A-B", km=4)
    define(admin, [station("A"), station("B"), post], [section("A", "B")])
    assert Section.objects.get().stations == ["A", "B", "V"]
    assert "в пределах" in failure(define, admin, [post | {"km": 11}]).problem["detail"]
    assert "в пределах" in str(failure(define, admin, sections=[section("A", "B", km_to=3)]))
    assert "не может ограничивать" in str(failure(define, admin, sections=[section("A", "V")]))
    assert "стоит пост" in str(failure(admin.post, "/network/remove", sections=["A-B"]))
    admin.post("/network/remove", stations=["V"])
    assert Section.objects.get().layout.posts == ()


def test_a_station_joins_its_neighbours_district_and_a_new_line_has_its_own(admin):
    stations = [station("A"), station("B", district="Северный"), station("X"), station("Y")]
    define(admin, stations, [section("A", "B"), section("X", "Y")])
    assert districts() == {"A": "Северный", "B": "Северный", "X": "X", "Y": "X"}
    define(admin, sections=[section("B", "X")])
    assert districts()["X"] == "X"


def test_stations_entered_one_by_one_end_in_one_district(admin):
    for code in "BCA":
        define(admin, [station(code)])
    define(admin, sections=[section("B", "C")])
    define(admin, sections=[section("A", "B")])
    assert districts() == dict.fromkeys("ABC", "B")


def test_one_bad_row_writes_nothing(admin):
    entries = Entry.objects.count()
    failure(define, admin, [station("A"), station("B")], [section("A", "B"), section("B", "Z")])
    assert (Station.objects.count(), Entry.objects.count()) == (0, entries)


def test_a_held_line_takes_a_new_name_but_no_new_shape(railway, admin):
    line = railway()
    line.agree(2001)
    doubled = line.network()["sections"][0] | {"tracks": 2}
    assert failure(define, admin, [station("NEW")], [doubled]).code == "line_reserved"
    assert not Station.objects.filter(code="NEW").exists()
    define(admin, [{"code": line.code("a"), "name": "Софрино-2"}])
    assert line.line()["trains"] == ["2001"]
    line.send_off(2001)
    assert failure(define, admin, sections=[doubled]).code == "line_occupied"
    line.take_in(2001)
    assert define(admin, sections=[doubled])["sections"] == [line.ab]


def test_what_has_history_is_neither_deleted_nor_turned(railway, admin):
    line = railway()
    line.agree(2001)
    line.send_off(2001)
    line.take_in(2001)
    turned = section(line.code("b"), line.code("a"), code=line.ab)
    assert failure(define, admin, sections=[turned]).code == "in_use"
    assert failure(admin.post, "/network/remove", sections=[line.ab]).code == "in_use"
    both = {"sections": [line.bc], "stations": [line.code("c")]}
    assert failure(admin.post, "/network/remove", **both).code == "in_use"
    assert Section.objects.count() == 2


def test_a_deleted_station_is_taken_from_its_staff(admin):
    define(admin, [station("A"), station("B")])
    person = {"username": "dsp", "password": "zelyony-47", "surname": "Иванова"}
    admin.post("/users", **person, role="duty_officer", stations=["A", "B"])
    admin.post("/network/remove", stations=["A"])
    assert User.objects.get(username="dsp").stations == ["B"]
