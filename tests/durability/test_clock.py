"""The server's clock is stepped back between entries."""

from collections import defaultdict
from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from journals.operations import audit
from tests.support.api import Railway


@pytest.mark.parametrize("step", [timedelta(minutes=5), timedelta(hours=3), timedelta(days=40)])
def test_a_clock_stepped_back_across_midnight_harms_no_numbering(
    committing_admin, monkeypatch, settings, tmp_path, step
):
    settings.DATA_DIR = tmp_path
    midnight = datetime.fromisoformat("2020-03-01T00:00+03:00")
    clock = [midnight - timedelta(minutes=10)]
    monkeypatch.setattr(timezone, "now", lambda: clock[0])
    line, permits = Railway(committing_admin).staffed(), []
    after = midnight + timedelta(minutes=2)
    for train, now in enumerate((clock[0], after, after - step, after + timedelta(minutes=1))):
        clock[0] = now
        line.agree(2001 + 2 * train)
        permits.append(line.send_off(2001 + 2 * train))
        line.take_in(2001 + 2 * train)

    books = defaultdict(list)
    for day in ("2020-02-29", "2020-03-01"):
        for each in line.a.all(f"telephonograms?date={day}"):
            books[day, each["sender"]].append(each["number"])
    assert sorted(books.values()) == [[1, 2]] * 2 + [[1, 2, 3, 4, 5, 6]] * 2
    times = [permit["at"] for permit in permits]
    assert times == sorted(times)
    assert len({(permit["at"][:10], permit["number"]) for permit in permits}) == 4
    assert audit.verify().problems == ()
