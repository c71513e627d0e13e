"""Search, a train's story and a line's past, through the API."""

import re
from urllib.parse import quote, urlencode

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from journals.inspection import search
from tests.board.pages import at, client_of, run_through, text_of
from tests.support.api import Failed

DAYS = {"from_date": at(-1).date().isoformat(), "to_date": at(0).date().isoformat()}


def read(line, path, person="inspector", **query):
    return line.person(person).get(f"{path}?{urlencode(query, quote_via=quote)}")


def find(line, by, q, **more):
    return read(line, "/search", by=by, q=q, **DAYS | more)["results"]


def story(line, train, minute):
    return read(line, "/train-story", train=train, at=at(minute).isoformat())


def past(line, minute):
    return read(line, f"/sections/{line.ab}/past", at=at(minute).isoformat())["lines"][0]


def held(line, minute):
    found = past(line, minute)["line"]
    return found["state"], *found["trains"]


def titles(entries):
    return [each["title"] for each in entries]


@pytest.fixture
def block(railway):
    return railway(now=at(-300), signalling="automatic_block")


@pytest.fixture
def phone(railway):
    """2001 is agreed at 23:50, leaves at 23:55 and is reported in at 00:10."""
    line = railway(now=at(-10))
    line.agree("2001")
    line.now = at(-5)
    line.warrant = line.send_off("2001")
    line.now = at(10)
    line.take_in("2001")
    return line


def test_search_by_train_blank_and_surname(phone):
    assert titles(find(phone, "train", "№ 2001 вм")) == [
        *("Телефонограмма № 1", "Телефонограмма № 1", "ДУ-50 № 1", "Отправление"),
        *("Телефонограмма № 2", "Прибытие", "Телефонограмма № 1"),
    ]
    assert find(phone, "train", "200") == []
    code = phone.warrant["short_code"]
    for typed in ("1", "ду-50 № 1", f"{code[:4]}-{code[4:]}".lower().replace("0", "о")):
        assert [each["short_code"] for each in find(phone, "blank", typed)] == [code]
    assert find(phone, "blank", "ДУ-52 1") == []
    assert "Прибытие" in titles(find(phone, "surname", "пЁТРОВ а. п."))
    assert "Прибытие" not in titles(find(phone, "surname", "дсп ИВАН"))
    assert find(phone, "surname", "етров") == []


def test_a_surname_matches_where_the_database_folds_no_cyrillic(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT 'ДСП Петров' COLLATE \"C\" ~ %s", [search._any_case("пЕТРОВ")])
        assert cursor.fetchone() == (True,)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"by": "surname", "q": ".*"}, "не меньше двух букв"),
        ({"by": "blank", "q": "'; --"}, "номер бланка"),
        ({"by": "train", "q": "12345"}, "от 1 до 4 цифр"),
        ({"by": "train", "q": "1", "from_date": "2020-01-01"}, "не более 31 суток"),
        ({"by": "train", "q": "1", "from_date": "2199-01-01"}, "раньше его начала"),
    ],
)
def test_a_bad_search_is_explained_by_the_api_and_on_the_page(block, query, words):
    with pytest.raises(Failed, match=words):
        read(block, "/search", **query)
    page = client_of(block, "inspector").get("/inspect", query)
    assert page.status_code == 400
    assert words in text_of(page)


def test_a_long_result_keeps_the_latest_and_says_there_is_more(phone, monkeypatch):
    monkeypatch.setattr(search, "MOST_FOUND", 2)
    found = read(phone, "/search", by="train", q="2001", **DAYS)
    assert (titles(found["results"]), found["more"]) == (["Прибытие", "Телефонограмма № 1"], True)


def test_nothing_is_found_beyond_the_readers_sections_nor_a_neighbours_draft(railway):
    line = railway(now=at(0))
    line.b.send("request", "2002", draft=True)
    line.b_ahead.phone("request", "2003")
    assert [len(find(line, "train", n)) for n in ("2002", "2003")] == [1, 1]
    assert [find(line, "train", n, person="a") for n in ("2002", "2003")] == [[], []]
    assert read(line, "/train-story", "a", train="2003", at=at(0).isoformat())["entries"] == []
    for path, query in ((f"/sections/{line.bc}/past", {}), ("/refusals", {"station": line.c.code})):
        with pytest.raises(Failed, match="forbidden"):
            read(line, path, "a", **query)


def test_a_number_that_runs_twice_has_two_stories_one_across_midnight(block):
    run_through(block, "6001", -100, -85, -84, -70)
    run_through(block, "6001", -20, -5, 4, 19)
    first, second = story(block, "6001", -90), story(block, "6001", 10)
    assert [each["at"][11:16] for each in first["entries"]] == ["22:20", "22:35", "22:36", "22:50"]
    assert [each["at"][11:16] for each in second["entries"]] == ["23:40", "23:55", "00:04", "00:19"]
    assert second["other_runs"] == [first["run"]]


def test_a_story_follows_a_renumbering_from_either_number_and_shows_corrections(block):
    left, _ = run_through(block, "2001", -60, -45)
    block.now = at(-40)
    block.a.post(f"movements/{left['id']}/correct", time=at(-59).isoformat(), reason="Описка")
    block.b.post("renumberings", train="2001", new_train="3005")
    block.b_ahead.move("departure", "3005", at=at(-30).isoformat())
    told = story(block, "3005", -30)
    assert told == story(block, "2001", -60)
    assert told["run"]["trains"] == ["2001", "3005"]
    assert titles(told["entries"])[2:] == ["Исправление", "Смена номера", "Отправление"]
    assert "время — 23:01 (сначала 23:00)" in told["entries"][2]["text"]


def test_a_line_at_each_minute_with_what_explains_it(phone):
    phone.now = at(20)
    phone.agree("2001")
    assert past(phone, -11)["line"] is None
    assert [held(phone, minute) for minute in (-10, -6, -5, 9, 10, 20)] == [
        *[("reserved", "2001")] * 2,
        *[("occupied", "2001")] * 2,
        ("free",),
        ("reserved", "2001"),
    ]
    assert "Перегон Софрино — Пушкино занят поездом № 2001" in past(phone, 0)["words"]
    assert titles(past(phone, 0)["entries"])[2:] == [
        "ДУ-50 № 1",
        "Отправление",
        "Телефонограмма № 2",
    ]
    assert "прибыл в 00 ч 10 минут" in past(phone, 15)["entries"][-1]["text"]
    assert "Отправление" not in titles(past(phone, 20)["entries"])


def test_a_backdated_arrival_does_not_bring_a_later_departure_forward(block):
    run_through(block, "2001", -60)
    run_through(block, "2003", -40)
    block.b.move("arrival", "2001", at=at(-45).isoformat())
    assert [held(block, minute) for minute in (-46, -45, -41, -40)] == [
        ("occupied", "2001"),
        ("free",),
        ("free",),
        ("occupied", "2003"),
    ]


def test_a_closure_is_explained_by_its_order_and_not_shown_before_it(block):
    run_through(block, "2001", -60)
    block.now = at(-30)
    block.order("close", reason="излом рельса")
    block.b.move("arrival", "2001", at=at(-45).isoformat())
    assert not past(block, -40)["line"]["closed"]
    assert "закрыт и свободен" in past(block, -30)["words"]
    assert titles(past(block, -30)["entries"])[2:] == ["Приказ № 1", *["Подтверждение"] * 2]


def test_history_entered_late_is_shown_apart_and_changes_no_past_state(block):
    block.now = at(0)
    block.order("free_text", text="Проверка связи")
    block.a.move("departure", "2001", at=at(-60).isoformat(), late=True)
    assert held(block, -50) == ("free",)
    assert titles(past(block, -50)["history"]) == ["Отправление"]


def test_refusals_and_irregular_entries(railway):
    line = railway()
    with pytest.raises(Failed):
        line.a.move("departure", "2001")
    line.a.move("departure", "2001", irregular="Ушёл без записки")
    line.at_a("relief").post("shifts", irregular="Сменщик заболел")
    since = {"from_date": DAYS["from_date"]}
    (refusal,) = read(line, "/refusals", **since)["results"]
    assert (refusal["train"], refusal["station_name"]) == ("2001", "Софрино")
    reasons = [each["irregular"] for each in read(line, "/irregularities", **since)["results"]]
    assert reasons == ["Ушёл без записки", "Сменщик заболел"]


def test_every_read_of_a_journal_can_use_an_index_condition(phone):
    inspector, dispatcher = client_of(phone, "inspector"), client_of(phone, "dispatcher")
    moment = {"section": phone.ab, "date": DAYS["to_date"], "time": "0:00"}
    with CaptureQueriesContext(connection) as captured:
        for by, q in (("train", "2001"), ("blank", "1"), ("surname", "Петров")):
            assert inspector.get("/inspect", {"by": by, "q": q}).status_code == 200
        for path in ("line", "refusals", "irregular", "journals"):
            assert inspector.get(f"/inspect/{path}", moment).status_code == 200
        story(phone, "2001", 0)
        assert dispatcher.get("/board", {"start": at(-60).isoformat()}).status_code == 200
    small = re.compile("network_|operations_notice")  # these do not grow with the journals
    reads = {q["sql"] for q in captured if "SELECT" in q["sql"] and not small.search(q["sql"])}
    assert len(reads) > 30
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
        for sql in reads:
            cursor.execute(f"EXPLAIN {sql}")
            plan = "\n".join(row for (row,) in cursor.fetchall())
            assert "Seq Scan" not in plan, sql
            assert "Scan" not in plan or "Index Cond" in plan, sql
