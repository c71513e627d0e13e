"""Random histories through the real API and PostgreSQL, under the explorer's judge."""

import os
from collections import Counter
from dataclasses import replace

from hypothesis import HealthCheck, Phase, note, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from journals.ledger import chain
from journals.ledger import state as stored
from journals.ledger.models import Entry
from journals.ledger.models import State as StoredPart
from journals.network.codec import from_json
from journals.operations import audit
from journals.rules.clock import day_of
from journals.rules.events import EVENT_TYPES
from journals.rules.world import World
from journals.telephonograms.models import Telephonogram
from tests.safety import explorer, plan
from tests.safety.requests import request_for
from tests.safety.scenarios import MIXED, QUICK
from tests.support.api import Failed, Railway

HISTORIES = int(os.environ.get("SAFETY_HISTORIES", "12"))
SEED = int(os.environ.get("SAFETY_SEED", "47"))
LENGTH = 50
CODES = ("station", "section", "from_section", "to_section", "reported_from")
SCENARIOS = {each.name: replace(each, troubles=4) for each in MIXED + QUICK if not each.siding}


class Stations(RuleBasedStateMachine):
    """Each history has stations of its own; without their prefix they are the explorer's."""

    def __init__(self, admin, answers):
        super().__init__()
        self.admin, self.answers, self.railway = admin, answers, None

    @initialize(name=st.sampled_from(list(SCENARIOS)))
    def build(self, name):
        scenario = SCENARIOS[name]
        section = {name: getattr(scenario, name) for name in ("signalling", "tracks", "two_way")}
        post = {"b": {"kind": "block_post"}} if scenario.post else {}
        began = plan.START - 2 * plan.LONG_AGO
        self.railway = Railway(self.admin, scenario.paper.lower(), section, post, began).staffed()
        self.railway.person("dispatcher")
        self.scenario, self.seq = scenario, chain.head()[0]
        self.state = explorer.State(self.stored_world())

    def bare(self, text):
        prefix = self.railway.prefix
        return text.replace(prefix, "").replace(f"{prefix.lower()}-", "")

    def stored_world(self):
        rows = StoredPart.objects.filter(key__contains=self.railway.prefix, data__isnull=False)
        parts = {
            self.bare(key): stored.decode(key, self.bare(data))
            for key, data in rows.values_list("key", "data")
        }
        return World(parts, whole=True)

    def new_events(self):
        entries = list(Entry.objects.filter(seq__gt=self.seq).order_by("seq"))
        first, self.seq = self.seq + 1, self.seq + len(entries)
        assert [entry.seq for entry in entries] == list(range(first, self.seq + 1))
        return [from_json(self.bare(each.payload), EVENT_TYPES[each.type]) for each in entries]

    def send(self, step, state):
        station, path, body = request_for(step.command)
        body |= {name: self.railway.code(body[name]) for name in CODES if name in body}
        body |= {"at": explorer.time_of(step, state).isoformat()} | (
            {"late": True} if step.late else {}
        )
        path = path.replace("/stations/", f"/stations/{self.railway.prefix}")
        try:
            self.railway.person(station.lower() or "dispatcher").call("POST", path, body)
        except Failed as failed:
            assert failed.status in (400, 403, 409), (step.name, failed)
            return failed
        return None

    def by_the_api(self, step, state):
        expected, failed = explorer.by_the_rules(step, state), self.send(step, state)
        events, world = self.new_events(), self.stored_world()
        self.answers["refused" if failed else "taken"] += 1
        assert (failed is None) == (expected is not None), (step.name, failed)
        if failed:
            assert (events, world) == ([], state.world)
            return None
        assert [each.TYPE for each in events] == [each.TYPE for each in expected[0]], step.name
        return events, world

    def take(self, step):
        note(step.name)
        self.state = explorer.take(self.scenario, self.state, step, self.by_the_api) or self.state

    @rule(chance=st.randoms(use_true_random=True), blunder=st.integers(0, 3))
    def work(self, chance, blunder):
        """A step that the rules take; now and then any step at all comes first."""
        if blunder == 3:
            self.take(chance.choice(explorer.next_steps(self.scenario, self.state)))
        offered = explorer.next_steps(self.scenario, self.state)
        shuffled = chance.sample(offered, len(offered))
        step = next((s for s in shuffled if explorer.take(self.scenario, self.state, s)), None)
        assert step, "no step is left"
        self.take(step)

    def teardown(self):
        if self.railway is None:
            return
        sent = Telephonogram.objects.filter(station__startswith=self.railway.prefix)
        books = {}
        for each in sent.exclude(status__in=("draft", "void")):
            if each.station == each.sender:
                book = (each.sender, each.section, day_of(each.at))
                books.setdefault(book, []).append(each.number)
        for numbers in books.values():
            assert sorted(numbers) == list(range(1, len(numbers) + 1))
            self.answers["numbered"] += len(numbers)


def test_random_histories_are_safe_gapless_and_equal_to_their_replay(committing_admin):
    answers = Counter()
    run_state_machine_as_test(
        seed(SEED)(lambda: Stations(committing_admin, answers)),
        settings=settings(
            max_examples=HISTORIES,
            stateful_step_count=LENGTH,
            deadline=None,
            database=None,
            phases=[Phase.generate],  # every attempt to shrink would add stations for good
            suppress_health_check=list(HealthCheck),
        ),
    )
    print(dict(answers))
    assert answers["taken"] > 10 * HISTORIES
    assert answers["refused"] and answers["numbered"]
    assert audit.verify().problems == ()
