"""Where the trains physically are and which papers their drivers hold.

Trains move by the steps that people take; papers are read off what was printed or said.
Nothing here looks at a passage, or at any other of the rules' own notions of holding a line.
"""

import re
from dataclasses import dataclass, replace

from journals.rules import events as e
from journals.rules.commands import Recorded
from tests.safety.plan import Trip

CONSENT, ORDER = "consent", "order"


@dataclass(frozen=True)
class Body:
    """Something on the line: a train, its returning banker, or the wagons it left behind."""

    trip: Trip
    part: str = "train"
    stalled: bool = False
    at_post: bool = False  # it stands at the block post's signal, still in the section behind
    paired: bool = False
    notice: str = ""
    unseen: bool = False  # a paper neighbour sent it in total failure and could not tell us


@dataclass(frozen=True)
class Paper:
    """A blank, a consent or a line-clear order."""

    trip: Trip
    form: str
    id: str = ""
    for_banker: bool = False
    paired: bool = False
    notice: str = ""


@dataclass(frozen=True)
class Mistake:
    """An entry that is believed until it is taken back; then these are where they were."""

    trip: Trip
    movement: Recorded
    brought_in: Recorded | None
    bodies: tuple[Body, ...]
    papers: tuple[Paper, ...]

    @property
    def trains(self):
        return {self.trip.train, *(body.trip.train for body in self.bodies)}

    @property
    def is_a_departure(self):
        return self.movement.event in ("departure", "shunting")


@dataclass(frozen=True)
class Picture:
    bodies: tuple[Body, ...] = ()  # in the order they left
    papers: tuple[Paper, ...] = ()
    just_left: frozenset = frozenset()  # (station, track, train), until time has passed
    mistake: Mistake | None = None
    troubles: int = 0
    # Total failure with a paper neighbour, who goes by the notices that reach it.
    their_turn: bool = False
    courier: str = ""  # our «В» on its way
    unread: str = ""  # their train is in, and its notice is not yet entered

    def body(self, trip, part="train"):
        return next((b for b in self.bodies if b.trip is trip and b.part == part), None)

    def is_out(self, train):
        return any(b.trip.train == train and b.part == "train" for b in self.bodies)

    def papers_of(self, trip):
        return tuple(paper for paper in self.papers if paper.trip is trip)

    def _beside(self, body, towing):
        line = (body.trip.section, body.trip.track)
        return [
            each
            for each in self.bodies
            if (each.trip.section, each.trip.track) == line and each is not towing
        ]

    def can_go_on(self, body, towing=None):
        """Nothing overtakes on a line, and nothing gets past an opposing train."""
        line = self._beside(body, towing)
        opposed = any(each.trip.odd != body.trip.odd for each in line)
        return line[0] is body and not opposed

    def can_go_back(self, body, towing=None):
        return [b for b in self._beside(body, towing) if b.trip.odd == body.trip.odd][-1] is body

    def without(self, *gone):
        return replace(self, bodies=tuple(b for b in self.bodies if not any(b is g for g in gone)))

    def changed(self, body, **change):
        bodies = tuple(replace(b, **change) if b is body else b for b in self.bodies)
        return replace(self, bodies=bodies)

    def discard(self, unwanted):
        return replace(self, papers=tuple(p for p in self.papers if not unwanted(p)))

    def left(self, trip, **how):
        """The driver takes the papers along, and a train at a block post's signal moves on."""
        held = self.papers_of(trip)
        how = {
            "paired": any(paper.paired for paper in held),
            "notice": next((paper.notice for paper in held if paper.notice), ""),
        } | how
        new = [Body(trip, **how)] + [Body(trip, "banker")] * (trip.run.banker_km is not None)
        stay = [b for b in self.bodies if not (b.at_post and b.trip.train == trip.train)]
        recent = self.just_left if trip.shunting else self.just_left | {_leaving(trip)}
        picture = self.discard(lambda paper: paper.trip is trip)
        return replace(picture, bodies=(*stay, *new), just_left=recent)

    def taken_back(self):
        mistake, trip = self.mistake, self.mistake.trip
        others = tuple(b for b in self.bodies if b.trip.train != trip.train)
        if mistake.movement.event == "return":
            bodies = (*others, *mistake.bodies)
        else:
            bodies = (*mistake.bodies, *others)
        if mistake.movement.event == "banker_return":
            bodies = (*self.bodies, *(b for b in mistake.bodies if b.part == "banker"))
        recent = self.just_left - {_leaving(trip)} if mistake.is_a_departure else self.just_left
        papers = self.papers + mistake.papers
        return replace(self, bodies=bodies, papers=papers, just_left=recent, mistake=None)

    def has_just_left(self, station, track):
        return any(each[:2] == (station, track) for each in self.just_left)


def _leaving(trip):
    return trip.origin, trip.track, trip.train


def _trip(scenario, train, section, track, *, on_du64=False):
    return next(
        trip
        for trip in scenario.trips
        if (trip.train, trip.section, trip.track) == (train, section, track)
        and bool(trip.stop) == on_du64
    )


def _blank(scenario, event):
    permit, facts = event.permit, event.permit.facts
    trip = _trip(scenario, facts.train, event.section, permit.track, on_du64=facts.form == "DU-64")
    return Paper(
        trip,
        str(facts.form),
        permit.id,
        for_banker=facts.for_banker,
        paired=any("Вслед" in mark for mark in facts.marks),
        notice=permit.notice_text.partition("«")[2][:1],
    )


def _trips_named(scenario, said):
    trains = re.findall(r"№ (\d+)", said.text)
    return [_trip(scenario, train, said.section, said.track) for train in trains]


def _counts(event, kind):
    said = event.telephonogram if isinstance(event, e.TelephonogramSent) else None
    return said and said.kind == kind and not (said.late or said.irregular)


def papers_given(scenario, event):
    """History and what was merely heard give nobody anything."""
    if isinstance(event, e.PermitIssued):
        gives = event.permit.facts.form != "DU-55" and not event.permit.late
        return [_blank(scenario, event)] if gives else []
    if _counts(event, "consent"):
        trips = _trips_named(scenario, event.telephonogram)
        return [Paper(trip, CONSENT, paired=len(trips) > 1) for trip in trips]
    if isinstance(event, e.OrderIssued) and event.order.kind == "line_clear":
        order = event.order
        return [Paper(_trip(scenario, order.train, order.section, *order.tracks), ORDER, order.id)]
    return []


def papers_withdrawn(scenario, picture, event):
    if isinstance(event, e.PermitAnnulled | e.OrderCancelled):
        picture = replace(picture, courier="") if picture.courier == event.id else picture
        return picture.discard(lambda paper: paper.id == event.id)
    if _counts(event, "cancelled"):
        trips = _trips_named(scenario, event.telephonogram)
        return picture.discard(lambda paper: paper.form == CONSENT and paper.trip in trips)
    return picture
