import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from journals.api.stream.hub import LATEST_KEPT, MOST_WAITING, Hub, Listener
from journals.ledger.feed import Reach
from journals.ledger.models import Entry
from tests.integration.checks import head, run_train
from tests.integration.streams import Stream
from tests.support.api import PASSWORD, Api, Railway, admin_of
from tests.support.waiting import wait_for


def feed_after(api, seq):
    return api.all(f"/events?after={seq}")


def assert_follows_the_feed(stream, api, start):
    expected = feed_after(api, start)
    assert expected
    assert stream.events_until(expected[-1]["seq"]) == expected


def assert_ends(stream):
    pings = 0
    for message in stream:
        pings += "event" in message
        assert pings < 5


def test_stream_pings_at_once_then_gives_what_the_feed_gives(live_railway):
    line = live_railway()
    start = head(line.b.api)
    with Stream(line.b.api) as stream:
        ping = next(iter(stream))
        assert (ping["event"], ping["data"]["now"][-6:]) == ("ping", "+03:00")
        assert ping["data"]["seq"] >= start
        line.a.send("request", 2003, draft=True)
        run_train(line, 2001)
        assert_follows_the_feed(stream, line.b.api, start)
        assert next(iter(stream))["event"] == "ping"


def test_reconnecting_during_traffic_misses_and_repeats_nothing(live_railway):
    line = live_railway()
    system = line.person("integration")
    start, seen = head(system), []
    with ThreadPoolExecutor() as pool:
        traffic = pool.submit(lambda: [run_train(line, n) for n in (2001, 2003, 2005)])
        while not traffic.done() or seen[-1:] != feed_after(system, start)[-1:]:
            last = seen[-1]["seq"] if seen else start
            with Stream(system, f"?after={start}", {"Last-Event-ID": str(last)}) as stream:
                for message, _ in zip(stream, range(5), strict=False):
                    seen += [message["data"]] * ("id" in message)
                    if traffic.done() and seen[-1:] == feed_after(system, start)[-1:]:
                        break
        traffic.result()
    assert seen == feed_after(system, start)


def test_long_backlog_comes_whole(own_server):
    admin = admin_of(own_server)
    start = head(admin)
    stations = [{"code": f"BACKLOG{n}", "name": f"Разъезд {n}"} for n in range(1100)]
    admin.post("/network/import", stations=stations)
    with Stream(admin, f"?after={start}") as stream:
        assert_follows_the_feed(stream, admin, start)


def test_new_section_and_new_station_list_apply_to_an_open_stream(live_railway):
    line = live_railway()
    with Stream(line.a.api) as stream:
        start = next(iter(stream))["data"]["seq"]
        branch = line.network()["sections"][0] | {"code": line.code("ac"), "odd_to": line.code("c")}
        line.admin.post("/network/import", sections=[branch])
        assert_follows_the_feed(stream, line.a.api, start)
        line.admin.post(f"/users/{line.username('a')}", stations=[line.code("c")])
        start = head(line.admin)
        line.b.send("request", 2002)
        line.c.send("request", 2004)
        assert_follows_the_feed(stream, line.a.api, start)


def test_revoked_token_ends_its_stream(live_railway):
    api = live_railway().a.api
    with Stream(api) as stream:
        api.post(f"/tokens/{api.all('/tokens')[0]['id']}/revoke")
        assert_ends(stream)


def test_browser_session_signs_in_until_the_user_is_switched_off(live_railway, server, new_page):
    line, page = live_railway(), new_page()
    page.goto(f"{server.url}/login")
    page.fill("[name=username]", line.username("inspector"))
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")
    cookie = "; ".join(f"{each['name']}={each['value']}" for each in page.context.cookies())
    page.close()
    with Stream(Api(server), headers={"Cookie": cookie}) as stream:
        assert stream.status == 200
        line.admin.post(f"/users/{line.username('inspector')}", is_active=False)
        assert_ends(stream)


@pytest.mark.parametrize(
    ("query", "headers", "expected"),
    [
        ("", {"Authorization": ""}, (401, "unauthenticated")),
        ("", {"Authorization": "Bearer wrong"}, (401, "unauthenticated")),
        ("", {"Authorization": "", "Cookie": "sessionid=made-up-key"}, (401, "unauthenticated")),
        ("", {"Host": "other.example"}, (400, "bad_request")),
        ("", {"Last-Event-ID": "last"}, (400, "invalid")),
        ("?since=1", {}, (400, "invalid")),
        ("?after=999999999", {}, (410, "history_cut")),
        ("?after=1&epoch=another", {}, (410, "history_cut")),
    ],
)
def test_stream_is_refused(server, query, headers, expected):
    with Stream(admin_of(server), query, headers) as stream:
        assert stream.problem() == expected


def test_open_streams_hold_no_database_connections(own_server):
    admin = admin_of(own_server)
    streams = [Stream(admin) for _ in range(40)]
    try:
        assert {stream.status for stream in streams} == {200}
        [(connections,)] = own_server.sql("SELECT count(*) FROM pg_stat_activity WHERE datid > 0")
        assert connections < 30
    finally:
        for stream in streams:
            stream.client.close()


def test_events_for_a_slow_reader_do_not_pile_up():
    listener = Listener(0, Reach(everything=True))
    for seq in range(1, 3 * MOST_WAITING):
        listener.offer(Entry(seq=seq, type="line.changed"), b"event")
    assert (listener.behind, listener.waiting, listener.cursor) == (True, [], 0)


def test_a_stream_that_was_reading_the_feed_is_given_what_came_meanwhile():
    hub, last = Hub(), 2 * LATEST_KEPT
    for seq in range(1, last + 1):
        hub.hand_on(Entry(seq=seq, type="line.changed", station="AB"[seq % 2]), b"%d" % seq)
    near, far = (Listener(cursor, Reach(frozenset("A"))) for cursor in (last - 4, LATEST_KEPT - 1))
    for listener in (near, far):
        hub.join(listener)
    for seq, station in enumerate("BA", last + 1):
        hub.hand_on(Entry(seq=seq, type="line.changed", station=station), b"%d" % seq)
    assert (near.behind, [*map(int, near.waiting)]) == (False, [last - 2, last, last + 2])
    assert (far.behind, far.waiting) == (True, [])


def test_streams_end_without_the_database_and_resume_with_it(own_server):
    line = Railway(admin_of(own_server)).staffed()
    start = head(line.admin)
    own_server.process.send_signal(signal.SIGSTOP)  # or it would restart PostgreSQL at once
    try:
        with Stream(line.a.api) as stream:
            os.kill(own_server.pids("postgres")[0], signal.SIGINT)
            assert_ends(stream)
        with Stream(line.a.api) as stream:
            assert stream.problem() == (503, "unavailable")
    finally:
        own_server.process.send_signal(signal.SIGCONT)

    def opens():
        with Stream(line.a.api) as stream:
            return stream.status == 200

    wait_for(opens, "the stream to come back")
    own_server.wait_until_healthy()
    with Stream(line.a.api) as stream:
        line.agree(2001)
        assert_follows_the_feed(stream, line.a.api, start)


def test_database_that_hangs_ends_the_streams(own_server):
    admin = admin_of(own_server)
    with Stream(admin) as stream:
        listening = "SELECT pid FROM pg_stat_activity WHERE application_name = 'peregon-stream'"
        [(backend,)] = own_server.sql(listening)
        os.kill(backend, signal.SIGSTOP)
        try:
            assert_ends(stream)
        finally:
            os.kill(backend, signal.SIGCONT)
    wait_for(lambda: set(own_server.sql(listening)) - {(backend,)}, "a new listener")
