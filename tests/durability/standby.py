"""Changes over to a streaming standby three times, by the steps of manual/admin-standby.md.

python -m tests.durability.standby
"""

import time
from concurrent.futures import ThreadPoolExecutor, wait

from tests.durability.loss import Disaster, second_copy_server, under_traffic, wait_until_shipped
from tests.durability.replicas import pair_of_databases
from tests.support.api import Failed, Railway, admin_of
from tests.support.waiting import wait_for

TRAFFIC_SECONDS, STALL_SECONDS = 3, 10


def outcome(command):
    try:
        command()
    except Failed as error:
        return f"{error.status} {error.code}"
    return "accepted"


def first_state(line):
    """The very first answer counts: a line must not read free even for a moment."""

    def state():
        try:
            return line.line()["state"]
        except Failed as error:
            assert error.status == 503, error
            return None

    return wait_for(state, "an answer")


def new_lines(server, count):
    return [Railway(admin_of(server)).staffed() for _ in range(count)]


def stop_a_synchronous_standby(server, pair):
    [line] = new_lines(server, 1)
    line.line()
    pair.standby.kill()
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(outcome, lambda: line.a.send("request", 2001))
        wait([first], STALL_SECONDS)
        assert not first.done()
        second, state = outcome(lambda: line.c.send("request", 2002)), line.line()["state"]
        health = server.request("GET", "/healthz").status
        pair.standby.start()
        print(f"standby down: the first command waits, the next gets {second},")
        print(f"  the line reads {state}, /healthz {health}; standby back: {first.result()}")
        assert (second, first.result()) == ("503 unavailable", "accepted")
    pair.wait_until_streaming("sync")


def kill_the_primary(server, pair):
    disaster = Disaster(new_lines(server, 2))
    with under_traffic(server, disaster, TRAFFIC_SECONDS):
        pair.primary.kill()
    return disaster


def promote_a_synchronous_standby_under_serve(server, pair):
    disaster = kill_the_primary(server, pair)
    pair.promote()
    promoted = time.monotonic()
    states = {first_state(line) for line in disaster.lines}
    seconds, lost = time.monotonic() - promoted, len(disaster.lost(server))
    print(f"synchronous: lost {lost} of {len(disaster.answers)} commands;")
    print(f"  first answer {seconds:.1f} s after the promotion, lines {states}")
    assert (lost, states) == (0, {"unknown"})
    server.manage("verify")


def promote_an_asynchronous_standby_with_serve_stopped(server, pair):
    disaster = kill_the_primary(server, pair)
    server.stop()
    early = server.manage("migrate", check=False)
    assert early.returncode and "Traceback" not in early.stderr, early.stderr
    pair.promote()
    server.start()
    states, lost = {first_state(line) for line in disaster.lines}, len(disaster.lost(server))
    print(f"asynchronous: lost {lost} of {len(disaster.answers)} commands, lines {states}")
    assert states == {"unknown"}


def promote_a_lagging_standby_under_serve(server, pair):
    [line] = new_lines(server, 1)
    pair.fall_behind()
    line.agree(2001)
    warrant = line.send_off(2001)
    wait_until_shipped(server)
    fullest = max(server.second.iterdir())
    pair.primary.kill()
    pair.promote()
    state, opposing = first_state(line), outcome(lambda: line.b.send("request", 2002))
    print(f"lagging, with a train out: the line is {state}, an opposing request gets {opposing}")
    assert line.a.all("permits") == []
    assert (state, opposing) == ("unknown", "409 state_unknown")

    wait_for(lambda: max(server.second.iterdir()) != fullest, "the second copy to follow")
    wait_until_shipped(server)
    server.stop()
    server.manage("restore", fullest)
    server.start().manage("verify")
    assert [each["id"] for each in line.a.all("permits")] == [warrant["id"]]
    print(f"  the second copy gave its warrant back; the line is {first_state(line)}")


def main():
    with pair_of_databases() as pair, second_copy_server(DATABASE_URL=pair.url) as server:
        server.start()
        print(f"PostgreSQL {pair.primary.sql('SHOW server_version')[0][0]}")
        pair.make_standby(synchronous=True)
        stop_a_synchronous_standby(server, pair)
        promote_a_synchronous_standby_under_serve(server, pair)
        pair.make_standby(synchronous=False)
        promote_an_asynchronous_standby_with_serve_stopped(server, pair)
        pair.make_standby(synchronous=False)
        promote_a_lagging_standby_under_serve(server, pair)


if __name__ == "__main__":
    main()
