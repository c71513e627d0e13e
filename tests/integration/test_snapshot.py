import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from tests.integration.checks import from_now, run_train, turned_down
from tests.support.api import Failed
from tests.support.server import ROOT


def picture(snapshot):
    return {
        "lines": {(s["code"], ln["track"]): ln for s in snapshot["sections"] for ln in s["lines"]},
        "duty": {
            (station["code"], person["username"])
            for station in snapshot["stations"]
            for person in (station["officer"], *station["operators"])
            if person
        },
        "warnings": {warning["id"] for warning in snapshot["warnings"]},
    }


def apply(state, event):
    data = event["data"]
    match event["type"]:
        case "line.changed":
            state["lines"][event["section"], data["line"]["track"]] = data["line"]
        case "shift.taken":
            assert (event["station"], data["person"]["username"]) not in state["duty"]
            state["duty"].add((event["station"], data["person"]["username"]))
        case "shift.ended":
            state["duty"].remove((event["station"], data["person"]["username"]))
        case "warning.issued":
            assert data["id"] not in state["warnings"]
            state["warnings"].add(data["id"])
        case "warning.cancelled":
            state["warnings"].remove(data["id"])


def random_traffic(line, seed):
    dice, dispatcher, operator = (
        random.Random(seed),
        line.person("dispatcher"),
        line.at_a("operator"),
    )
    sender, receiver = (line.a, line.b) if seed % 2 else (line.b_ahead, line.c)
    km, section = 105 if seed % 2 else 120, sender.section
    warning = {"section": section, "km_from": km, "km_to": km + 1, "speed": 40}

    def cancel_warning():
        for standing in dispatcher.all(f"/warnings?section={section}")[-1:]:
            dispatcher.post(f"/warnings/{standing['id']}/cancel")

    def order(kind):
        issued = dispatcher.post("/orders", kind=kind, section=section, track=2, reason="Окно")
        for desk in (sender, receiver):
            desk.post(f"orders/{issued['id']}/acknowledge")

    steps = [
        lambda train: sender.move("departure", train),
        lambda train: receiver.move("arrival", train),
        lambda train: receiver.move("departure", train + 1),
        lambda train: sender.move("arrival", train + 1),
        lambda _: order(dice.choice(["close", "open", "telephone_working", "restore_working"])),
        lambda _: dispatcher.post("/warnings", starts_at=from_now(), **warning),
        lambda _: cancel_warning(),
        lambda _: operator.post(dice.choice(["shifts", "shifts/leave"])),
    ]
    for _ in range(80):
        with suppress(Failed):
            dice.choice(steps)(1000 * seed + dice.choice([1, 3]))


def test_snapshot_plus_later_events_equals_a_fresh_snapshot(live_railway):
    line = live_railway(signalling="automatic_block", tracks=2)
    system, _, _ = map(line.person, ("integration", "dispatcher", "operator"))
    snapshots = [system.get("/snapshot")]
    with ThreadPoolExecutor() as pool:
        jobs = [pool.submit(random_traffic, line, seed) for seed in (2, 3)]
        while not all(job.done() for job in jobs):
            snapshots.append(system.get("/snapshot"))
        for job in jobs:
            job.result()
    snapshots.append(system.get("/snapshot"))
    state = picture(snapshots[0])
    events = system.all(f"/events?after={snapshots[0]['seq']}")
    assert {"line.changed", "shift.ended", "warning.cancelled"} <= {e["type"] for e in events}
    for snapshot in snapshots[1:]:
        while events and events[0]["seq"] <= snapshot["seq"]:
            apply(state, events.pop(0))
        assert state == picture(snapshot)
    assert events == []


def test_snapshot_is_of_the_users_stations_or_one_district(railway):
    north = {"district": "Северный"}
    line = railway(station={"a": north, "b": north, "c": {"district": "Южный"}})
    own = line.c.api.get("/snapshot")
    assert [station["code"] for station in own["stations"]] == [line.code("c")]
    assert [section["code"] for section in own["sections"]] == [line.bc]
    district = line.admin.get("/snapshot?district=Северный")
    assert [station["name"] for station in district["stations"]] == ["Софрино", "Пушкино"]
    assert turned_down(line.a.api.get, "/snapshot?district=Южный") == (400, "invalid")


def test_example_client_mirrors_the_lines(live_railway, server):
    line = live_railway()
    command = [sys.executable, ROOT / "examples" / "mirror.py", server.url]
    env = {"PEREGON_TOKEN": line.a.api.token}
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as client:
        try:
            assert client.stdout.readline() == f"{line.ab} 1 telephone free\n"
            run_train(line, 2001)
            states = [client.stdout.readline().split()[3:] for _ in range(3)]
        finally:
            client.terminate()
    assert states == [["reserved", "2001"], ["occupied", "2001"], ["free"]]
