"""What asks for the dispatcher: calls to stations with no officer, late trains, odd entries."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from journals.desk.forms import Call, Step
from journals.desk.overdue import due_at, is_overdue
from journals.inspection import search
from journals.inspection.facts import Fact
from journals.inspection.scope import Scope
from journals.movements.models import Movement
from journals.rules.clock import clock
from journals.rules.commands import LEAVING
from journals.rules.kinds import MOVE_NAMES, Move
from journals.rules.layout import Journal, Place
from journals.rules.lines import Obstruction, Section
from journals.rules.order_kinds import Works
from journals.rules.passages import Kind
from journals.rules.sentences import joined

SHIFT = timedelta(hours=12)
MOST_IRREGULAR = 20


@dataclass(frozen=True, slots=True)
class Waiting:
    key: str
    place: Place
    task: str
    text: str
    since: datetime


@dataclass(frozen=True, slots=True)
class Overdue:
    train: str
    line: str
    departed_at: datetime | None
    minutes: int


@dataclass(frozen=True, slots=True)
class Possession:
    line: str
    number: int
    works: Works
    trains_out: tuple[str, ...]
    overruns: bool
    minutes_over: int


@dataclass(frozen=True, slots=True)
class TakeBack:
    movement: Movement
    station: str
    step: Step | None
    dispute: str = ""
    other_desk: str = ""


@dataclass(frozen=True, slots=True)
class Alarm:
    key: str
    line: str
    obstruction: Obstruction


def obstructions(sections: list[Section]) -> list[Alarm]:
    return [
        Alarm(f"{section.code} {line.track} {each.by}", section.layout.line_name(line.track), each)
        for section in sections
        for line in section.lines
        for each in line.obstructions
    ]


def waiting_calls(sections: list[Section], scope: Scope) -> list[Waiting]:
    """For the stations that the dispatcher speaks for."""
    found = (each for section in sections for each in _waiting_on(section))
    ours = {
        each.key: each
        for each in found
        if each.place.keeper is Journal.UNSTAFFED and each.place.code in scope.stations
    }
    return sorted(ours.values(), key=lambda each: each.since)


def _waiting_on(section: Section) -> Iterator[Waiting]:
    places = {place.code: place for place in section.layout.places}
    for each in section.telephonograms:
        call = each.telephonogram
        code = call.sender if each.read_back else call.receiver
        task = "ждут слова «Верно»" if each.read_back else "ждёт телефонограмма"
        if code in places:
            yield Waiting(call.id, places[code], task, joined(call.address, call.text), call.at)
    for passage in (each for line in section.lines for each in line.passages if not each.holds):
        for asked in passage.calls:
            unanswered = asked.kind is Kind.REQUEST and asked.confirmed and not asked.late
            if unanswered and asked.receiver in places and not passage.departed:
                text = f"Поезд № {passage.train}, перегон {section.layout.name}"
                place = places[asked.receiver]
                yield Waiting(passage.id, place, "ждут согласия", text, passage.opened_at)


def overdue_trains(sections: list[Section], now: datetime) -> list[Overdue]:
    late = {
        passage.id: Overdue(
            passage.train,
            section.layout.line_name(line.track),
            passage.departed_at,
            (now - due) // timedelta(minutes=1),
        )
        for section in sections
        for line in section.lines
        for passage in line.holders
        if is_overdue(section.layout, passage, now) and (due := due_at(section.layout, passage))
    }
    return sorted(late.values(), key=lambda each: -each.minutes)


def possessions(sections: list[Section], now: datetime) -> list[Possession]:
    """Those that overrun come first."""
    found = [
        Possession(
            section.layout.line_name(line.track),
            order.number,
            works,
            section.summary(line.track).trains,
            works.ends_at is not None and works.ends_at < now,
            (now - (works.ends_at or now)) // timedelta(minutes=1),
        )
        for section in sections
        for line in section.lines
        if (order := line.possession) and (works := order.works)
    ]
    return sorted(found, key=lambda each: (not each.overruns, -each.minutes_over))


def take_backs(
    sections: list[Section], scope: Scope, now: datetime | None = None
) -> list[TakeBack]:
    """Those that await a word, and given `now`, the last shift's that an arrival overtook."""
    lines = (line for section in sections for line in section.lines)
    asked = {passage.id for line in lines for passage in line.passages if passage.take_back_asked}
    open_to_doubt = scope.movements().filter(event__in=LEAVING, taken_back_at=None)
    departures = list(open_to_doubt.filter(passage__in=asked))
    if now:
        lately = open_to_doubt.filter(at__gte=now - SHIFT).exclude(take_back_reason="")
        departures += lately.exclude(passage__in=asked)
    ends = Movement.objects.filter(passage__in={each.passage for each in departures} - {""})
    came = {e.passage: e for e in ends.filter(taken_back_at=None).exclude(event__in=LEAVING)}
    return [
        _overtaken(each, came[each.passage], scope)
        if each.passage in came
        else _take_back(each, scope)
        for each in sorted(departures, key=lambda each: each.at)
        if each.passage in came or each.passage in asked
    ]


def _overtaken(movement: Movement, arrival: Movement, scope: Scope) -> TakeBack:
    """The two ends disagree. Only the one that wrote the arrival can say that it was an error."""
    where = scope.places.get(arrival.place, "соседней станции")
    desk = arrival.station if arrival.station in scope.stations else ""
    dispute = (
        f"Но в {clock(arrival.at)} записано: {MOVE_NAMES[Move(arrival.event)].lower()}, {where}. "
        "Если поезда не было, пусть сначала отменят эту запись; если был, отправление остаётся."
    )
    return TakeBack(movement, scope.places[movement.place], None, dispute, desk)


def _take_back(movement: Movement, scope: Scope) -> TakeBack:
    layout = scope.sections[movement.section]
    ends = (movement.station, *(place.code for place in layout.places))
    through = next(code for code in ends if code in scope.stations)
    step = Step(
        key=f"take-back {movement.id}",
        label="Подтвердить: поезд не отправлялся",
        call=Call(f"/stations/{through}/movements/{movement.id}/confirm-take-back"),
        confirm=f"Поезд № {movement.train} на перегон {layout.name} не выходил? "
        "Запись об отправлении будет зачёркнута, и поезд перестанет занимать путь.",
    )
    return TakeBack(movement, scope.places[movement.place], step)


def irregular_entries(scope: Scope, now: datetime) -> list[Fact]:
    """The last shift's, newest first."""
    found = search.irregular(scope, (now - SHIFT, now + timedelta(minutes=2))).results
    return [fact for fact in reversed(found) if fact.irregular or fact.struck][:MOST_IRREGULAR]
