"""A refusal tells the officer what stands in the way, and what to do next."""

import pytest

from journals.rules import commands as c
from journals.rules.refusals import Refusal
from tests.rules.harness import Railway, refused


def test_a_refusal_cites_its_rule():
    with pytest.raises(Refusal) as caught:
        Railway().a.depart(2001)
    assert caught.value.rule == "ИДП-2022, прил. 5, п. 2"


def test_a_strange_surname_is_answered_with_the_recorded_ones():
    r = Railway(paper="B")
    r.a.do(c.RecordNeighbourShift, neighbour="B", duty_officer="Петров", operator="Орлова")
    with refused("surname_mismatch", "5/18", says="Пушкино записаны: Петров, Орлова."):
        r.a.hear("request", 2002, surname="Чужой")
    r = Railway(paper="B", staffed=False)
    r.a.do(c.TakeDuty)
    with refused("surname_mismatch", "5/18", says="Пушкино фамилии не записаны."):
        r.a.hear("request", 2002)


def test_a_number_against_the_direction_is_told_the_direction():
    with refused("wrong_parity", "G/4", says="Направление чётное, а номер 2001"):
        Railway().b.send("request", 2001)


def test_an_order_is_asked_for_or_awaited():
    r = Railway(tracks=2)
    with refused("order_required", "5/34", says="Запросите его у поездного диспетчера"):
        r.a.send("request", 2001, track=2)
    r.issue("wrong_line", 2001, station="A")
    with refused("order_required", "5/34", says="Приказ № 1 ещё не подтверждён"):
        r.a.send("request", 2001, track=2)


def test_a_consent_is_awaited_or_asked_for_afresh():
    r = Railway()
    r.a.phone("request", 2001)
    consent = r.b.send("consent", 2001)
    with refused("no_consent", "5/2", says="Дождитесь слова «Верно»"):
        r.a.permit(50, 2001)
    r.b.confirm(consent)
    r.a.send("cancelled", 2001)
    with refused("no_consent", "5/2", says="Сначала запрос, затем согласие"):
        r.a.permit(50, 2001)


@pytest.mark.parametrize(
    ("signalling", "advice"),
    [
        ("cab_signalling", "При ней выдают: ДУ-50, ДУ-54."),
        ("electric_staff", "Разрешением служит жезл."),
    ],
)
def test_the_wrong_blank_is_answered_with_the_right_authority(signalling, advice):
    with refused("wrong_form", "3/7", says=advice):
        Railway(signalling).a.permit(52, 2001, item=1)


def test_du_64_says_what_it_waits_for():
    r = Railway()
    with refused("line_not_closed", "13/8", says="сначала получите приказ о закрытии"):
        r.a.work_permit(8101, 107)
    r.a.outage()
    with refused("line_not_closed", "7/6", says="сначала получите требование помощи с перегона"):
        r.a.work_permit(8101, 107)


def test_a_helper_is_told_why_its_way_is_not_clear():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.a.depart(2003)
    r.order("close")
    with refused("line_occupied", "8/5", 2001, 2003, says="запишите место его остановки"):
        r.a.work_permit(4201, 107, helps=2001)
    r.a.stopped(2001, 107)
    with refused("line_occupied", "8/5", 2001, says="стоит у 107 км 1 пикета"):
        r.a.work_permit(4201, 108, helps=2001)
    with refused("line_occupied", "8/5", 2003, says="между станцией и местом остановки"):
        r.a.work_permit(4201, 107, helps=2001)


def test_an_unexpected_arrival_is_shown_the_trains_on_the_line():
    r = Railway("automatic_block")
    with refused("not_on_line", "G/48", says="Софрино — Пушкино. Проверьте номер"):
        r.b.arrive(2005)
    r.a.depart(2001)
    r.a.depart(2003)
    with refused("not_on_line", "G/48", says="На перегоне: № 2001, 2003."):
        r.b.arrive(2005)
    with refused("not_on_line", "G/48", says="Поезд № 2005 по журналу"):
        r.b.arrive(2005)
    with refused("not_on_line", "G/48", says="Толкач поезда № 2001 по журналу"):
        r.a.move("banker_return", 2001)


def test_the_journals_trains_are_listed_against_the_paper():
    r = Railway("automatic_block")
    r.a.depart(2001)
    r.a.depart(2003)
    r.restore_backup()
    with refused("state_unknown", "ours", 2001, 2003, says="по журналу № 2001, 2003, а по бумаге"):
        r.a.on_section(c.ConfirmLineState, track=1)
    r.a.on_section(c.ConfirmLineState, track=1, trains=("2003", "2001"))
    assert "значится № 2001, 2003;" in r.journal_notes()[0][2]
    r = Railway()
    r.restore_backup()
    with refused("state_unknown", "ours", says="по журналу поездов нет"):
        r.a.on_section(c.ConfirmLineState, track=1, trains=("2001",))
