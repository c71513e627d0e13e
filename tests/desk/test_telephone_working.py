"""Telephone working in the browser."""

from playwright.sync_api import expect

from tests.support.desk import DeskPage
from tests.support.pdf import pdf_text

TRACKS = {key: {"tracks": ["3", "1", "2"]} for key in "abc"}


def reads_back(neighbour):
    """The neighbour, through the API, repeats our last telephonogram."""
    [*_, last] = neighbour.all(f"telephonograms?section={neighbour.section}")
    neighbour.post(f"telephonograms/{last['id']}/read-back")


def says(neighbour, desk, label, kind, train="", **more):
    sent = neighbour.send(kind, train, **more)
    if desk.current.filter(has_text=label).count():
        desk.enter(label)
    else:
        desk.answer(label)
    neighbour.post(f"telephonograms/{sent['id']}/confirm")


def said(desk, neighbour, label, **options):
    desk.enter(label, **options)
    reads_back(neighbour)
    desk.enter("Верно")


def test_two_officers_take_a_train_from_request_to_arrival(new_page, whole_browser, live_railway):
    line = live_railway(station=TRACKS)
    a, b = DeskPage.of(new_page, line, "a"), DeskPage.of(new_page, line, "b")

    a.type(2001)
    a.enter("Запросить отправление")
    b.answer("Повторить запрос")
    assert b.page.evaluate("chimes") > 0
    a.enter("Верно")
    b.enter("Дать согласие")
    expect(a.state("Пушкино")).to_have_text("закреплён")
    a.enter("Повторить согласие")
    b.enter("Верно")
    a.enter("Выдать ДУ-50")
    warrant = pdf_text(a.printed())
    a.enter("Отправился")
    b.answer("Повторить отправление")
    a.enter("Верно")
    expect(b.state("Софрино")).to_have_text("занят")

    second = DeskPage.of(new_page, line, "a")
    second.type(2003)
    second.choose("Выдать ДУ-50")
    refusal = second.refused("Выдать ДУ-50")
    assert "занят поездом № 2001" in refusal
    assert "прил. 5, п. 6" in refusal

    b.enter("Прибыл")
    b.enter("Сообщить о прибытии")
    a.enter("Повторить прибытие")
    expect(a.state("Пушкино")).to_have_text("занят")
    b.enter("Верно")
    expect(a.state("Пушкино")).to_have_text("свободен")

    assert a.actions <= 8
    for part in ("ПУТЕВАЯ ЗАПИСКА", "2001", "Софрино", "Пушкино", "Иванова"):
        assert part in warrant
    assert [permit["train"] for permit in line.a.all("permits")] == ["2001"]
    book = a.open("Телефонограммы")
    expect(book).to_contain_text("Поезд № 2001 прибыл в")
    expect(book.locator("th")).to_have_count(4)
    expect(book.locator(".day td").first).to_have_attribute("colspan", "4")


def test_a_whole_train_with_a_paper_neighbour_is_as_quick(new_page, live_railway):
    line = live_railway(paper="b", station=TRACKS, run_minutes=1)
    a = DeskPage.of(new_page, line, "a")

    a.type(2001)
    for label in ("Запросить отправление", "Верно", "Принять согласие", "Выдать ДУ-50"):
        a.enter(label)
    assert "2001" in pdf_text(a.printed())
    for label in ("Отправился", "Верно", "Принять прибытие"):
        a.enter(label)
    expect(a.state("Пушкино")).to_have_text("свободен")
    assert a.actions <= 8

    a.type(2002)
    a.fill({"подпись": "Смирнов"})
    assert "не совпадает" in a.refused("Принять запрос")
    a.fill({"подпись": "Петров"})
    for label in (
        "Принять запрос",
        "Дать согласие",
        "Верно",
        "Принять отправление",
        "Прибыл",
        "Сообщить о прибытии",
        "Верно",
    ):
        a.enter(label)
    expect(a.state("Пушкино")).to_have_text("свободен")
    heard = [each["number"] for each in line.a.all("telephonograms") if each["direction"] == "in"]
    assert heard == [1, 2, 3, 4]


def test_a_returning_banker_gets_its_own_warrant_and_holds_the_line(new_page, live_railway):
    line = live_railway(station=TRACKS)
    a = DeskPage.of(new_page, line, "a")

    a.type(2001)
    a.fill({"Толкач вернётся с км": "104,5"})
    said(a, line.b, "Запросить отправление")
    says(line.b, a, "Повторить согласие", "consent", 2001)
    a.enter("Выдать ДУ-50")
    a.printed()
    a.enter("Выдать ДУ-50 толкачу")
    assert "104,5" in pdf_text(a.printed())
    said(a, line.b, "Отправился")
    line.b.move("arrival", 2001)
    says(line.b, a, "Повторить прибытие", "arrived", 2001)
    expect(a.state("Пушкино")).to_have_text("занят")
    a.enter("Толкач возвратился")
    said(a, line.b, "Сообщить о толкаче")
    expect(a.state("Пушкино")).to_have_text("свободен")


def test_the_wrong_line(new_page, live_railway):
    line = live_railway(station=TRACKS, tracks=2)
    a = DeskPage.of(new_page, line, "a")

    a.type(2001)
    a.choose("Запросить отправление", "неправильный")
    assert "нужен приказ" in a.refused("Запросить отправление")
    order = line.issue("wrong_line", track=2, train="2001", station=line.code("a"))
    line.b.post(f"orders/{order['id']}/acknowledge")
    a.answer("Подтвердить приказ")
    a.type(2001)
    expect(a.current).to_contain_text("по II неправильному пути")
    said(a, line.b, "Запросить отправление")
    says(line.b, a, "Повторить согласие", "consent", 2001)
    a.enter("Выдать ДУ-50")
    assert "по ii неправильному пути" in pdf_text(a.printed()).lower()
    said(a, line.b, "Отправился")
    expect(a.state("Пушкино", 2)).to_have_text("занят")
    expect(a.state("Пушкино", 1)).to_have_text("свободен")


def test_to_telephone_working_and_back(new_page, live_railway):
    line = live_railway(signalling="automatic_block")
    a = DeskPage.of(new_page, line, "a")
    heading = a.page.locator(".card header")

    a.menu("Пушкино", "Смена средств связи", "Перейти на телефонную связь")
    said(a, line.b, "Перейти на телефонную связь", confirm=True)
    says(line.b, a, "Повторить согласие на переход", "switch_agreed")
    expect(heading).to_contain_text("телефонная связь")

    a.menu("Пушкино", "Приказ диспетчера", "Записать приказ")
    a.fill(
        {
            "Номер приказа": 375,
            "Фамилия диспетчера": "Волков",
            "Приказ": "Восстановить основные средства",
        }
    )
    a.enter("Записать приказ", confirm=True)
    expect(a.page.locator(".line-note")).to_contain_text("Приказ № 375 ждёт подтверждения: Пушкино")
    [order] = line.b.all("orders")
    line.b.post(f"orders/{order['id']}/acknowledge")
    expect(heading).to_contain_text("автоблокировка")
    book = a.open("Телефонограммы")
    expect(book).to_contain_text("Дежурство по телефонной связи принял: ДСП Иванова")
    expect(book).to_contain_text("Диспетчерским приказом № 375")
