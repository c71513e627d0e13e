"""Blanks issued by real commands, fetched through the API and compared with their records."""

import re
from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from journals.ledger.models import Entry
from journals.rules import events as e
from journals.rules.clock import spoken_time
from tests.support.api import Failed
from tests.support.pdf import (
    POINTS_PER_MM,
    overprinted,
    pdf_image,
    pdf_pages,
    pdf_text,
    split_by_strike,
    words_outside,
)

CUT_LINE = 74 * POINTS_PER_MM


def warrant(railway):
    line = railway()
    line.agree(2001)
    return line, line.a.permit("DU-50", 2001)


def semi_automatic_permit(railway):
    line = railway(signalling="semi_automatic_block")
    return line, line.a.permit("DU-52", 2001, item=1)


def automatic_permit(railway):
    line = railway(signalling="automatic_block", tracks=2)
    return line, line.a.permit("DU-54", 2001, item=1)


def failure_permit(railway):
    line = railway()
    line.a.post("outages", section=line.ab)
    return line, line.a.permit("DU-56", 2001, then="expect_train")


def notice(railway):
    line, permit = failure_permit(railway)
    return line, permit["notice"]


def closed_line_permit(railway):
    line = railway()
    line.order("close")
    work = {"locomotive": "ЧМЭ3-1425", "to_km": 109, "picket": 5, "purpose": "выгрузки балласта"}
    return line, line.a.permit("DU-64", 8201, **work)


def warn(line, km, **more):
    since = (timezone.now() - timedelta(hours=1)).isoformat()
    place = {"section": line.ab, "km_from": km, "km_to": km, "starts_at": since}
    return line.person("dispatcher").post("/warnings", **place | more)


def list_warnings(line):
    return line.a.post("permits", form="DU-61", train="2001", sections=[line.ab])


def printed(line, permit, query=""):
    return line.a.api.get(permit["pdf_url"] + query)


def bare(text):
    return " ".join(re.findall(r"[^\W_]+", text))


def assert_identifies(text, permit):
    assert f"Форма {permit['form'].replace('DU', 'ДУ')} · № {permit['number']}" in text
    assert permit["short_code"] in text
    assert text.count(permit["signed_by"]) == 2
    assert text.count(spoken_time(datetime.fromisoformat(permit["at"]))) >= 2
    assert text.count("Софрино") >= 2
    assert "ДУБЛИКАТ" not in text


@pytest.mark.parametrize(
    ("issue", "asked"),
    [
        (warrant, "поезду № 2001 отправиться с 3 пути по главному пути"),
        (semi_automatic_permit, "поезду № 2001 отправиться с 3 пути по главному пути"),
        (automatic_permit, "поезду № 2001 отправиться с 3 пути по I пути"),
        (notice, "поезд № 2001. По прибытии его ожидаю от Вас поезд"),
        (failure_permit, "поезду № 2001 отправиться с железнодорожной станции Софрино"),
        (closed_line_permit, "до 109 км 5 пикета для выгрузки балласта"),
    ],
)
def test_the_words_left_standing_are_the_record(railway, issue, asked):
    line, permit = issue(railway)
    pdf = printed(line, permit)
    main_half = [word for word in pdf_pages(pdf)[0].words if word.left > CUT_LINE]
    standing, _ = split_by_strike(pdf_image(pdf), main_half)
    assert asked in permit["text"]
    assert bare(permit["text"]) in bare(standing)
    assert_identifies(pdf_text(pdf), permit)


def test_sixty_warnings_are_all_printed_in_the_order_met(railway):
    line = railway()
    for n in reversed(range(60)):
        warn(line, 100 + n / 4, speed=20 + n, conditions=f"Работы{n:02}, подавать сигналы")
    permit = list_warnings(line)
    pdf = printed(line, permit)
    pages = pdf_pages(pdf)
    drawn = " ".join(word.text for page in pages for word in page.words)
    assert re.findall(r"Работы(\d\d)", drawn) == [f"{n:02}" for n in range(60)]
    for row in permit["rows"]:
        cells = " ".join(row[column] for column in ("place", "term", "speed", "conditions"))
        assert bare(cells) in bare(drawn)
    assert drawn.count("Другие особые") == len(pages) > 1
    assert_identifies(pdf_text(pdf), permit)
    assert words_outside(pdf, 4) == overprinted(pdf) == []


def test_a_permit_and_its_notice_come_as_one_file_and_both_prints_are_logged(railway):
    line, permit = failure_permit(railway)
    pdf = printed(line, permit, "?with_notice=true")
    assert len(pdf_pages(pdf)) == 2
    assert_identifies(pdf_text(pdf, 1), permit)
    assert_identifies(pdf_text(pdf, 2), permit["notice"])
    assert Entry.objects.filter(type=e.PermitPrinted.TYPE).count() == 2
    assert "ДУБЛИКАТ" in pdf_text(printed(line, permit["notice"]))
    assert len(pdf_pages(printed(line, permit))) == 1


def test_a_reprint_and_a_used_blank_say_so(railway):
    line, permit = warrant(railway)
    assert_identifies(pdf_text(printed(line, permit, "?with_notice=true")), permit)
    assert pdf_text(printed(line, permit)).count("ДУБЛИКАТ — повторная печать № 1") == 2
    line.a.move("departure", 2001)
    assert pdf_text(printed(line, permit)).count("ИСПОЛЬЗОВАН") == 2


def test_an_annulled_blank_says_so(railway):
    line, permit = warrant(railway)
    line.a.post(f"permits/{permit['id']}/annul", reason="Испорчен")
    assert pdf_text(printed(line, permit)).count("АННУЛИРОВАН") == 2


def test_a_draft_has_no_pdf_even_once_annulled(railway):
    line = railway()
    line.agree(2001)
    draft = line.a.permit("DU-50", 2001, draft=True)
    address = f"/stations/{line.a.code}/permits/{draft['id']}/pdf"
    assert draft["pdf_url"] is None
    with pytest.raises(Failed, match="wrong_status"):
        line.a.api.get(address)
    line.a.post(f"permits/{draft['id']}/annul", reason="Испорчен")
    with pytest.raises(Failed, match="wrong_status"):
        line.a.api.get(address)
    assert not Entry.objects.filter(type=e.PermitPrinted.TYPE).exists()


def test_later_names_do_not_reach_a_blank(railway):
    line, permit = warrant(railway)
    line.station = {"a": {"name": "Новая"}, "b": {"name": "Дальняя"}}
    line.admin.post("/network/import", **line.network())
    line.admin.post(f"/users/{line.username('a')}", surname="Смирнова")
    assert line.admin.get(f"/sections/{line.ab}")["name"] == "Новая — Дальняя"
    text = pdf_text(printed(line, permit))
    assert_identifies(text, permit)
    assert "Пушкино" in text
    assert not re.search("Новая|Дальняя|Смирнова", text)
