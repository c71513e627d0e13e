"""Data of every released format opens whole. `formats/N.zip` is a backup that its release made.

Format 1 has four lines, worked on 21 December 2026 from 09:00 by `tests.support.api.Railway`:

OUT    2001 is out, its «отправился» is an operator's draft, and a closure of BC awaits both ends
DRAFT  8201 has consent to km 105 and back, and its warrant is an operator's draft
AMEND  under automatic block, after a correction and two take-backs: 2001 and 2003 are out on AB,
       and 2005 stands at km 120 on a closed track of BC
POST   2001 is held at a block post

Format 2 has three, worked on 24 December 2026 from 09:00 by `make_format.py`:

YARD   has a timetable, a dispatcher on duty and an open fault; 6001 stands at B, and 2001 is out
NOTE   2001 was sent off on paper, and both notebooks are in
OUT    2001 is out on a printed warrant
"""

from pathlib import Path

import pytest
import time_machine

from journals.ledger import chain
from journals.operations import archive, audit, restoring
from journals.operations.anchor import moved_by_transaction
from journals.rules.clock import moscow
from tests.support.api import Failed, Railway
from tests.support.pdf import pdf_text

FORMATS = Path(__file__).with_name("formats")


class Stored(Railway):
    """A line that is in the database already."""

    def __post_init__(self):
        self.ab, self.bc = self.code("ab"), self.code("bc")

    def person(self, person):
        return self.admin.signed_in(f"{self.prefix}-{person}".lower())


@pytest.fixture
def upgraded(request, committing_admin, folder):
    """The evening after an upgrade in place: migrated, but neither rebuilt nor put in doubt."""
    source = FORMATS / request.param
    manifest = archive.checked(source)
    with time_machine.travel(moscow(manifest.taken_at).replace(hour=21, minute=0).timestamp()):
        with moved_by_transaction() as db:
            restoring._set_aside(db, ())
            restoring._load(db, source, manifest)
        admin = committing_admin.signed_in("admin")
        yield lambda prefix: Stored(admin, prefix=prefix)


def only(rows, status):
    (row,) = (each for each in rows if each["status"] == status)
    return row


@pytest.mark.parametrize("upgraded", ["1.zip"], indirect=True)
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


@pytest.mark.parametrize("upgraded", ["2.zip"], indirect=True)
def test_format_2_is_worked_on_from_where_it_stood(upgraded):
    yard = upgraded("YARD")
    assert [each["train"] for each in yard.a.all("expected-trains")] == ["6001", "6003"]
    (shift,) = yard.person("dispatcher").all("/dispatcher-shifts")
    assert ("Волков" in shift["dispatcher"], shift["ended_at"]) == (True, None)
    assert [each["action"] for each in yard.admin.all("/audit")].count("user.created") == 11
    fault = only(yard.b.all("faults"), "open")
    yard.b.post(f"faults/{fault['id']}/repair", text="Заменена накладка", repaired_by="ПД Котов")
    with pytest.raises(Failed, match="track_occupied"):
        yard.b.move("arrival", 2001)
    yard.b_ahead.move("departure", 6001)
    yard.b.move("arrival", 2001)

    note = upgraded("NOTE")
    row = {"id": "a0", "type": "telephonogram", "at": "2026-12-24T09:01:00+03:00", "number": 1}
    row |= {"signed_by": "Иванова", "section": note.ab, "kind": "request", "train": "2001"}
    assert [each["outcome"] for each in note.a.post("notebook", rows=[row])["rows"]] == ["repeated"]

    out = upgraded("OUT")
    assert "ДУБЛИКАТ" in pdf_text(out.a.api.get(only(out.a.all("permits"), "used")["pdf_url"]))
    for line in (note, out):
        with pytest.raises(Failed, match="line_occupied"):
            line.b.send("request", 2002)
        line.take_in(2001)
        assert line.line()["state"] == "free"
    assert audit.verify().problems == ()


@pytest.mark.parametrize(("name", "entries"), [("1.zip", 157), ("2.zip", 128)])
def test_a_backup_is_restored_with_no_table_rebuilt(committing_admin, folder, name, entries):
    restored = restoring.restore(FORMATS / name)
    assert restored.manifest.head.seq == entries
    assert (restored.problems, restored.rebuilt, restored.left_out) == ([], [], [])
    assert audit.verify().problems == ()
