import random

import pytest

from tests.durability import kills
from tests.support.server import Server


@pytest.mark.timeout(600)
def test_nothing_is_lost_or_doubled_and_all_work_resumes_when_any_part_is_killed():
    with Server(env=kills.VARIABLES) as server:
        victims = ["web", "postgres", "backend", "worker", "everything"]
        report = kills.run(server, victims, random.Random(1))
    assert report["faults"] == {}
    assert report["retries"], "no kill met a request"
