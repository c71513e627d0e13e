import os
from datetime import timedelta

import pytest
from django.utils import timezone

from journals.ledger import chain
from journals.network.models import User
from journals.operations import backups, bulletin, condition, status, tasks
from journals.operations.condition import Condition
from journals.operations.shipping import report
from tests.operations.tampering import sql
from tests.support.waiting import wait_for


def troubled():
    return {row.name: row.troubles for row in status.rows(Condition.current()) if row.troubles}


@pytest.fixture
def healthy(line, folder, monkeypatch):
    monkeypatch.setattr(condition, "LOW_BYTES", 1)
    tasks.nightly()
    now = timezone.now()
    bulletin.post(report.NOTICE, report.Report(now, "/mnt/copy", chain.head()[0], now, ()))
    for process in ("worker", "beat"):
        (folder / f"{process}.alive").touch()


def test_each_trouble_shows_on_the_status_page(healthy, folder, client, monkeypatch):
    client.force_login(User.objects.get(username="admin"))
    assert "Всё в порядке" in client.get("/status").text
    os.utime(folder / "worker.alive", (0, 0))
    assert list(troubled()) == ["Фоновые работы"]
    sql("DELETE FROM permits_permit")
    backups.audit.verify()
    assert "недостающих — 2" in client.get("/status").text
    monkeypatch.setattr(condition, "LOW_BYTES", 2**62)
    later = timezone.now() + timedelta(hours=27)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert len(troubled()) == 7
    assert troubled()["Резервная копия"] == ("Последней копии больше суток.",)


def test_a_new_installation_does_not_claim_to_be_backed_up(db, folder):
    assert troubled()["Резервная копия"] == ("Копий ещё нет.",)
    assert troubled()["Целостность журналов"] == ("Проверки ещё не было.",)


def test_status_and_metrics_are_not_open_to_everyone(railway, client, settings, folder):
    def metrics(token):
        return client.get("/metrics", headers={"Authorization": f"Bearer {token}"}).status_code

    assert (client.get("/status").status_code, metrics("")) == (302, 401)
    settings.METRICS_TOKEN = "right"
    assert (metrics("wrong"), metrics("right")) == (401, 200)
    for username, answer in ((railway().username("a"), 403), ("admin", 200)):
        client.force_login(User.objects.get(username=username))
        assert [client.get(path).status_code for path in ("/status", "/metrics")] == [answer] * 2


def test_the_admin_reaches_the_status_page_and_sees_the_worker_alive(server, new_page):
    wait_for((server.data / "worker.alive").exists, "the worker")
    page = new_page()
    page.goto(f"{server.url}/login?next=/status")
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", server.admin_password)
    page.press("[name=password]", "Enter")
    assert "в порядке" in page.get_by_role("row", name="Фоновые работы").inner_text()
