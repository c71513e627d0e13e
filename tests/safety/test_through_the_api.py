"""Random histories through the real API and PostgreSQL, under the explorer's judge."""

import os
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

from journals.ledger import chain
from journals.ledger import state as stored
from journals.ledger.models import Entry
from journals.ledger.models import State as StoredPart
from journals.network.codec import from_json
from journals.operations import audit
from journals.rules.clock import MOSCOW, day_of
from journals.rules.events import EVENT_TYPES
from journals.telephonograms.models import Telephonogram
from tests.safety.mixed import mixed
from tests.safety.railway import ADMIN
from tests.safety.requests import request_for
from tests.safety.take import TURNED_DOWN, actor_of, beginning, by_the_rules, take
from tests.safety.walk import Walker
from tests.support.api import PASSWORD, Failed

HISTORIES = int(os.environ.get("SAFETY_HISTORIES", "8"))
SEED = os.environ.get("SAFETY_SEED", "47")
LENGTH = 35
CODE = re.compile("AB|BC|[ABCP]")


def _id_of(event):
    parts = (getattr(event, name, None) for name in ("telephonogram", "permit", "order"))
    return getattr(next(filter(None, parts), event), "id", None)


class Served:
    """One history's stations on the server. Without their prefix they are the explorer's."""

    def __init__(self, admin, prefix, answers):
        self.admin, self.prefix, self.answers = admin, prefix, answers
        self.people, self.ids = {ADMIN: admin}, {}

    def coded(self, value):
        if isinstance(value, dict):
            return {name: self.coded(part) for name, part in value.items()}
        if isinstance(value, list):
            return [self.coded(part) for part in value]
        return self.prefix + value if isinstance(value, str) and CODE.fullmatch(value) else value

    def client(self, person, places):
        if person not in self.people:
            username = f"{self.prefix.lower()}-{person.username}"
            who = {"surname": person.name, "initials": "А. П.", "role": person.role}
            stations = self.coded(list(places))
            self.admin.post(
                "/users", username=username, password=PASSWORD, stations=stations, **who
            )
            self.people[person] = self.admin.signed_in(username)
        return self.people[person]

    def send(self, state, step):
        """The events that the server wrote, or None if it turned the step down."""
        station, path, body = request_for(step.command)
        path = "/".join(self.ids.get(part, part) for part in path.split("/"))
        path = f"/stations/{self.prefix}{station}/{path}" if station else f"/{path}"
        body = self.coded(body) | {"at": (step.at or state.now).isoformat(), "late": step.late}
        if "to" in body:
            self.client(step.command.to, state.railway.places)
            body["to"] = f"{self.prefix.lower()}-{body['to']}"
        client, seq = self.client(actor_of(state, step), state.railway.places), chain.head()[0]
        try:
            client.call("POST", path, body)
        except Failed as failed:
            self.last_answer = failed
            assert failed.status in (400, 403, 409), (step.name, failed)
            assert chain.head()[0] == seq
            return None
        entries = list(Entry.objects.filter(seq__gt=seq).order_by("seq"))
        assert [entry.seq for entry in entries] == list(range(seq + 1, seq + 1 + len(entries)))
        return [from_json(each.payload, EVENT_TYPES[each.type]) for each in entries]

    def summaries(self, section):
        row = StoredPart.objects.get(key=f"section:{self.prefix}{section}")
        kept = stored.decode(row.key, row.data)
        return [kept.summary(line.track) for line in kept.lines]

    def perform(self, state, step):
        """The server takes exactly the steps that the pure rules take, to the same effect."""
        written = self.send(state, step)
        self.answers["refused" if written is None else "taken"] += 1
        try:
            events, world = by_the_rules(state, step)
        except TURNED_DOWN as refusal:
            assert written is None, (step.name, refusal)
            raise
        assert written is not None, (step.name, self.last_answer)
        assert Counter(each.TYPE for each in written) == Counter(each.TYPE for each in events)
        self.ids |= dict(
            zip(*(filter(None, map(_id_of, row)) for row in (events, written)), strict=True)
        )
        for section in world.sections(state.railway.sections):
            shown = [section.summary(line.track) for line in section.lines]
            assert self.summaries(section.code) == shown, step.name
        return events, world

    def take(self, state, step):
        """An amendment that cannot be true leads nowhere, so the server must not have it."""
        reached = take(state, step)
        if step.command and not reached:
            with suppress(*TURNED_DOWN):
                by_the_rules(state, step)
                return None
        return take(state, step, self.perform)

    def require_gapless_books(self):
        sent = Telephonogram.objects.filter(station__startswith=self.prefix)
        books = {}
        for each in sent.exclude(status__in=("draft", "void")):
            if each.station == each.sender:
                book = (each.sender, each.section, day_of(each.at))
                books.setdefault(book, []).append(each.number)
        for numbers in books.values():
            assert sorted(numbers) == list(range(1, len(numbers) + 1))
            self.answers["numbered"] += len(numbers)


def _lately(scenario):
    """The API takes no time more than a week back. A restore or an outage is no request."""
    day = datetime.now(MOSCOW).date() - timedelta(days=4)
    start = datetime.combine(day, scenario.start.timetz())
    return replace(
        scenario, start=start, steps=scenario.steps.replace("backup", "").replace("down", "")
    )


def test_random_histories_are_safe_gapless_and_equal_to_their_replay(committing_admin):
    answers, walker = Counter(), Walker(SEED)
    for number in range(HISTORIES):
        served = Served(committing_admin, f"T{number}X", answers)
        state = beginning(_lately(mixed(walker.chance)), served.perform)
        walker.history(state, [], LENGTH, served.take)
        served.require_gapless_books()
    print(dict(answers))
    assert answers["taken"] > 20 * HISTORIES
    assert answers["refused"] and answers["numbered"]
    assert audit.verify().problems == ()
