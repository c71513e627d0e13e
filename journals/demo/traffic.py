"""Which trains the simulated stations send, and when."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from zlib import crc32

from journals.demo import timetable
from journals.demo.line import HOME, ONWARD
from journals.rules import commands as c
from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.layout import Working
from journals.rules.lines import Section
from journals.rules.passages import Kind
from journals.rules.station_tracks import TrackStatus, states
from journals.rules.track_table import same_track
from journals.rules.trains import digits, is_odd
from journals.rules.world import Station, World

# Ways of doing one thing, best first. The first that the rules allow is taken.
Choice = tuple[c.Command, ...]
NUMBERS_IN_SERIES = 48
LAST_PASSENGER_NUMBER, SUBURBAN_NUMBERS = 998, range(6001, 7629)


@dataclass(frozen=True, slots=True)
class Service:
    """Trains that start at a station, once their line has seen none that way for `headway`."""

    station: str
    section: str
    headway: timedelta
    series: tuple[int, ...]  # the hundreds that their numbers come from


@dataclass(frozen=True, slots=True, kw_only=True)
class Pace:
    services: tuple[Service, ...]
    number_lasts: timedelta  # before the next of its series comes up
    longest_stop: timedelta  # a train that has stood for longer ends its run there
    running: timedelta | None = None  # None: each section's own running time
    slow_running: Mapping[str, timedelta] = field(default_factory=dict)
    home_headway: timedelta = timedelta()
    by_timetable: bool = False  # its trains run too
    left_alone: frozenset[str] = frozenset()  # sections that take no new train


def _varied(text: str, count: int) -> int:
    """Variety that is the same on every run."""
    return crc32(text.encode()) % count


def station_track(section: Section, train: str) -> str:
    main_track = 1 if is_odd(train) else 2
    return str(main_track if section.layout.tracks > 1 else main_track + 2)


def particulars(train: str) -> c.Particulars:
    number = int(train) if train.isdecimal() else 0
    if number <= LAST_PASSENGER_NUMBER or number in SUBURBAN_NUMBERS:
        return c.Particulars()
    wagons = 38 + _varied(train, 30)
    return c.Particulars(wagons=wagons, mass=wagons * (45 + _varied(train, 37)))


@dataclass(frozen=True, slots=True)
class Departure:
    station: str
    section: Section
    track: int
    train: str
    stands_on: str = ""

    def movement(self) -> c.RecordMovement:
        by_staff = self.section.working(self.track) is Working.ELECTRIC_STAFF
        return c.RecordMovement(
            station=self.station,
            event=c.Move.DEPARTURE,
            train=self.train,
            to_section=self.section.code,
            track=self.track,
            station_track=self.stands_on or station_track(self.section, self.train),
            staff_number=str(1 + _varied(self.train, 24)) if by_staff else "",
            particulars=particulars(self.train),
        )

    def permit(self, form: Form) -> c.IssuePermit:
        return c.IssuePermit(
            station=self.station,
            form=form,
            section=self.section.code,
            track=self.track,
            train=self.train,
            station_track=self.stands_on or station_track(self.section, self.train),
        )

    def first_steps(self) -> Choice:
        """Every way of starting a train; the line's working admits one of them."""
        request = c.WriteTelephonogram(
            station=self.station,
            section=self.section.code,
            track=self.track,
            kind=Kind.REQUEST,
            train=self.train,
        )
        in_failure = self.permit(Form.DU_56)
        with_notice = replace(in_failure, then=NoticeKind.EXPECT_TRAIN)
        return (self.movement(), request, self.permit(Form.DU_50), in_failure, with_notice)


def usable_tracks(section: Section, station: str) -> list[int]:
    odd = section.layout.odd_from.code == station
    open_lines = (line for line in section.lines if not line.closed)
    return [line.track for line in open_lines if not section.is_wrong(line.track, odd=odd)]


def _idle_for(section: Section, station: str, now: datetime) -> timedelta:
    last = [trace.at for line in section.lines if (trace := line.last_departure.get(station))]
    return now - max(last) if last else timedelta.max


def may_send(section: Section, station: str, now: datetime, pace: Pace) -> bool:
    """One train at a time from each end, so nothing piles up before a desk that does not answer."""
    passages = (each for line in section.lines for each in line.passages if not each.works_to)
    under_way = any(each.origin == station for each in passages)
    too_soon = section.layout.has(HOME) and _idle_for(section, station, now) < pace.home_headway
    return not (under_way or too_soon or section.code in pace.left_alone)


def departure(station: Station, section: Section, track: int, train: str) -> Departure:
    """From where the train stands; one that starts here, from a free track."""
    standing = station.standing_as(train)
    names = [standing.station_track] if standing else free_tracks(station, section, train)
    return Departure(station.code, section, track, train, next(iter(names), ""))


def free_tracks(station: Station, section: Section, train: str) -> list[str]:
    """The train's usual one first."""
    usual = station_track(section, train)
    if not station.setup.track_table:
        return [usual]
    free = (each.name for each in states(station) if each.state is TrackStatus.FREE)
    return sorted(free, key=lambda name: not same_track(station.setup.tracks, name, usual))


def _start(section: Section, station: Station, train: str) -> Choice:
    departures = (
        departure(station, section, n, train) for n in usable_tracks(section, station.code)
    )
    return tuple(step for each in departures for step in each.first_steps())


def _number(service: Service, section: Section, now: datetime, pace: Pace) -> str:
    turn = int(now.timestamp() // pace.number_lasts.total_seconds())
    series = service.series[_varied(f"{service.station}{turn}", len(service.series))]
    odd = section.layout.odd_from.code == service.station
    return str(series + 2 * (turn % NUMBERS_IN_SERIES) + (1 if odd else 2))


def _is_being_sent(world: World, station: Station, train: str) -> bool:
    lines = (line for section in world.sections(station.setup.sections) for line in section.lines)
    ours = (each for line in lines for each in line.passages if each.origin == station.code)
    return any(each.is_named(train) and not each.departed for each in ours)


def new_trains(world: World, station: Station, now: datetime, pace: Pace) -> Iterator[Choice]:
    """First those that stand here on their way through, then those that start here."""
    for standing in station.standing:
        code = ONWARD.get((station.code, standing.from_section))
        ahead = world.find_section(code) if code else None
        is_planned = ahead and digits(standing.train) in timetable.NUMBERS
        if now - standing.since > (timetable.WAITS if is_planned else pace.longest_stop):
            if not _is_being_sent(world, station, standing.train):
                yield (
                    c.EndTrain(
                        station=station.code,
                        train=standing.train,
                        from_track=standing.station_track,
                    ),
                )
        elif ahead and may_send(ahead, station.code, now, pace):
            yield _start(ahead, station, standing.train)
    for service in (each for each in pace.services if each.station == station.code):
        section = world.find_section(service.section)
        if section is None or not may_send(section, station.code, now, pace):
            continue
        idle = _idle_for(section, station.code, now)
        planned = timetable.due(station.code, now) if pace.by_timetable else None
        if planned and idle > planned.since:
            yield _start(section, station, planned.train)
        elif idle >= service.headway:
            yield _start(section, station, _number(service, section, now, pace))
