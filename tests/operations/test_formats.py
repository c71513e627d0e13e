"""Data of every released format opens whole. `formats/N.zip` is a backup that its release made.

Format 1 has four lines, worked on 21 December 2026 from 09:00 by `tests.support.api.Railway`:

OUT    2001 is out, its «отправился» is an operator's draft, and a closure of BC awaits both ends
DRAFT  8201 has consent to km 105 and back, and its warrant is an operator's draft
AMEND  under automatic block, after a correction and two take-backs: 2001 and 2003 are out on AB,
       and 2005 stands at km 120 on a closed track of BC
POST   2001 is held at a block post
"""

from datetime import datetime
from pathlib import Path

import pytest
import time_machine

from journals.ledger import chain
from journals.operations import archive, audit, restoring
from journals.operations.anchor import moved_by_transaction
from tests.support.api import Failed, Railway

FORMAT_1 = Path(__file__).with_name("formats") / "1.zip"


class Stored(Railway):
    """A line that is in the database already."""

    def __post_init__(self):
        self.ab, self.bc = self.code("ab"), self.code("bc")

    def person(self, person):
        return self.admin.signed_in(f"{self.prefix}-{person}".lower())


@pytest.fixture
def that_evening():
    with time_machine.travel(datetime.fromisoformat("2026-12-21T21:00+03:00")):
        yield


@pytest.fixture
def upgraded(committing_admin, folder, that_evening):
    """As after an upgrade in place: migrated, but neither rebuilt nor put in doubt."""
    with moved_by_transaction() as db:
        restoring._set_aside(db, ())
        restoring._load(db, FORMAT_1, archive.checked(FORMAT_1))
    admin = committing_admin.signed_in("admin")
    return lambda prefix: Stored(admin, prefix=prefix)


def only(rows, status):
    (row,) = (each for each in rows if each["status"] == status)
    return row


def test_format_1_is_worked_on_from_where_it_stood(upgraded):
    assert (audit.verify().problems, chain.head()[0]) == ((), 157)

    out = upgraded("OUT")
    draft = only(out.a.all("telephonograms"), "draft")
    assert out.a.confirm(out.a.post(f"telephonograms/{draft['id']}/sign"))["text"] == draft["text"]
    with pytest.raises(Failed, match="line_occupied"):
        out.b.send("request", 2002)
    out.take_in(2001)
    (closure,) = out.c.all("orders")
    for desk in (out.b, out.c):
        desk.post(f"orders/{closure['id']}/acknowledge")
    assert (out.line()["state"], out.line(section=out.bc)["closed"]) == ("free", True)

    drafted = upgraded("DRAFT")
    warrant = only(drafted.a.all("permits"), "draft")
    drafted.a.phone("cancelled", 8201)
    drafted.agree(8201)
    with pytest.raises(Failed, match="wrong_status"):
        drafted.a.post(f"permits/{warrant['id']}/sign")

    amended = upgraded("AMEND")
    amended.b.move("arrival", 2001)
    assert amended.line()["trains"] == ["2003"]
    errand = {"locomotive": "ЧМЭ3-1204", "purpose": "помощь", "helps": "2005", "picket": 1}
    amended.c.permit("DU-64", 4202, track=1, to_km=120, **errand)

    post = upgraded("POST")
    post.b_ahead.move("departure", 2001)
    assert (post.line()["trains"], post.line(section=post.bc)["trains"]) == ([], ["2001"])
    assert audit.verify().problems == ()


def test_a_backup_of_format_1_is_restored_with_no_table_rebuilt(committing_admin, folder):
    restored = restoring.restore(FORMAT_1)
    assert (restored.problems, restored.rebuilt, restored.left_out) == ([], [], [])
    assert audit.verify().problems == ()
