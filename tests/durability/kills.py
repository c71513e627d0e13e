"""SIGKILL parts of a running `serve` under traffic: python -m tests.durability.kills --kills 100"""

import json
import random
import signal
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import takewhile
from statistics import median

import psutil

from config.processes import send
from tests.durability.subscriber import Subscriber
from tests.durability.traffic import Traffic
from tests.runtime.chores import EAGER_BACKUPS, make_night_due, nightly_backup_is_taken
from tests.support.server import Server
from tests.support.waiting import wait_for

# One round. `backend` is a PostgreSQL process that serves a web process; `everything` takes the
# supervisor too, and is the one case in which `serve` is started again, as systemd would.
VICTIMS = ("web", "web", "web", "postgres", "postgres", "backend", "worker", "everything")
BACKENDS = "SELECT pid FROM pg_stat_activity WHERE application_name = 'peregon web'"
VARIABLES = EAGER_BACKUPS | {
    "PEREGON_WEBHOOK_NETWORKS": "127.0.0.1",
    "PEREGON_WEBHOOK_TIMEOUT": "3",
}


def kill(server, victim, chance):
    if victim == "everything":
        server.kill()
        server.start()
        return
    if victim == "backend":
        pids = [chance.choice(wait_for(lambda: server.sql(BACKENDS), "a backend"))[0]]
    else:
        pids = wait_for(lambda: server.pids(victim), f"a {victim} process")
    for pid in pids:
        with suppress(psutil.NoSuchProcess):
            send(psutil.Process(pid), signal.SIGKILL)


def await_traffic(traffic):
    """More answers than can have been on their way already."""
    goal = traffic.answered() + 3 * len(traffic.lines)
    wait_for(lambda: traffic.answered() >= goal, "commands to be answered again", seconds=140)


def run(server, victims, chance, progress=lambda text: None, backup_every=1):
    """The server must have been started with VARIABLES."""
    killed, waits = Counter(), {"commands": [], "webhooks": [], "backups": []}
    with Subscriber(server) as subscriber:
        with Traffic(server) as traffic:
            await_traffic(traffic)
            nightly_backup_is_taken(server)
            for number, victim in enumerate(victims, 1):
                if backs_up := number % backup_every == 0:
                    make_night_due(server)  # so that some kills fall on a backup
                time.sleep(chance.uniform(0, 1))
                killed_at = time.monotonic()
                kill(server, victim, chance)
                killed[victim] += 1
                for work in resumptions(server, traffic, subscriber, backs_up):
                    waits[work].append(round(time.monotonic() - killed_at, 1))
                progress(f"{number}: {victim}; {work} after {waits[work][-1]} s")
        faults = traffic.faults() | subscriber.faults()
    verified = server.manage("verify", check=False)
    return {
        "kills": dict(killed),
        "acknowledged": traffic.answered(),
        "retries": traffic.retries(),
        "webhooks": subscriber.counts(),
        "resumed_after_s": {
            work: {"median": median(seconds), "longest": max(seconds)}
            for work, seconds in waits.items()
            if seconds
        },
        "log_bytes": len(server.log().encode()),
        "faults": faults | ({"verify": verified.stderr} if verified.returncode else {}),
        "verify": verified.stdout.strip(),
    }


def resumptions(server, traffic, subscriber, backs_up):
    """Names each kind of work once a piece of it that began after the kill is done."""
    await_traffic(traffic)
    yield "commands"
    issued = subscriber.expected()
    wait_for(lambda: traffic.answered() and subscriber.expected() != issued, "a new warrant")
    with traffic.resting():  # keeps the ledger, which each backup verifies, small
        subscriber.catch_up()
        yield "webhooks"
        if backs_up:
            nightly_backup_is_taken(server)
            yield "backups"


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=120, help="begin no kill after this long")
    parser.add_argument("--backup-every", type=int, default=1, help="kills between backups")
    parser.add_argument("--webs", help="web processes; by default as many as `serve` starts")
    options = parser.parse_args()
    deadline = time.monotonic() + options.minutes * 60
    chance = random.Random(options.seed)
    victims = [VICTIMS[n % len(VICTIMS)] for n in range(options.kills)]
    chance.shuffle(victims)
    in_time = takewhile(lambda _: time.monotonic() < deadline, victims)
    with Server(env=VARIABLES | {"PEREGON_WEB_WORKERS": options.webs}) as server:
        try:
            report = run(server, in_time, chance, partial(print, flush=True), options.backup_every)
        except Exception as error:
            error.add_note(server.log()[-6000:])
            raise
    print(json.dumps(report, indent=2, ensure_ascii=False))
    sys.exit(bool(report["faults"]))


if __name__ == "__main__":
    main()
