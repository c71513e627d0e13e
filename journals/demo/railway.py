"""The simulated staff's one way to act: the ledger's write path, and only when it would agree."""

from collections.abc import Iterable
from datetime import datetime

from journals.demo import crew
from journals.demo.line import SHIFTS
from journals.demo.traffic import Choice, Pace
from journals.ledger import state
from journals.ledger.models import State
from journals.ledger.write import Result, context, execute
from journals.network.authors import Author
from journals.rules.commands import Command
from journals.rules.decide import outcome
from journals.rules.refusals import Forbidden, Invalid, Refusal
from journals.rules.world import World

DECLINED = (Refusal, Forbidden, Invalid)


class Railway:
    """The whole state in memory. Trying a command on it first keeps the refusal log for people."""

    def __init__(self, now: datetime, *, replaying: bool = False) -> None:
        self.now, self._replaying = now, replaying
        stored = State.objects.values_list("key", "data")
        self.world = World({key: state.decode(key, data) for key, data in stored}, whole=True)

    def do(self, author: Author, command: Command) -> Result:
        result = execute(author, command, self.now if self._replaying else None)
        self.world = World(self.world.parts | result.world.parts, whole=True)
        return result

    def allows(self, author: Author, command: Command) -> bool:
        try:
            outcome(self.world, command, context(author, self.now))
        except DECLINED:
            return False
        return True

    def attempt(self, author: Author, choice: Choice) -> bool:
        command = next((each for each in choice if self.allows(author, each)), None)
        if command is None:
            return False
        try:
            self.do(author, command)
        except DECLINED:  # a person got there first
            return False
        return True

    def officer(self, code: str) -> Author | None:
        """Nobody, if the station has since been given to someone who is not of the demo's staff."""
        station = self.world.find_station(code)
        on_duty = station.officer.username if station and station.officer else None
        return next((each for each in SHIFTS[code] if each.person.username == on_duty), None)

    def take_turns(self, stations: Iterable[str], pace: Pace) -> bool:
        """Each station does at most one thing. Says whether any did."""
        acted = False
        for code in sorted(stations):
            if officer := self.officer(code):
                choices = crew.intentions(self.world, code, self.now, pace)
                acted |= any(self.attempt(officer, choice) for choice in choices)
        return acted
