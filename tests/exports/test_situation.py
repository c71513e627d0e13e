"""The situation sheet of a junction with four sections."""

import re

import pytest
from django.utils import timezone

from journals.ledger import chain
from journals.rules.clock import day_bounds, day_of
from tests.support.pdf import drawn_text, overprinted, pdf_pages, words_outside


@pytest.fixture
def junction(railway, monkeypatch):
    """Пушкино, with two more sections to paper neighbours. The clock stands still."""
    noon = day_bounds(day_of(timezone.now()))[0].replace(hour=12)
    monkeypatch.setattr(timezone, "now", lambda: noon)
    line = railway()
    branches = {"d": "Ивантеевка", "e": "Красноармейск"}
    block = {"tracks": 2, "signalling": "automatic_block", "run_minutes": 9}
    line.admin.post(
        "/network/import",
        stations=[
            {"code": line.code(k), "name": n, "journal": "paper"} for k, n in branches.items()
        ],
        sections=[
            {"code": line.code(f"b{key}"), "odd_from": line.b.code, "odd_to": line.code(key)}
            | {"km_from": 0, "km_to": 12, **block}
            for key in branches
        ],
    )
    line.b.post("neighbour-shifts", station=line.code("d"), duty_officer="Лебедева")
    return line


def warn(line, count):
    for n in range(count):
        place = {"section": line.ab, "km_from": 101 + n / 10, "km_to": 110}
        terms = {"starts_at": timezone.now().isoformat(), "speed": 25 + n}
        line.person("dispatcher").post("/warnings", **place, **terms)


def sheet(line):
    return line.b.api.get(f"/stations/{line.b.code}/situation-sheet")


def test_a_busy_junction_fits_on_one_page(junction):
    line = junction
    line.agree(2001)
    line.send_off(2001)
    line.b.move("arrival", 2001)
    line.b.send("arrived", 2001)
    line.b_ahead.phone("request", 2003)
    line.c.phone("consent", 2003)
    line.b_ahead.permit("DU-50", 2003)
    radio = {"kind": "RS", "order_number": 4, "time": timezone.now().isoformat(), "signal": "Н3"}
    line.b.move("departure", 6401, to_section=line.code("bd"), mark=radio)
    line.b.move("departure", 6403, to_section=line.code("bd"))
    order = line.issue("close", section=line.code("be"), track=2)
    warn(line, 5)
    pdf = sheet(line)
    text = drawn_text(pdf)
    expected = [
        "На дежурстве: ДСП Петров",
        "Софрино — Пушкино · Софрино: ДСП Иванова А. П. "
        "Последние телефонограммы за сутки: исходящая № 2, входящая № 2",
        "ЗАНЯТ телефонная связь № 2001 (Софрино — Пушкино): запрос; согласие; ДУ-50 в 12:00; "
        "отправлен в 12:00; уведомление об отправлении; прибыл в 12:00; "
        "уведомление о прибытии (нет «Верно»).",
        "ЗАКРЕПЛЁН телефонная связь № 2003",
        "Ивантеевка: Лебедева",
        "Красноармейск: нет сведений",
        "№ 6403 (Пушкино — Ивантеевка)",
        "II ЗАКРЫТ автоблокировка",
        "приказ «РС» 1 — — — — — — 4",
        "ДУ-50 № 1: поезд № 2003, Пушкино",
        order["text"],
        "Не более 29 км/ч",
        "№ 2001 на 3 пути с 12:00",
        chain.head()[1],
    ]
    assert [words for words in expected if words not in text] == []
    assert "поезд № 2001, Софрино" not in text, "a used warrant is not live"
    assert len(pdf_pages(pdf)) == 1
    assert words_outside(pdf, 5) == overprinted(pdf) == []


def test_what_does_not_fit_flows_on(junction, settings):
    warn(junction, 60)
    settings.DEMO = True
    pdf = sheet(junction)
    text = drawn_text(pdf)
    assert re.findall(r"Не более (\d+)", text) == [str(speed) for speed in range(25, 85)]
    assert "Лист 2 из 2" in text
    assert text.count("УЧЕБНЫЙ · Лист обстановки") == 2
    assert words_outside(pdf, 5) == []


def test_in_total_failure_it_says_who_may_send(junction):
    junction.b.post("outages", section=junction.ab)
    assert "письменные извещения Право отправления: Софрино." in drawn_text(sheet(junction))
