import os
import signal
import threading
from datetime import datetime, timedelta
from functools import partial

import pytest

from config.worker import THREADS
from tests.integration.checks import head, run_train
from tests.integration.conftest import WEBHOOKS
from tests.integration.receivers import Receiver
from tests.support.api import Railway, admin_of
from tests.support.server import Server
from tests.support.services import system_redis
from tests.support.waiting import wait_for


@pytest.fixture(scope="module")
def on_redis():
    with system_redis() as url, Server(env=WEBHOOKS | {"CELERY_BROKER_URL": url}) as server:
        yield server


@pytest.mark.parametrize("broker", ["own_server", "on_redis"])
def test_every_event_in_order_though_worker_and_receiver_fail(request, broker, receiver):
    server = request.getfixturevalue(broker)
    line = Railway(admin_of(server)).staffed()
    start, killed = head(line.admin), threading.Event()

    def respond(handler, event):
        attempt = len(receiver.seen)
        if attempt == 8:  # taken, but the worker dies before it can note that
            os.kill(server.pids("worker")[0], signal.SIGKILL)
            killed.set()
        return 503 if attempt in (3, 4, 12) else 200

    receiver.respond = respond
    hook = line.admin.post("/webhooks", url=receiver.url)
    run_train(line, 2001)
    assert killed.wait(60)
    run_train(line, 2003)
    events = line.admin.all(f"/events?after={start}")
    path = f"/webhooks/{hook['id']}"
    wait_for(lambda: line.admin.get(path)["cursor"] == events[-1]["seq"], "delivery", seconds=120)
    assert receiver.once_each(hook["secret"]) == events
    seqs = [event["seq"] for event in receiver.verified(hook["secret"])]
    assert seqs == sorted(seqs)
    assert len(seqs) > len(events)
    assert [e["status"] for e in line.admin.all(f"{path}/deliveries")].count(503) == 3
    line.admin.post(f"{path}/remove")


def test_silent_subscribers_do_not_hold_up_a_live_one(own_server, receiver):
    line = Railway(admin_of(own_server)).staffed()
    silent = 3 * THREADS
    with Receiver() as dead:
        dead.respond = lambda *_: dead.closing.wait() and 500
        urls = [dead.url] * silent + [receiver.url]
        paths = [f"/webhooks/{line.admin.post('/webhooks', url=url)['id']}" for url in urls]
        line.a.post("notes", text="Всем")
        logs = [wait_for(partial(line.admin.all, f"{path}/deliveries"), path) for path in paths]
        for path in paths:
            line.admin.post(f"{path}/remove")
    *failed, delivered = [log[-1] for log in logs]
    assert [each["status"] for each in (*failed, delivered)] == [None] * silent + [204]
    # Taking turns, it would have begun only after others had timed out.
    assert min(map(end_of, failed)) > datetime.fromisoformat(delivered["at"])


def end_of(attempt):
    return datetime.fromisoformat(attempt["at"]) + timedelta(milliseconds=attempt["milliseconds"])
