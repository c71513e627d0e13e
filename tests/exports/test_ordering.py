"""Limits, owners, expiry, and work that outlives a lost message or a dead worker."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from journals.exports import formats, making, ordering, tasks
from journals.exports.models import Chunk, Export
from tests.exports.scenes import DAY, at, exported, order_file, span
from tests.support.api import Failed


@pytest.fixture
def desk(railway, monkeypatch):
    """No worker runs here, and every message to one is lost."""
    monkeypatch.setattr(tasks.sweep, "apply_async", lambda **options: None)
    return railway(now=at(8)).a


def order_long(desk, days=40):
    return order_file(desk, "trains", "csv", **span(at(-24 * days), at(24)))


def address(desk, export):
    return f"/stations/{desk.code}/exports/{export['id']}"


def status_of(desk, export):
    return desk.api.get(address(desk, export))["status"]


def change_csv(monkeypatch, **changes):
    monkeypatch.setitem(formats.FORMATS, "csv", replace(formats.FORMATS["csv"], **changes))


@pytest.mark.parametrize(
    ("period", "complaint"),
    [
        (span(at(1), at(1)), "позже его начала"),
        (span(at(-24 * 367), at(0)), "не более 366 суток"),
        ({"start": at(0).isoformat()}, "Обязательное поле"),
        ({"date": DAY, "shift": "S1"}, "что-то одно"),
        ({"shift": "S1"}, "Такой смены"),
        ({"date": "31.02.2026"}, "Нужна дата"),
    ],
)
def test_a_bad_period_is_refused_with_its_cause(desk, period, complaint):
    with pytest.raises(Failed, match=complaint) as failure:
        order_file(desk, "trains", **period)
    assert failure.value.status == 400
    assert not Export.objects.exists()


def test_too_many_entries_are_refused_before_any_work(desk, monkeypatch):
    change_csv(monkeypatch, most=1)
    desk.post("notes", text="Вторая запись")
    with pytest.raises(Failed, match="Записей за период: 2"):
        order_file(desk, "trains", "csv")


def test_a_file_is_its_owners_alone(desk):
    export, line = order_file(desk, "trains", "csv"), desk.railway
    for other in (line.person("inspector"), line.admin):
        assert other.all(f"/stations/{desk.code}/exports") == []
        for method, path in (("GET", ""), ("GET", "/file"), ("POST", "/discard")):
            assert other.raw(method, address(desk, export) + path)[0] == 404
    for path in ("exports", "situation-sheet"):
        assert line.b.api.raw("GET", f"/stations/{desk.code}/{path}")[0] == 403
    assert desk.all("exports") == [export]


def test_a_file_comes_whole_from_its_chunks_and_expires(desk, monkeypatch):
    monkeypatch.setattr(making, "CHUNK_BYTES", 50)
    export = order_file(desk, "trains", "csv")
    content = desk.api.get(export["file_url"])
    assert len(content) == export["size"] > 500
    assert "Дежурство принял ДСП Иванова" in content.decode()
    Export.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert desk.api.raw("GET", export["file_url"])[0] == 404
    tasks.sweep()
    assert not Chunk.objects.exists()


def test_only_the_latest_files_are_kept(desk, monkeypatch):
    monkeypatch.setattr(ordering, "MOST_KEPT", 2)
    made = [order_file(desk, "trains", "csv") for _ in range(3)]
    assert desk.all("exports") == [made[2], made[1]]


def test_the_sweep_makes_a_file_whose_message_was_lost(desk):
    export = order_long(desk)
    assert (export["status"], export["file_url"]) == ("waiting", None)
    assert desk.api.raw("GET", address(desk, export) + "/file")[0] == 409
    assert order_long(desk)["id"] == export["id"]
    tasks.sweep()
    assert status_of(desk, export) == "ready"


def test_a_file_that_keeps_killing_its_maker_is_given_up(desk):
    export = order_long(desk)
    Export.objects.update(status="running", attempts=making.MOST_ATTEMPTS)
    tasks.sweep()
    assert status_of(desk, export) == "failed"


def test_a_failure_is_reported_and_leaves_no_part_of_a_file(desk, monkeypatch):
    def on_a_full_disk(extract, target, advance):
        target.write(b"half")
        raise OSError("No space left on device")

    change_csv(monkeypatch, write=on_a_full_disk)
    export = order_file(desk, "trains", "csv")
    assert (export["status"], export["file_url"]) == ("failed", None)
    assert not Chunk.objects.exists()


def test_a_file_withdrawn_while_it_is_made_is_not_stored(desk, monkeypatch):
    export = order_long(desk)
    change_csv(monkeypatch, write=lambda *_: desk.api.post(address(desk, export) + "/discard"))
    tasks.sweep()
    assert not Export.objects.exists()


def test_one_person_cannot_fill_the_queue(desk):
    waiting = [order_long(desk, days) for days in (40, 41, 42)]
    with pytest.raises(Failed, match="уже готовятся 3 файла"):
        order_long(desk, 43)
    assert exported(desk, "trains", "csv")
    desk.api.post(address(desk, waiting[0]) + "/discard")
    assert order_long(desk, 43)["status"] == "waiting"
