"""«Работает на бумаге»: one station is cut off, and its neighbours go on."""

from journals.operations.audit import verify
from tests.paper.test_notebook import minutes, refusal, state


def marked(line):
    return line.a.post("paper-neighbours", station=line.code("b"))


def test_neighbours_go_on_and_the_station_finds_its_paper_recorded(committed_outage):
    line, paper = committed_outage()
    waiting = line.a.send("request", 2001)
    assert marked(line)["marked_by"] == "ДСП Иванова А. П. (Софрино)"
    assert refusal(marked, line) == "wrong_status"
    assert refusal(line.b.post, f"telephonograms/{waiting['id']}/read-back") == "not_on_duty"
    line.paper = "b"
    line.a.confirm(waiting)
    line.a.hear(1, "consent", 2001)
    line.now = paper.now.replace(minute=4)
    line.send_off(2001)
    line.now = paper.now.replace(minute=15)
    line.a.hear(2, "arrived", 2001)
    line.c.hear(1, "request", 2001)
    assert state(line) == ("free", [])

    recorded = line.b.api.get(f"/stations/{line.code('b')}/notebook")["recorded"]
    assert "Прибытие поезда № 2001" in [each["text"] for each in recorded]
    paper.run("a", "b", 2001)
    report = paper.send("b")
    assert {each["outcome"] for each in report["rows"]} == {"merged"}
    assert report["recorded"] == recorded
    assert minutes(paper, "b") == [("2001", "3", "08:04", "08:15", None, None)]
    assert state(line) == ("free", [])
    line.paper = ""
    assert line.b.phone("request", 2002)["number"] == 3
    assert refusal(line.a.hear, 4, "cancelled", 2002) == "invalid"
    assert verify().problems == ()


def test_what_the_station_had_begun_in_the_system_is_finished_by_its_neighbour(outage):
    line, paper = outage()
    line.b.phone("request", 2002)
    line.a.phone("consent", 2002)
    line.b.permit("DU-50", 2002)
    marked(line)
    line.a.hear(2, "departed", 2002)
    line.a.move("arrival", 2002)
    line.paper = "b"
    line.a.phone("arrived", 2002)
    paper.send("b")

    line.paper = ""
    line.b.phone("request", 2004)
    line.a.phone("consent", 2004)
    line.b.permit("DU-50", 2004)
    unanswered = line.b_ahead.send("request", 2005)
    marked(line)
    line.c.post(f"telephonograms/{unanswered['id']}/confirm", received_by="Петров")
    line.a.hear(4, "cancelled", 2004)
    assert [each["status"] for each in paper.listed("b", "permits")] == ["used", "annulled"]
    assert state(line) == ("free", [])


def test_what_the_neighbour_never_heard_of_puts_the_line_in_doubt(outage):
    line, paper = outage(signalling="automatic_block")
    marked(line)
    line.a.move("departure", 2001)
    line.now = paper.now.replace(minute=10)
    line.a.move("arrival", 2001, reported_from=line.code("b"))
    paper.move("b", "a", "arrival", 2001, complete=False)
    paper.move("b", "c", "departure", 2003)
    assert paper.outcomes("b") == {"disputed": 1, "entered": 1}
    assert state(line) == ("unknown", [])
    assert state(line, section=line.bc) == ("unknown", ["2003"])
