"""Station tracks through the API."""

import pytest

from tests.support.api import Failed

TABLE = [{"name": "I"}, {"name": "II"}, {"name": "3", "length_wagons": 50}, {"name": "4"}]


def station(railway):
    return railway(station={"b": {"track_table": TABLE}}, signalling="automatic_block", tracks=2)


def taken(line):
    rows = line.b.all("tracks")
    return {row["name"]: (row["state"], *row["trains"]) for row in rows if row["state"] != "free"}


def refusal(work):
    with pytest.raises(Failed) as caught:
        work()
    return caught.value.problem


def test_tracks_follow_arrivals_corrections_and_the_work_of_the_station(railway):
    line = station(railway)
    b = line.b
    line.a.move("departure", 2001, wagons=60)
    line.c.move("departure", 2002)
    came = b.move("arrival", 2001)
    assert came["warnings"] == ["поезд длиннее пути 3: вагонов 60, помещается 50"]
    problem = refusal(lambda: line.b_ahead.move("arrival", 2002))
    assert (problem["code"], problem["blocked_by"]) == ("track_occupied", ["2001"])
    assert problem["rule"] == "ИДП-2022, прил. 9, п. 20"
    assert line.b_ahead.move("arrival", 2002, station_track="2")["station_track"] == "II"

    path, correction = f"movements/{came['id']}/correct", {"station_track": "2", "reason": "так"}
    assert refusal(lambda: b.post(path, **correction))["code"] == "track_occupied"
    b.post(path, **correction, irregular="приняли на занятый путь")
    assert taken(line) == {"II": ("occupied", "2001", "2002")}
    flagged = line.person("inspector").get("/irregularities")["results"]
    assert [each["irregular"] for each in flagged] == ["приняли на занятый путь"]

    b.post("track-changes", train="2001", station_track="4")
    b.post("train-endings", train="2002", broken_up=True)
    b.post("track-closures", station_track="1", reason="смена рельсов")
    assert taken(line) == {"I": ("closed",), "II": ("occupied",), "4": ("occupied", "2001")}
    note = b.post("formations", train="3002", station_track="2")
    assert note["text"] == "Поезд № 3002 сформирован на пути II. ДСП Петров А. П."
    b.post("track-openings", station_track="I")
    b.post("wagons-left", station_track="3", wagons=4)
    b.post("wagons-removed", station_track="3")
    left = line.b_ahead.move("departure", 2001, station_track="4")
    assert taken(line) == {"II": ("occupied", "3002")}
    b.post(f"movements/{left['id']}/take-back", reason="не отправлялся")
    assert taken(line) == {"II": ("occupied", "3002"), "4": ("occupied", "2001")}


def test_the_table_and_the_list_of_tracks_stay_in_step(railway):
    line = station(railway)

    def stated(**values):
        row = {"code": line.b.code, "name": "Пушкино"} | values
        line.admin.post("/network/import", stations=[row])
        setup = line.admin.get(f"/stations/{line.b.code}")["setup"]
        return setup["tracks"], [(t["name"], t["length_wagons"]) for t in setup["track_table"]]

    assert stated()[0] == ["I", "II", "3", "4"]
    assert stated(tracks=["III", "5"]) == (["III", "5"], [("III", 50), ("5", None)])
    twice = refusal(lambda: stated(track_table=[{"name": "3а"}, {"name": "3А"}]))
    assert "«3А» указан дважды" in str(twice["errors"])
    assert "У поста нет станционных путей" in str(refusal(lambda: stated(kind="block_post")))
    assert stated(track_table=[]) == (["III", "5"], [])
    assert line.b.all("tracks") == []
