"""SIGKILL parts of a running `serve` under traffic: python -m tests.durability.kills --kills 100"""

import json
import random
import signal
import sys
import time
from argparse import ArgumentParser
from collections import Counter
from contextlib import suppress

import psutil

from config.processes import send
from tests.durability.traffic import Traffic
from tests.runtime.chores import worker_clears_an_expired_session
from tests.support.server import Server
from tests.support.waiting import wait_for

# One round. `backend` is a PostgreSQL process that serves a web process; `everything` takes the
# supervisor too, and is the one case in which `serve` is started again, as systemd would.
VICTIMS = ("web", "web", "web", "postgres", "postgres", "backend", "worker", "everything")
BACKENDS = "SELECT pid FROM pg_stat_activity WHERE application_name = 'peregon web'"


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


def run(server, victims, chance, progress=lambda text: None):
    outages = []
    with Traffic(server) as traffic:
        await_traffic(traffic)
        for number, victim in enumerate(victims, 1):
            time.sleep(chance.uniform(0, 1))
            killed_at = time.monotonic()
            kill(server, victim, chance)
            await_traffic(traffic)
            outages.append(round(time.monotonic() - killed_at, 1))
            progress(f"{number}: {victim}, serving again in {outages[-1]} s")
    worker_clears_an_expired_session(server)
    verified = server.manage("verify", check=False)
    return {
        "kills": dict(Counter(victims)),
        "acknowledged": traffic.answered(),
        "retries": traffic.retries(),
        "median_outage_s": sorted(outages)[len(outages) // 2],
        "longest_outage_s": max(outages),
        "faults": traffic.faults() | ({"verify": verified.stderr} if verified.returncode else {}),
        "verify": verified.stdout.strip(),
    }


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chance = random.Random(options.seed)
    victims = [VICTIMS[n % len(VICTIMS)] for n in range(options.kills)]
    chance.shuffle(victims)
    with Server(env={"PEREGON_WEB_WORKERS": None}) as server:
        try:
            report = run(server, victims, chance, lambda text: print(text, flush=True))
        except Exception as error:
            error.add_note(server.log()[-6000:])
            raise
    print(json.dumps(report, indent=2, ensure_ascii=False))
    sys.exit(bool(report["faults"]))


if __name__ == "__main__":
    main()
