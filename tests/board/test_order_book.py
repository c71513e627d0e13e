"""Possessions, read-back and the dispatcher's shift, from the API to the board and the books."""

import pytest

from tests.board.pages import at, client_of, text_of
from tests.support.api import Failed
from tests.support.pdf import drawn_text

WORK = {"locomotive": "ТЭМ2-771", "picket": 5, "purpose": "смены рельсов"}
WORKS = {"kind": "смены рельсов", "manager": "дорожный мастер <Лосев>"}
DAY = f"{at(0):%Y-%m-%d}"


def test_a_possession_from_the_order_to_the_handover(railway):
    line = railway(now=at(10))
    dispatcher = line.person("dispatcher")
    dispatcher.post("/dispatcher-shifts", **line.timed({}))
    works = WORKS | {"trains": ["8201", "8202/8203"], "ends_at": at(90).isoformat()}
    order = line.issue("close", works=works)
    route = f"orders/{order['id']}"
    assert line.a.post(f"{route}/read-back")["status"] == "awaiting"
    line.b.post(f"{route}/acknowledge")
    line.now = at(12)
    dispatcher.post(f"/{route}/confirm", **line.timed({}))
    done = line.a.post(f"{route}/drivers", driver="Орлов")
    assert (done["status"], done["works"]["trains"]) == ("in_force", works["trains"])
    assert [(a["actor"], a["confirmed_by"]) for a in done["acknowledgements"]] == [
        ("ДСП Петров А. П.", ""),
        ("ДСП Иванова А. П.", "ДНЦ Волков А. П."),
    ]

    with pytest.raises(Failed, match="order_required"):
        line.a.permit("DU-64", 8205, to_km=104, **WORK)
    line.a.permit("DU-64", 8201, to_km=104, **WORK)
    blank = line.b.permit("DU-64", "8202/8203", to_km=110, **WORK)
    printed = line.b.api.get(f"/stations/{line.b.code}/permits/{blank['id']}/pdf")
    assert "встречный хозяйственный поезд № 8201" in drawn_text(printed)
    line.b.move("departure", 8202)
    line.b.move("return", 8203)
    found = dispatcher.get(f"/search?by=train&q=8203&from_date={DAY}&to_date={DAY}")["results"]
    assert len(found) == 3
    story = dispatcher.get(f"/train-story?train=8203&at={DAY}T00:12%2B03:00")
    assert story["run"]["trains"] == ["8202/8203"]

    line.now = at(100)
    dispatcher.post("/dispatcher-shifts/hand-over", **line.timed({"note": "Окно затянулось"}))
    line.person("integration").post("/dispatcher-shifts", **line.timed({"signed_by": "Громов"}))
    first, second = dispatcher.all(f"/dispatcher-shifts?date={DAY}")
    assert (first["relieved_by"], first["handed_over"]) == ("ДНЦ Громов", second["in_force"])
    assert "окно для смены рельсов" in second["in_force"][0]
    assert [each["in_force"] for each in line.a.api.all(f"/dispatcher-shifts?date={DAY}")] == [
        [],
        [],
    ]

    browser = client_of(line, "dispatcher")
    board = browser.get("/board")
    assert "передержано на" in text_of(board)
    assert "<Лосев>" not in board.text
    paper = browser.get(f"/board/book.pdf?date={DAY}").content
    for book in (text_of(browser.get(f"/board/book?date={DAY}")), drawn_text(paper)):
        for words in ("Дежурство сдал ДНЦ Волков", "Окно затянулось", "«Выполняйте»", "Орлов"):
            assert words in book
    assert client_of(line, "a").get("/board/book").status_code == 403


def test_an_order_with_no_section_is_in_the_books_of_its_stations_alone(railway):
    line = railway()
    dispatcher = line.person("dispatcher")
    order = dispatcher.post("/orders", kind="cancel_train", train="2001", stations=[line.code("a")])
    assert (line.a.all("orders"), line.c.all("orders")) == ([order], [])
    assert "Поезд № 2001 отменяется" in text_of(client_of(line, "a").get(f"/desk/{line.a.code}"))
    assert line.a.post(f"orders/{order['id']}/acknowledge")["status"] == "in_force"
    assert len(dispatcher.post("/orders", kind="free_text", text="Всем")["awaiting"]) == 3


@pytest.mark.parametrize(
    ("works", "named"),
    [({"kind": "смены"}, "manager"), (WORKS | {"trains": ["82/84"]}, "trains"), ("окно", "works")],
)
def test_a_badly_stated_possession_names_the_field_and_closes_nothing(railway, works, named):
    line = railway()
    with pytest.raises(Failed, match=named):
        line.issue("close", works=works)
    assert not line.line()["closed"]
