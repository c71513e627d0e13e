"""The printed journals, read back from their PDFs."""

import re
import threading

import pytest
from django.db import connection

from forms_du import journal
from journals.exports.contents.trains import Trains
from journals.ledger import chain
from tests.exports.scenes import (
    BLOCK_LINE,
    DAY,
    at,
    exported,
    span,
    stream_of_trains,
    telephone_day,
)
from tests.support.api import Railway
from tests.support.pdf import (
    drawn_text,
    overprinted,
    pdf_image,
    pdf_pages,
    pdf_text,
    poppler,
    split_by_strike,
    words_outside,
)


def halves(pdf):
    page = pdf_pages(pdf)[0]
    left = [word.text for word in page.words if word.right < page.width / 2]
    right = [word.text for word in page.words if word.left > page.width / 2]
    return " ".join(left), " ".join(right)


def struck(pdf):
    """Single letters and figures are left out: the bar of a «4» passes for a line through it."""
    _, found = split_by_strike(pdf_image(pdf), pdf_pages(pdf)[0].words)
    return " ".join(word for word in found.split() if len(word) > 1)


def test_the_train_journal_has_odd_trains_left_and_even_right(railway):
    pdf = exported(telephone_day(railway).b, "trains")
    left, right = halves(pdf)
    assert "2001 0600-012-1800 09:05 09:20 3 57 58 4310" in left and "со ст. Софрино" in left
    assert "2002 10:00 10:16 3/4 11:00 Мытищи — Софрино" in right and "=1+1 <b>и</b>" in right
    assert "2002" not in left
    assert "2001" not in right
    assert struck(pdf) == "57"
    assert "Зачёркнуто: вагонов 57 (Описка). ДСП Петров" in left
    assert "Ушёл без записки С НАРУШЕНИЕМ Внесено позже" in right
    text = drawn_text(pdf)
    assert text.index("Дежурство принял") < text.index("2002") < text.index("работа стрелок")
    assert "Громов" not in text
    assert "УЧЕБНЫЙ" not in text
    assert words_outside(pdf, 5) == overprinted(pdf) == []


def test_a_large_station_has_its_extra_columns(railway):
    pdf = exported(telephone_day(railway, extra_columns=True).b, "trains")
    assert "2ТЭ116-1620 Громов" in drawn_text(pdf)
    assert words_outside(pdf, 5) == overprinted(pdf) == []


def test_a_book_between_single_lines_has_a_section_a_side(railway):
    pdf = exported(telephone_day(railway).b, "telephonograms")
    left, right = halves(pdf)
    assert "1 09:00 Пушкино из Софрино. Могу ли отправить поезд № 2001" in left
    assert "Ожидаю поезд № 2002" in right
    assert "2002" not in left
    assert "2001" not in right
    assert "отправить поезд" in struck(pdf)
    assert re.findall(r"20\d\d", struck(pdf)) == ["2003"]
    assert "Недействительна" in right
    assert "2004" not in drawn_text(pdf), "the neighbour's voided draft is never shown"


def test_on_a_double_line_each_section_has_a_book_and_the_page_follows_the_track(railway):
    line = railway(now=at(8), tracks=2)
    line.send_off(2001)
    line.b.permit("DU-50", 2002)
    line.b.move("departure", 2002)
    line.b.phone("departed", 2002)
    pdf = exported(line.b, "telephonograms")
    left, right = halves(pdf)
    assert re.findall(r"№ (200\d)", left) == ["2001"]
    assert re.findall(r"№ (200\d)", right) == ["2002"]
    assert "Пушкино — Мытищи" in pdf_text(pdf, 2)
    assert "Лист 2, последний" in pdf_text(pdf, 2)


def test_orders_warnings_and_blanks_say_what_became_of_them(railway):
    line = telephone_day(railway)
    order = line.issue("close", section=line.bc, reason="Ремонт моста")
    line.b.post(f"orders/{order['id']}/acknowledge")
    orders = drawn_text(exported(line.b, "orders"))
    assert order["text"] in orders
    assert "Не подтвердили: Мытищи" in orders
    assert "Пушкино: ДСП Петров" in orders

    dispatcher, since = line.person("dispatcher"), at(-20).isoformat()
    place = {"section": line.ab, "km_from": 103, "km_to": 104, "starts_at": since}
    dispatcher.post("/warnings", **place, speed=40, at=since)
    lifted = dispatcher.post("/warnings", **line.timed(place), speed=25)
    dispatcher.post(f"/warnings/{lifted['id']}/cancel", reason="Работы окончены")
    warnings = drawn_text(exported(line.b, "warnings"))
    assert re.search("до отмены 40 .* до отмены 25 ОТМЕНЕНО .*Работы окончены", warnings)

    blanks = drawn_text(exported(line.c, "permits"))
    assert re.search("ДУ-50 1 2002 .*Испорчен.* аннулирован 0 .*ДУ-50 2 .*использован 1", blanks)


def test_a_shift_runs_from_one_handover_to_the_next(railway):
    line = railway(now=at(20))
    first = line.a.all(f"shifts?date={DAY}")[0]
    line.now = at(26)
    line.a.post("notes", text="Ночная запись")
    line.now = at(32)
    line.a.post("shifts/hand-over", to=line.username("relief"), counters={"ИФ": 417})
    line.at_a("relief").post("shifts")
    line.now = at(33)
    line.at_a("relief").post("notes", text="Запись сменщика")
    text = drawn_text(exported(line.a, "trains", shift=first["id"]))
    assert re.search("принял ДСП Иванова.*Ночная запись.*417.*принял ДСП Кузнецов", text)
    assert "Запись сменщика" not in text


def test_a_train_standing_over_midnight_has_one_row(railway):
    line = railway(now=at(23, 50), **BLOCK_LINE)
    line.b.move("departure", 2001, reported_from=line.code("a"))
    line.b.move("arrival", 2001)
    line.now = at(24, 10)
    line.b_ahead.move("departure", 2001)
    text = drawn_text(exported(line.b, "trains", **span(at(0), at(48))))
    assert text.count("2001") == 1
    assert f"2001 23:50 23:50 3 00:10 ({at(24):%d.%m})" in text


def test_pieces_join_with_no_row_lost_or_doubled_and_no_page_left_short(railway, monkeypatch):
    line = railway(now=at(20), **BLOCK_LINE)
    stream_of_trains(line, 90)
    whole = exported(line.b, "trains", **span(at(0), at(48)))
    monkeypatch.setattr(journal, "LINES_A_PIECE", 16)
    pieced = exported(line.b, "trains", **span(at(0), at(48)))

    def trains(pdf):
        pages = [[word.text for word in page.words] for page in pdf_pages(pdf)]
        return [[word for word in page if re.fullmatch(r"10\d\d", word)] for page in pages]

    assert trains(pieced) == trains(whole)
    assert [train for page in trains(pieced) for train in page] == [*map(str, range(1001, 1091))]
    text, last = drawn_text(pieced), len(pdf_pages(pieced))
    assert re.findall(r"Лист (\d+)", text) == [str(page) for page in range(1, last + 1)]
    assert text.count("последний") == text.count("Всего записей: 91") == 1
    assert text.count(chain.head()[1]) == text.count("Нечётные поезда") == last > 2
    assert b"pdfaid" in poppler(pieced, "pdfinfo", "-meta", "-")
    assert len(poppler(pieced, "pdffonts", "-").splitlines()[2:]) == 2


@pytest.mark.parametrize("name", ["trains", "telephonograms", "orders", "warnings", "permits"])
def test_an_empty_journal_says_so_and_the_demo_marks_it(railway, settings, name):
    line = railway()
    settings.DEMO = True
    text = pdf_text(exported(line.a, name))
    assert "Записей за этот период нет" in text
    assert "УЧЕБНЫЙ" in text


def test_the_head_and_the_entries_are_of_one_instant(committing_admin, monkeypatch):
    line = Railway(committing_admin, now=at(8)).staffed()
    seq, digest = chain.head()
    books = Trains.books

    def write_meanwhile():
        line.a.post("notes", text="Запоздавшая запись")
        connection.close()

    def interrupted(contents):
        writer = threading.Thread(target=write_meanwhile)
        writer.start()
        writer.join()
        return books(contents)

    monkeypatch.setattr(Trains, "books", interrupted)
    text = drawn_text(exported(line.a, "trains"))
    assert chain.head()[0] > seq
    assert f"№ {seq}, контрольная сумма {digest}" in text
    assert "Запоздавшая" not in text
