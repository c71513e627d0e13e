"""What an administrator runs: a bundle installed with no network, so the production lock alone.

Compose's commands and variables then run from it as on three machines, two for the web and one
for the worker and beat, which share nothing but PostgreSQL, Redis and the secret key.
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from datetime import timedelta
from importlib import metadata
from pathlib import Path
from threading import Barrier
from types import SimpleNamespace
from urllib.parse import urlsplit

import psycopg
import pytest
from django.utils import timezone
from packaging.utils import canonicalize_name

from tests.integration.receivers import Receiver
from tests.integration.streams import Stream
from tests.runtime.compose import Machine
from tests.runtime.offline import WHEELS, printed_warrant, run_offline
from tests.runtime.test_locks import locked
from tests.support.api import Api, Failed, Railway, admin_of
from tests.support.pdf import pdf_text
from tests.support.services import system_postgres, system_redis
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(600)  # whichever test comes first also installs


@pytest.fixture(scope="module")
def installed():
    with tempfile.TemporaryDirectory(prefix="peregon-bundle-") as scratch:
        folder = Path(scratch)
        folder.chmod(0o755)
        at_hand = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(WHEELS)}
        made = run_offline(sys.executable, "-m", "deploy.bundle", "--output", folder, env=at_hand)
        assert made.returncode == 0, made.stderr
        unpack = "sha256sum --check --quiet *.sha256 && tar -xf *.tar"
        subprocess.run(unpack, shell=True, cwd=folder, check=True)
        [installer] = folder.glob("*/install.py")
        done = run_offline(Path(sys.executable).resolve(), installer, folder / "opt")
        assert done.returncode == 0, done.stderr
        yield folder / "opt" / "bin"


def test_the_bundle_installs_the_production_lock_and_nothing_else(installed):
    [site] = installed.resolve().parent.glob("lib/*/site-packages")
    found = {canonicalize_name(d.name): d.version for d in metadata.distributions(path=[str(site)])}
    assert found.pop("peregon")
    assert found == locked("requirements.lock", sys.version.split()[0])


def test_it_serves_and_prints_with_no_network_and_no_system_time_zones(installed):
    trial = (sys.executable, "-m", "tests.runtime.offline", installed / "peregon")
    done = run_offline(*trial, env={"PYTHONTZPATH": ""})
    assert done.returncode == 0, done.stderr
    assert "2001" in done.stdout


@pytest.fixture(scope="module")
def site(installed):
    with ExitStack() as stack:
        url = stack.enter_context(system_postgres())
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute("CREATE DATABASE peregon")
        redis = stack.enter_context(ExitStack())
        database, broker = urlsplit(url), urlsplit(redis.enter_context(system_redis()))

        @contextmanager
        def without_redis():
            redis.close()
            try:
                yield
            finally:
                redis.enter_context(system_redis(broker.port))

        hosts = {"postgres:5432": f"127.0.0.1:{database.port}", "redis:6379": broker.netloc}
        dotenv = {
            "POSTGRES_PASSWORD": database.password,
            "PEREGON_ADMIN_PASSWORD": "zelyony-svetofor-48",
            "PEREGON_SECRET_KEY": "one key for all three machines",
            "PEREGON_WEBHOOK_NETWORKS": "127.0.0.1",
            "PEREGON_WEAK_TEST_PASSWORDS": "1",
        }
        backups = installed.parent.parent / "backups"
        first, second, back = (
            stack.enter_context(closing(Machine(installed, dotenv | own, hosts)))
            for own in ({}, {}, {"PEREGON_BACKUP_DIR": str(backups)})
        )
        assert back.up("migrate").wait() == 0, back.log()
        services = [(first, "web"), (second, "web"), (back, "worker"), (back, "beat")]
        assert not any(machine.passes_health_check(name) for machine, name in services)
        for machine, name in services:
            machine.up(name)
        for machine, name in services:
            wait_for(lambda m=machine, n=name: m.passes_health_check(n), name, seconds=120)
        connection = psycopg.connect(url, dbname="peregon", autocommit=True)
        yield SimpleNamespace(
            webs=(first, second),
            back=back,
            backups=backups,
            db=stack.enter_context(connection),
            without_redis=without_redis,
        )


@pytest.fixture
def line(site):
    return Railway(admin_of(site.webs[0])).staffed()


def through(web, desk):
    return replace(desk, api=Api(web, desk.api.token))


def head(site):
    return site.db.execute("SELECT seq FROM ledger_head").fetchone()[0]


def run_task(site, name):
    """Sooner than beat would ask for it."""
    code = f"from journals.operations.tasks import {name}; {name}.delay()"
    site.back.manage("shell", "--no-imports", "--command", code)


def test_nothing_embedded_is_used(site):
    assert site.db.execute("SELECT to_regclass('kombu_message')").fetchone() == (None,)
    assert not any((machine.data / "postgres").exists() for machine in (*site.webs, site.back))


def test_a_warrant_is_printed_streamed_by_the_other_web_and_sent_to_a_webhook(site, line):
    start = head(site)
    with Receiver() as receiver, Stream(admin_of(site.webs[1]), f"?after={start}") as stream:
        hook = line.admin.post("/webhooks", url=receiver.url)
        assert "2001" in printed_warrant(line, 2001)
        events = line.admin.all(f"/events?after={start}")
        assert "permit.issued" in [event["type"] for event in events]
        assert stream.events_until(events[-1]["seq"]) == events
        wait_for(lambda: receiver.once_each(hook["secret"]) == events, "the webhook")
        line.admin.post(f"/webhooks/{hook['id']}/remove")


def test_a_warrant_needs_no_redis_and_its_webhook_comes_once_redis_is_back(site, line):
    with Receiver() as receiver:
        hook = line.admin.post("/webhooks", url=receiver.url, types=["permit.issued"])
        with site.without_redis():
            wait_for(lambda: "beat cannot reach the broker" in site.back.log(), "beat to fail")
            assert "2001" in printed_warrant(line, 2001)
        [event] = wait_for(lambda: receiver.once_each(hook["secret"]), "the webhook")
        assert event["type"] == "permit.issued"
        line.admin.post(f"/webhooks/{hook['id']}/remove")


def test_an_export_ordered_on_one_web_is_made_by_the_worker_and_fetched_from_the_other(site, line):
    line.agree(2001)
    line.send_off(2001)
    end = timezone.now() + timedelta(hours=1)
    long = {"start": (end - timedelta(days=40)).isoformat(), "end": end.isoformat()}
    export = line.a.post("exports", journal="trains", format="pdf", **long)
    other = through(site.webs[1], line.a).api
    path = f"/stations/{line.a.code}/exports/{export['id']}"
    file_url = wait_for(lambda: other.get(path)["file_url"], "the export")
    assert "2001" in pdf_text(other.get(file_url))


def test_of_warrants_racing_through_both_webs_one_wins(site):
    for _ in range(5):
        desk, start = Railway(admin_of(site.webs[0]), section={"tracks": 2}).staffed().a, Barrier(2)

        def attempt(web, train, desk=desk, start=start):
            start.wait()
            try:
                return through(web, desk).permit("DU-50", train)["status"]
            except Failed as refusal:
                return refusal.code

        with ThreadPoolExecutor(2) as pool:
            assert sorted(pool.map(attempt, site.webs, (2001, 2003))) == ["issued", "line_reserved"]


def test_a_token_revoked_on_one_web_is_refused_by_the_other(site):
    first, second = site.webs
    issued = Api(first).post("/tokens", username="admin", password=first.admin_password)
    assert Api(second, issued["token"]).get("/users")["results"]
    Api(first, issued["token"]).post(f"/tokens/{issued['id']}/revoke")
    assert Api(second, issued["token"]).raw("GET", "/users")[0] == 401


@pytest.fixture
def status(site, new_page):
    """The rows of a web's /status, for an admin who signed in on the first web alone."""
    page = new_page()
    page.goto(f"{site.webs[0].url}/login?next=/status")
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", site.back.admin_password)
    page.press("[name=password]", "Enter")
    page.wait_for_url("**/status")

    def rows(web):
        page.goto(f"{web.url}/status")
        texts = page.get_by_role("row").all_inner_texts()
        return {text.split("\t")[0]: text for text in texts}

    return rows


def test_both_webs_report_the_workers_backup_check_and_life(site, status):
    run_task(site, "nightly")
    wait_for(lambda: "Проверена" in status(site.webs[0])["Целостность журналов"], "the check")
    assert len(list(site.backups.glob("nightly-*.zip"))) == 1
    for rows in map(status, site.webs):
        assert str(site.backups) in rows["Резервная копия"]
        for name in ("Резервная копия", "Целостность журналов", "Фоновые работы"):
            assert "в порядке" in rows[name]
        assert "в порядке" in rows["Расписание работ"]


def test_a_lost_tail_alarms_every_machine_and_a_restore_on_any_ends_it(site, line, status):
    first = site.webs[0]
    first.manage("backup", str(first.scratch / "sound.zip"))
    line.agree(2001)
    last, kept = head(site), site.back.data / "ledger-head.json"
    run_task(site, "keep_head")
    wait_for(lambda: json.loads(kept.read_text())["head"]["seq"] == last, "the kept head")
    with site.db.transaction():
        site.db.execute("ALTER TABLE ledger_entry DISABLE TRIGGER ledger_is_append_only")
        site.db.execute("DELETE FROM ledger_entry WHERE seq = %s", [last])
        site.db.execute("ALTER TABLE ledger_entry ENABLE ALWAYS TRIGGER ledger_is_append_only")
    run_task(site, "keep_head")
    for web in site.webs:
        wait_for(lambda w=web: "утрачен" in status(w)["Целостность журналов"], "the alarm")
    wait_for(lambda: line.line()["state"] == "unknown", "the line to be in doubt")

    for machine in (*site.webs, site.back):
        machine.down()
    serving = "SELECT 1 FROM pg_stat_activity WHERE application_name LIKE 'peregon %'"
    wait_for(lambda: not site.db.execute(serving).fetchone(), "the connections to close")
    first.manage("restore", str(first.scratch / "sound.zip"))
    assert "Verified" in site.back.manage("verify").stdout
