"""Warnings through the API, the desk's steps and the files."""

import io
from datetime import timedelta

import pytest
from django.utils import timezone
from openpyxl import load_workbook

from journals.desk.cards import cards
from journals.desk.offers import offers_for
from journals.desk.situation import at_station
from journals.network.authors import Author
from journals.network.models import User
from tests.exports.scenes import at, exported
from tests.support.api import Failed

ISSUING = {"issues_warnings": True, "tracks": ["3"]}


def warn(line, **more):
    start = line.now or timezone.now()
    stated = {"section": line.ab, "km_from": 103, "km_to": 105, "starts_at": start.isoformat()}
    return line.person("dispatcher").post("/warnings", speed=40, **line.timed(stated | more))


def seen(line, key, look):
    author = Author.of(User.objects.get(username=line.username(key)))
    return at_station(author, line.code(key), look)


def usual(line, key, train):
    return seen(line, key, lambda now: [o.step.label for o in offers_for(now, train, "").usual])


def test_the_desk_offers_du_61_first_for_as_long_as_the_train_lacks_it(railway):
    block = {"signalling": "automatic_block", "tracks": 2}
    line = railway(**block, station={"a": ISSUING, "b": ISSUING})
    assert usual(line, "a", "2001")[0] == "Отправился"
    warn(line, section=line.bc, km_from=120, km_to=121, track=1)
    assert usual(line, "a", "2001")[:2] == ["Выдать ДУ-61", "Отправился"]
    line.a.post("permits", form="DU-61", train="2001", sections=[line.ab])
    assert usual(line, "a", "2001")[0] == "Отправился"
    line.a.move("departure", 2001)

    assert usual(line, "b", "2001")[:3] == ["Выдать ДУ-61", "Проследовал → Мытищи", "Прибыл"]
    spoiled = line.b.post("permits", form="DU-61", train="2001", sections=[line.bc])
    assert usual(line, "b", "2001")[0] == "Проследовал → Мытищи"
    line.b.post(f"permits/{spoiled['id']}/annul", reason="Испорчен")
    with pytest.raises(Failed, match="warnings_not_issued"):
        line.b.move("pass", 2001, to_section=line.bc)
    assert seen(line, "c", cards)[0].warnings == ["№ 1: I путь, 121 км – 120 км, 40 км/ч"]


def test_the_warning_book_says_who_cancelled_and_strikes_what_is_over(railway):
    line = railway(now=at(8))
    lifted = warn(line, requested_by="мастер Лосев", reason="Просадка")
    warn(line, ends_at=(line.now + timedelta(hours=1)).isoformat())
    warn(line)
    route, dispatcher = f"/warnings/{lifted['id']}/cancel", line.person("dispatcher")
    with pytest.raises(Failed, match="may_not_cancel"):
        dispatcher.post(route, requested_by="Котов")
    cancelled = dispatcher.post(route, requested_by="Котов", superior=True)
    assert (cancelled["cancel_requested_by"], cancelled["reason"]) == ("Котов", "Просадка")

    rows = list(load_workbook(io.BytesIO(exported(line.a, "warnings", "xlsx"))).active.rows)
    rows = [row for row in rows if any(cell.value == 40 for cell in row)]
    assert [bool(row[2].font.strike) for row in rows] == [True, True, False]
    assert "Причина: Просадка" in rows[0][-1].value
    assert "отменил Котов (руководитель заявителя), записал ДНЦ Волков" in rows[0][-1].value
