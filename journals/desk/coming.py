"""The station's next trains in the order in which they will really come, each with its step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from journals.desk.forms import Step
from journals.desk.overdue import due_at
from journals.desk.situation import Situation
from journals.desk.steps import starting
from journals.desk.steps.passages import steps_shown
from journals.movements.outlook import Awaited
from journals.rules.clock import clock
from journals.rules.commands import Move
from journals.rules.lines import Section
from journals.rules.passages import Passage
from journals.rules.plan import Call, may_be, minutes_late
from journals.rules.site import Site
from journals.rules.trains import digits, is_odd

WITH_STEPS = 3  # so that a step stays under the finger when another train gets ahead
IN_THE_ROW = 5
MOST_LATER = 20  # of those to come, and as many of the silent
HELD = timedelta(minutes=10)  # a train that has not left this long after it could is being held
SILENT = timedelta(minutes=30)  # overdue and unheard of for longer, it goes to the end
TOO_EARLY = timedelta(minutes=5)


class Shown(NamedTuple):
    train: str
    planned: datetime | None
    leaves: bool
    late: int
    silent: bool


@dataclass(slots=True)
class Next:
    train: str
    at: datetime  # the earliest that it can be; past, if it is overdue
    call: Call | None = None
    planned: datetime | None = None
    leaves: bool = False  # what is awaited is its departure
    on: tuple[Site, Passage] | None = None
    held: bool = False
    silent: bool = False
    late: int = 0
    step: Step | None = None

    @property
    def shown(self) -> Shown:
        return Shown(self.train, self.planned, self.leaves, self.late, self.silent)

    @property
    def key(self) -> str:
        return f"{digits(self.train)} {self.call.run or self.call.key}" if self.call else self.train


@dataclass(frozen=True, slots=True)
class Coming:
    row: list[Next]
    rest: list[Shown]


def coming(now: Situation) -> Coming | None:
    """With a plan, the trains on their way here are listed too, planned or not."""
    if not now.memory.awaited():
        return None
    on_the_way = list(_on_the_way(now))
    taken = {id(now.awaited(each.train)) for each in on_the_way}
    prepared = [(site, each) for site, each in _passages(now) if not each.departed]
    planned = (each for each in now.memory.awaited() if id(each) not in taken)
    others = (_not_on_its_way(now, each, prepared) for each in planned)
    trains = sorted([*on_the_way, *filter(None, others)], key=lambda each: _turn(now, each))
    for each in trains:
        each.late = minutes_late(max(each.at, now.ctx.at), each.planned) if each.planned else 0
    for each in trains[:WITH_STEPS] if now.may_write and not now.ctx.late else ():
        each.step = None if each.silent else _step(now, each)
    later = ([x for x in trains[IN_THE_ROW:] if x.silent == silent] for silent in (False, True))
    rest = [each.shown for kind in later for each in kind[:MOST_LATER]]
    return Coming(trains[:IN_THE_ROW], rest) if trains else None


def _turn(now: Situation, train: Next) -> tuple[bool, timedelta]:
    ahead = train.at - now.ctx.at
    return train.silent, -ahead if train.silent else 2 * HELD if train.held else ahead


def _passages(now: Situation) -> Iterator[tuple[Site, Passage]]:
    for section in now.sections:
        for line in section.lines:
            site = now.site(section, line.track)
            yield from ((site, each) for each in line.passages if each.holds)


def _on_the_way(now: Situation) -> Iterator[Next]:
    """No train overtakes another on the line, however fast its plan."""
    running = [
        (passage.departed_at, site, passage)
        for site, passage in _passages(now)
        if passage.destination == now.code and passage.departed_at and due_at(site.layout, passage)
    ]
    last: dict[tuple[str, int], datetime] = {}
    for left, site, passage in sorted(running, key=lambda each: each[0]):
        known, line = now.awaited(passage.train), (site.section.code, site.track)
        at = left + _running(known, site.section)
        at = last[line] = max(at, last.get(line, at))
        call = known.call if known else None
        stopped = bool(passage.stopped_at)
        yield Next(
            passage.train, at, call, call.due if call else None, on=(site, passage), held=stopped
        )


def _running(known: Awaited | None, section: Section) -> timedelta:
    return (known and known.running) or timedelta(minutes=section.layout.run_minutes)


def _not_on_its_way(
    now: Situation, known: Awaited, prepared: list[tuple[Site, Passage]]
) -> Next | None:
    call = known.call
    is_first = now.awaited(call.train) is known
    standing = now.standing(call.train) if is_first else None
    leaves = known.here or not call.comes_in
    if leaves and not (_way(now, call, leaving=True) and (standing or not known.here)):
        return None  # it has been ended or renumbered, or the line ends here
    own = (each for each in prepared if is_first and may_be(each[1].train, call.train))
    on = next((each for each in own if (each[1].origin == now.code) == leaves), None)
    planned = call.times[-1] if leaves else call.due
    train = Next(standing.train if standing and leaves else call.train, planned, call, planned)
    train.leaves, train.on = leaves, on
    if leaves:
        train.at = max(planned, standing.since) if standing else planned
        train.held = now.ctx.at - train.at > HELD and not on
    else:
        train.at = max(planned + known.behind, _soonest(now, known))
    unheard = now.ctx.at - max(planned, known.heard_at or planned) > SILENT
    train.silent = unheard and not (on or (leaves and standing))
    return train


def _soonest(now: Situation, known: Awaited) -> datetime:
    """A neighbour in the system has not sent it yet; one on paper may not have said so."""
    section = _way(now, known.call, leaving=False)
    is_seen = section and section.layout.across_from(now.code).is_electronic
    return now.ctx.at + (_running(known, section) if section and is_seen else timedelta())


def _way(now: Situation, call: Call, *, leaving: bool) -> Section | None:
    """As planned, or else by the number's parity."""
    planned, odd = call.to_section if leaving else call.from_section, is_odd(call.train)
    for each in now.sections:
        if each.code == planned and each.layout.has(now.code):
            return each
    fitting = (x for x in now.sections if x.layout.start(odd=odd == leaving).code == now.code)
    return next(fitting, None)


def _step(now: Situation, train: Next) -> Step | None:
    steps = steps_shown(now, *train.on) if train.on else _first_steps(now, train)
    if not steps:
        return None if train.leaves else _still_to_be_sent(now, train)
    step = replace(steps[0], incoming=False)  # the card or the letter does the ringing
    event = step.call.body.get("event") if step.call else None
    if event in (Move.ARRIVAL, Move.PASS):
        step.key = _key(train, event)
    elif event == Move.DEPARTURE and train.leaves and train.at - now.ctx.at > TOO_EARLY:
        step.doubt = True
        step.confirm = (
            f"По расписанию поезд № {train.train} отправляется в {clock(train.at)}. "
            "Он действительно отправился?"
        )
    return step


def _key(train: Next, event: Move) -> str:
    """The same before and after the neighbour sends the train, so that the focus stays."""
    return f"next {digits(train.train)} {event}"


def _first_steps(now: Situation, train: Next) -> list[Step]:
    if not (train.call and (section := _way(now, train.call, leaving=train.leaves))):
        return []
    origin = now.station.place if train.leaves else section.layout.across_from(now.code)
    site = starting.usual_tracks(now, section, origin.code, train.train)[0]
    if train.leaves:
        return starting.sending(now, site, train.train, most=1)
    return starting.receiving(now, site, train.train, origin)


def _still_to_be_sent(now: Situation, train: Next) -> Step:
    passes = train.call and not train.call.stops and _way(now, train.call, leaving=True)
    return Step(
        key=_key(train, Move.PASS if passes else Move.ARRIVAL),
        label="Проследовал" if passes else "Прибыл",
        call=None,
        waiting="Сосед ещё не отправил.",
        train=train.train,
    )
