"""Random traffic, an outage from any entry to any other, and the notebooks in either order.

The same traffic entered live on a second railway says what the books and the lines must be.
`PAPER_HISTORIES=100 PAPER_SEED=1 .venv/bin/pytest tests/paper/test_any_outage.py` tries more.
"""

import os
import random

import pytest

from journals.ledger.models import LineChange
from tests.paper.books import Paper

FIRST, MANY = int(os.environ.get("PAPER_SEED", "1")), int(os.environ.get("PAPER_HISTORIES", "2"))
OF_A_ROW = ("id", "type", "signed_by", "number", "annulled")
ROUTES = {"telephonogram": "telephonograms", "permit": "permits", "movement": "movements"}


class Traffic(Paper):
    """`entries` are all the stations' rows in turn; a call's two copies are one entry."""

    def __init__(self, line, shape, seed):
        super().__init__(line)
        self.chance, self.shape, self.entries = random.Random(seed), shape, []
        for turn in range(2):
            odd = self.chance.random() < 0.5
            self.train("ab" if odd else "ba", 2002 + self.chance.choice((0, 2 * turn)) - odd)

    def write(self, key, kind_of_row, **fields):
        row = super().write(key, kind_of_row, **fields)
        if "incoming" not in row:
            self.entries.append([])
        self.entries[-1].append((key, row))
        return row

    def train(self, way, train):
        origin, to = way
        runs = ({}, {}, {"to_km": 107}, {"banker_km": 107}, {"banker": "through"}, None)
        terms = self.chance.choice(runs)
        if self.shape["signalling"] != "telephone":
            self.move(origin, to, "departure", train, **(terms := terms or {}))
        elif not self.dispatch(origin, to, train, terms):
            return
        ends = [(origin, to, "return", "returned")] if "to_km" in terms else []
        ends = ends or [(to, origin, "arrival", "arrived")]
        ends += [(origin, to, "banker_return", "banker_returned")] * ("banker_km" in terms)
        for here, there, event, kind in self.chance.sample(ends, len(ends)):
            self.move(here, there, event, train)
            if self.shape["signalling"] == "telephone":
                self.call(here, there, kind, train)

    def dispatch(self, origin, to, train, terms):
        """With no `terms` it is agreed and then not sent."""
        single = self.shape["tracks"] == 1
        if single:
            self.agree(origin, to, train, **terms or {})
        if terms is None:
            return single and not self.call(origin, to, "cancelled", train)
        self.blank(origin, to, train, **{} if single else terms)
        if "banker_km" in terms:
            self.blank(origin, to, train, for_banker=True)
        self.move(origin, to, "departure", train)
        heard = self.call(origin, to, "departed", train)[1]
        heard |= {} if single else terms
        return True

    def enter_live(self, entries):
        for (key, row), *_ in entries:
            desk, self.line.now = getattr(self.line, key), None
            body = {name: value for name, value in row.items() if name not in OF_A_ROW}
            made = desk.post(ROUTES[row["type"]], **body)
            if row["type"] == "telephonogram":
                self.line.now = self.now.fromisoformat(row["at"])
                desk.confirm(made)

    def record(self):
        columns = {
            "telephonograms": "direction number text status irregular",
            "permits": "number text status",
            "trains": "train departed_neighbour_at arrived_at departed_at arrived_neighbour_at "
            "station_track irregular notes",
        }
        return {
            (key, book): [[each[n] for n in names.split()] for each in self.listed(key, book)]
            for key in "ab"
            for book, names in columns.items()
        }


@pytest.mark.parametrize("seed", range(FIRST, FIRST + MANY))
def test_the_record_comes_out_as_if_the_server_had_never_stopped(outage, seed):
    chance = random.Random(-seed)
    signalling = chance.choice(("telephone", "telephone", "telephone", "semi_automatic_block"))
    shape = {"signalling": signalling, "tracks": chance.choice((1, 1, 2))}
    live, cut = (Traffic(outage(**shape)[0], shape, seed) for _ in range(2))
    start, end = sorted(chance.choices(range(len(live.entries) + 1), k=2))
    end = chance.choice((end, len(live.entries)))
    live.enter_live(live.entries[:end])
    cut.enter_live(cut.entries[:start])
    changes = LineChange.objects.count()
    for key in chance.sample("ab", 2):
        rows = [row for entry in cut.entries[start:end] for its, row in entry if its == key]
        assert "disputed" not in cut.outcomes(key, rows=rows)
    assert {each.state for each in LineChange.objects.order_by("position")[changes:]} <= {"unknown"}
    assert cut.record() == live.record()
    for track in range(1, shape["tracks"] + 1):
        if cut.line.line(track)["state"] == "unknown":
            cut.confirm(*live.line.line(track)["trains"], track=track)
        assert cut.line.line(track) == live.line.line(track)
