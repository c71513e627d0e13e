"""A piece of work that only a running worker can do."""

from tests.support.waiting import wait_for

SEND = "from config.tasks import {0}; {0}.delay()"


def send_task(server, name):
    server.manage("shell", "--no-imports", "--command", SEND.format(name))


def worker_clears_an_expired_session(server):
    server.sql("INSERT INTO django_session VALUES ('expired', '', now() - interval '1 day')")
    send_task(server, "clear_sessions")
    query = "SELECT 1 FROM django_session WHERE session_key = 'expired'"
    return wait_for(lambda: not server.sql(query), "the worker to clear the session")
