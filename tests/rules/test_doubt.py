"""After an outage or a loss of entries, a station confirms its whole record."""

import pytest

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.checklist import checklist
from journals.rules.doubt import Cause, Doubt, why
from journals.rules.station_tracks import states
from tests.rules.harness import (
    AB,
    ADMIN,
    DISPATCHER,
    FREE,
    OPERATOR,
    Railway,
    forbidden,
    invalid,
    refused,
    time,
)
from tests.rules.station import Station
from tests.rules.test_warnings import warn

UNKNOWN = ("unknown",)


def down(r, since="08:00"):
    doubt = Doubt(cause=Cause.OUTAGE, since=time(since), noticed_at=time("09:00"))
    r.do(c.DoubtRecord(sections=("AB", "BC"), doubt=doubt), ADMIN)
    return r


def listed(r, code):
    return checklist(r.world, r.world.station(code), r.now)


def confirm(desk, **more):
    return desk.do(c.ConfirmStation, digest=listed(desk.railway, desk.code).digest, **more)


def test_after_an_outage_one_entry_confirms_all_the_lines_of_a_station():
    r = down(Railway(tracks=2))
    assert r.all(e.HistoryCut) == []
    with refused("state_unknown", "ours", says="Сервер не работал с 08:00 до 09:00"):
        r.a.permit(50, 2001)
    confirm(r.b)
    assert r.line(1) == r.line(2, "BC") == UNKNOWN
    confirm(r.a)
    assert (r.line(1), r.line(2), r.line(1, "BC")) == (FREE, FREE, UNKNOWN)
    assert [listed(r, code).awaited for code in "ABC"] == [False, False, True]
    with refused("wrong_status", "ours"):
        confirm(r.a)


def test_closures_warnings_and_standing_trains_are_listed_and_go_into_the_journal():
    r = Railway()
    r.a.send_off(2001)
    r.b.take_in(2001)
    r.order("close")
    warn(r, speed=15)
    confirm(down(r).b)
    note = r.journal_notes()[0][2]
    for part in (f"Перегон {AB}: закрыт, поездов не значится", "15 км/ч", "№ 2001 на пути 3"):
        assert part in note


def test_no_station_track_reads_free_until_it_is_confirmed():
    def shown():
        return {each.state for each in states(w.world.station("B"))}

    w = Station()
    w.work(c.CloseTrack, station_track="3", reason="смена рельсов")
    assert listed(down(w), "B").tracks == ("путь 3 закрыт (смена рельсов)",)
    assert shown() == {"closed", "unknown"}
    confirm(w.b)
    assert shown() == {"closed", "free"}


CHANGES = {
    "train": lambda r: r.b.depart(2002, irregular="по бумаге"),
    "closure": lambda r: r.order("close"),
    "warning": warn,
    "obstruction": lambda r: r.b.on_section(c.ReportObstruction, reason="оползень"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_an_end_that_confirmed_another_list_is_asked_again(change):
    r = down(Railway())
    confirm(r.a)
    CHANGES[change](r)
    assert listed(r, "B").lines[0].other_end == "открыт, поездов не значится; предупреждения: нет"
    confirm(r.b)
    assert [code for code, _, text in r.journal_notes() if "разное" in text] == ["A", "B"]
    assert r.line()[0] == "unknown"
    assert "Запись о пути изменилась" in listed(r, "A").why
    confirm(r.a)
    assert r.line()[0] != "unknown"


@pytest.mark.parametrize("change", [*CHANGES.values(), lambda r: r.restore_backup()])
def test_a_list_that_has_changed_since_it_was_shown_is_not_confirmed(change):
    r = down(Railway()).at("09:30")
    shown = listed(r, "A")
    change(r)
    with refused("state_unknown", "ours", says="запись изменилась"):
        r.a.do(c.ConfirmStation, digest=shown.digest)


def test_no_warning_blank_is_issued_from_a_book_in_doubt():
    r = down(Railway())
    for desk in (r.a, r.b):
        desk.on_section(c.ConfirmLineState, track=1)
    assert r.line() == FREE
    with refused("state_unknown", "ours", says="Станция Софрино: предупреждения не сверены"):
        r.a.permit(61, 2001, sections=("AB",))
    confirm(r.a)
    assert r.a.permit(61, 2001, sections=("AB",)).facts.number == 1
    with refused("state_unknown", "ours", says="Перегон Пушкино — Мытищи"):
        r.a.permit(61, 2001, sections=("AB", "BC"))
    with r.from_paper("08:30"):
        assert r.a.permit(61, 2003, sections=("AB", "BC")).late


def test_numbers_go_on_from_those_on_paper_and_never_back():
    r = Railway()
    r.a.permit(61, 2001, sections=("AB",))
    district = down(r).world.section("AB").layout.district
    with invalid("numbers"):
        confirm(r.a, numbers={"telephonograms:BC": 4})
    paper = {"telephonograms:AB": 8, "DU-50": 3, "DU-61": 0}
    confirm(r.a, numbers=paper | {f"orders:{district}": 5, f"warnings:{district}": 11})
    confirm(r.b)
    assert r.a.confirm(r.a.send("request", 2001)).number == 9
    assert r.b.confirm(r.b.send("consent", 2001)).number == 1
    assert r.a.permit(50, 2001).facts.number == 4
    assert r.a.permit(61, 2001, sections=("AB",)).facts.number == 2
    assert (r.issue("close").number, warn(r).number) == (6, 12)


def test_the_number_of_a_lost_order_that_a_station_enters_is_not_used_again():
    r = down(Railway())
    r.a.receive_order("close", number=4)
    assert r.issue("close", section="BC").number == 5


def test_the_dispatcher_confirms_the_numbers_of_the_district():
    r = down(Railway())
    district = r.world.section("AB").layout.district
    r.do(c.ConfirmDistrict(numbers={f"orders:{district}": 7}), DISPATCHER)
    assert r.issue("close").number == 8
    with refused("wrong_status", "ours"):
        r.do(c.ConfirmDistrict(), DISPATCHER)


def test_the_dispatcher_confirms_for_a_station_on_its_officers_word():
    r = down(Railway(unstaffed="C"))
    for_a = r.a.by(DISPATCHER)
    with invalid("on_word_of"):
        confirm(for_a)
    with invalid("on_word_of"):
        confirm(r.a, on_word_of="Иванова")
    with forbidden():
        confirm(r.a.by(OPERATOR))
    with refused("surname_mismatch", "ours"):
        confirm(for_a, on_word_of="Петров", officers=("Кузнецов",))
    confirm(for_a, on_word_of="кузнецов", officers=("Кузнецов",))
    assert r.journal_notes()[0][2].endswith("Со слов ДСП кузнецов — ДНЦ Волков")
    confirm(r.c.by(DISPATCHER))
    assert [listed(r, code).awaited for code in "ABC"] == [False, True, False]


def test_a_line_to_a_station_that_works_on_paper_falls_to_the_other_end():
    r = down(Railway())
    confirm(r.a)
    r.a.do(c.MarkPaperNeighbour, neighbour="B")
    assert r.line() == UNKNOWN
    confirm(r.a)
    assert r.line() == FREE


def test_a_confirmation_is_never_history():
    r = down(Railway())
    with r.from_paper("08:30"), refused("wrong_status", "ours"):
        confirm(r.a)


def test_a_later_outage_does_not_hide_that_entries_were_lost():
    r = Railway()
    r.restore_backup()
    assert listed(down(r, since="08:50"), "A").why == (
        "Журнал восстановлен из копии: записей после 08:30 в журнале может не быть."
    )


def test_an_outage_across_midnight_is_told_with_its_dates():
    doubt = Doubt(cause=Cause.OUTAGE, since=time("23:50"), noticed_at=time("00:20", day=1))
    assert "с 23:50 10.03 до 00:20 11.03" in why(doubt)
