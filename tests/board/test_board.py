"""What the board shows, and to whom."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from journals.board import compose
from journals.rules.layout import Place
from journals.rules.lines import OrderKind
from journals.rules.workings import SIGNALLINGS
from tests.board.pages import client_of, section, text_of
from tests.support.api import Railway


def ago(minutes):
    return datetime.now(UTC) - timedelta(minutes=minutes)


def board(line, person="dispatcher"):
    response = client_of(line, person).get("/board")
    assert response.status_code == 200
    return response


def test_the_inspector_reads_the_board_and_an_officer_does_not(railway):
    line = railway()
    line.issue("free_text", text="<b>Проверка</b>")
    read = board(line, "inspector").content.decode()
    assert "&lt;b&gt;Проверка" in read
    assert "data-compose" not in read
    assert "data-calls" not in read
    assert client_of(line, "inspector").get("/board/form").status_code == 403
    for path in ("/board", "/board/live", "/inspect", "/inspect/line"):
        assert client_of(line, "a").get(path).status_code == 403
    assert client_of(line, "dispatcher").get("/board", {"district": "Чужой"}).status_code == 403


@pytest.mark.parametrize(("minutes", "look"), [(4, "waits"), (5, "bad")])
def test_an_unanswered_order_turns_red_after_five_minutes(railway, minutes, look):
    line = railway(now=ago(minutes))
    order = line.issue("free_text", text="Проверка связи")
    line.a.post(f"orders/{order['id']}/acknowledge")
    page = board(line).content.decode()
    assert f'class="tag {look}">Пушкино: нет подтверждения {minutes} мин' in page
    assert "✓ Софрино" in page


def test_cancelling_is_offered_only_where_the_rules_allow_it(railway):
    line = railway()
    closure, other = line.issue("close"), line.issue("free_text", text="Проверка связи")
    page = board(line).content.decode()
    assert f"/orders/{other['id']}/cancel" in page
    assert f"/orders/{closure['id']}/cancel" not in page


def test_overdue_trains_and_irregular_entries_are_listed(railway):
    line = railway(now=ago(25))
    line.a.move("departure", "2001", irregular="Ушёл без записки")
    line.at_a("relief").post("shifts", irregular="Сменщик заболел")
    text = text_of(board(line))
    for words in (
        "2001 не прибыл: сверх времени хода 10 мин",
        "Ушёл без записки",
        "Сменщик заболел",
    ):
        assert words in text


def test_a_take_back_stays_on_the_board_when_an_arrival_overtakes_it(railway):
    line = railway(signalling="automatic_block")
    line.a.move("departure", "243")
    passed = line.b.move("pass", "243", to_section=line.bc)
    line.b.post(f"movements/{passed['id']}/take-back", reason="Лишнее нажатие")
    confirming = f"/movements/{passed['id']}/confirm-take-back"
    assert confirming in board(line).content.decode()
    came = line.c.move("arrival", "243")
    page = board(line)
    assert confirming not in page.content.decode()
    assert "Пушкино просит отменить отправление поезда № 243" in text_of(page)
    assert "записано: прибытие поезда, Мытищи" in text_of(page)
    line.c.post(f"movements/{came['id']}/take-back", reason="Поезда не было")
    assert confirming in board(line).content.decode()
    line.person("dispatcher").post(f"/stations/{line.code('b')}{confirming}")
    assert "просит отменить" not in text_of(board(line))


def test_a_call_to_a_station_with_no_officer_waits_until_it_is_answered(admin):
    line = Railway(admin, station={"b": {"journal": "unstaffed"}})
    line.a.post("shifts")
    speaker = line.desk("b", line.ab, "a", "dispatcher")
    request = line.a.send("request", "2001")
    assert "Пушкино: ждёт телефонограмма" in text_of(board(line))
    speaker.post(f"telephonograms/{request['id']}/read-back")
    line.a.post(f"telephonograms/{request['id']}/confirm")
    assert "Пушкино: ждут согласия" in text_of(board(line))
    speaker.confirm(speaker.send("consent", "2001"))
    assert "Ответить за станцию" not in text_of(board(line))


def test_every_kind_of_order_has_a_template():
    double = replace(section("A", "B"), tracks=2)
    places = [Place(code="A", name="А", on_reserve=on) for on in (True, False)]
    layouts = [replace(double, signalling=working) for working in SIGNALLINGS]
    steps = [*map(compose.section_order, layouts), *map(compose.control_order, places)]
    assert {kind for step in steps for kind, _ in step.fields[0].choices if kind} == {*OrderKind}
