"""Recording movements."""

from collections.abc import Sequence
from typing import Any

from journals.api.bodies.movements import MovementBodies
from journals.desk.asking import ask
from journals.desk.forms import Field, Step
from journals.desk.situation import Situation
from journals.desk.steps import fields, marks
from journals.desk.steps.judging import call, judged
from journals.desk.steps.telephoning import key
from journals.rules.block import BLOCK_WORKINGS
from journals.rules.commands import LEAVING, Move
from journals.rules.layout import PlaceKind, Working
from journals.rules.passages import Kind, Passage, Run
from journals.rules.site import Site
from journals.rules.texts import spoken

_INCOMPLETE = ask(MovementBodies, "complete", "не в полном составе", "false")
_IN_PART = ask(MovementBodies, "complete", "выведена только часть", "false")
_WITH_BANKER = ask(MovementBodies, "with_banker", "толкач не отцепился")
_TO_SIDING = ask(MovementBodies, "to_siding", "убран с главного пути")


def _movement(
    now: Situation,
    site: Site,
    event: Move,
    train: str,
    label: str,
    shown: Sequence[Field],
    more: Sequence[Field],
    **body: Any,
) -> Step:
    side = "to_section" if event in LEAVING else "from_section"
    where = {side: site.section.code, "track": site.track}
    return Step(
        key=key(site, train, event, str(body.get("to_section", body.get("reported_from", "")))),
        label=label,
        call=call(now, "movements", event=event, train=train, **where, **body),
        fields=shown,
        more=[fields.TIME, *more],
        is_fact=True,
        train=train,
    )


def _staff(site: Site, name: str = "staff_number", label: str = "жезл №") -> list[Field]:
    by_staff = site.working is Working.ELECTRIC_STAFF
    return [ask(MovementBodies, name, label, required=True, size=3)] if by_staff else []


def _staff_brought(site: Site, passage: Passage | None, label: str) -> list[Field]:
    """A train that left with a staff brings it in, even if the working has failed since."""
    if passage and passage.staff_number:
        return [ask(MovementBodies, "staff_number", label, required=True, size=3)]
    return [] if passage else _staff(site)


def _notification(event: Move, train: str, passage: Passage | None, *sites: Site) -> str:
    """Under a block, a neighbour outside the system is told by word of mouth (G/48)."""
    unseen = any(
        site.working in BLOCK_WORKINGS and not all(p.is_electronic for p in site.layout.places)
        for site in sites
    )
    run = passage.run if passage else Run()
    banked = run.banker_through or (event is Move.DEPARTURE and run.banker_km is not None)
    return spoken.movement(event, train, with_banker=banked) if unseen else ""


def _leaves_from(now: Situation, site: Site, train: str, passage: Passage | None) -> str:
    written = [permit.station_track for permit in passage.permits] if passage else []
    odd = site.station == site.layout.odd_from.code
    return next(iter(written), "") or now.station_track(train, site.section.code, odd=odd)


def departure(now: Situation, site: Site, train: str, passage: Passage | None = None) -> Step:
    """Under telephone working the telephonogram goes with it, as one action."""
    shown = [*fields.station_track(now, _leaves_from(now, site, train, passage)), *_staff(site)]
    more: list[Field] = []
    if site.working in BLOCK_WORKINGS and not (passage and passage.permits):
        more = [*marks.leaving(now, site, train), *fields.RUN]
    if site.working is Working.ELECTRIC_STAFF:
        more.append(ask(MovementBodies, "staff_from_train", "По жезлу от поезда №"))
        second, its_details = fields.follower(MovementBodies, site, now.code, train)
        shown, more = shown + second, more + its_details
    more += fields.particulars(now, train)
    step = _movement(now, site, Move.DEPARTURE, train, "Отправился", shown, more)
    step.words = _notification(Move.DEPARTURE, train, passage, site)
    if site.working is Working.ELECTRIC_STAFF:
        asked, given = spoken.staff_request(train), spoken.staff_consent(train)
        step.waiting = f"Жезл вынимают после запроса «{asked}» и ответа «{given}»."
    if site.working is Working.TELEPHONE:
        about = {"section": site.section.code, "track": site.track, "train": train}
        step.then = call(now, "telephonograms", kind=Kind.DEPARTED, **about)
    return judged(now, step)


def _arriving(
    now: Situation, site: Site, train: str, passage: Passage | None, *, passes: bool = False
) -> list[Field]:
    """What went out to shunt, or to fetch the rest of a train, comes back to that train."""
    if passage and (own := now.standing(train if passage.shunting else passage.helps)):
        return fields.station_track(now, own.station_track)
    odd = passage.odd if passage else site.station == site.layout.odd_to.code
    main, wagons = site.track if passes else 0, passage.wagons if passage else None
    track = now.receiving_track(train, site.section.code, odd=odd, main=main, wagons=wagons)
    return fields.station_track(now, track)


def _with_banker(passage: Passage | None) -> list[Field]:
    return [_WITH_BANKER] if passage and passage.banker_is_out else []


def _arrival_details(site: Site, passage: Passage | None) -> list[Field]:
    details = [_IN_PART if passage and passage.helps else _INCOMPLETE, *_with_banker(passage)]
    if site.working is Working.SEMI_AUTOMATIC_BLOCK:
        details.append(ask(MovementBodies, "arrival_counter", "Искусственное прибытие, счётчик"))
    if passage and passage.works_to:
        details.append(ask(MovementBodies, "clears", "Вывел с перегона поезд №"))
    return details


def _with_staff(passage: Passage | None) -> dict[str, str]:
    """The number is typed from the staff in hand, so it is not prefilled; nor judged yet."""
    return {"staff_number": passage.staff_number} if passage and passage.staff_number else {}


def arrival(
    now: Situation, site: Site, train: str, passage: Passage | None, event: Move = Move.ARRIVAL
) -> Step:
    labels = {
        Move.ARRIVAL: "Прибыл",
        Move.RETURN: "Возвратился",
        Move.BANKER_RETURN: "Толкач возвратился",
    }
    shown, more = _arriving(now, site, train, passage), marks.entering(now, site, train)
    if event is not Move.BANKER_RETURN:
        shown += _staff_brought(site, passage, "жезл №")
        more += _arrival_details(site, passage) + fields.particulars(now, train)
    if now.station.place.kind is PlaceKind.BLOCK_POST:
        more.append(_TO_SIDING)
    if passage and passage.helps and event is not Move.BANKER_RETURN:
        more = [each for each in more if each.name != "clears"]
        shown.append(ask(MovementBodies, "clears", "вывел поезд №", passage.helps))
    step = _movement(now, site, event, train, labels[event], shown, more)
    step.words = _notification(event, train, passage, site)
    return judged(now, step, **_with_staff(passage))


def passing(now: Situation, behind: Site, ahead: Site, passage: Passage) -> Step:
    train, next_station = passage.train, ahead.layout.across_from(now.code)
    onward = next((p for p in ahead.line.holders if p.train == train and not p.departed), None)
    track = _leaves_from(now, ahead, train, onward) if onward else ""
    written = fields.station_track(now, track) if track else []
    shown = [
        *(written or _arriving(now, behind, train, passage, passes=True)),
        *_staff_brought(behind, passage, "сдал жезл №"),
        *_staff(ahead, "to_staff_number", "взял жезл №"),
    ]
    more = [
        *marks.entering(now, behind, train, "arrival_mark"),
        *marks.leaving(now, ahead, train),
        _INCOMPLETE,
        *_with_banker(passage),
        *fields.particulars(now, train),
    ]
    where = {"to_section": ahead.section.code, "to_track": ahead.track}
    label = f"Проследовал → {next_station.name}"
    step = _movement(now, behind, Move.PASS, train, label, shown, more, **where)
    step.words = _notification(Move.PASS, train, passage, behind, ahead)
    return judged(now, step, **_with_staff(passage))


def reported(now: Situation, site: Site, event: Move, train: str, neighbour: str) -> Step:
    """What a neighbour outside the system says by telephone under a block working."""
    name = site.layout.place(neighbour).name
    label = {
        Move.DEPARTURE: f"{name}: отправился",
        Move.ARRIVAL: f"{name}: прибыл",
        Move.RETURN: f"{name}: возвратился",
        Move.BANKER_RETURN: f"{name}: толкач возвратился",
    }[event]
    more = [ask(MovementBodies, "staff_number", "Жезл №", size=3)] if _staff(site) else []
    shown: list[Field] = []
    if event is Move.DEPARTURE and _staff(site):
        shown, its_details = fields.follower(MovementBodies, site, neighbour, train)
        more += its_details
    if event is not Move.DEPARTURE:
        more += [_INCOMPLETE, ask(MovementBodies, "clears", "Вывел с перегона поезд №")]
        more += [_WITH_BANKER] if any(p.banker_is_out for p in site.line.holders) else []
        more += [_TO_SIDING] if site.layout.place(neighbour).kind is PlaceKind.BLOCK_POST else []
    elif site.line.closed:
        shown = [ask(MovementBodies, f"works_to.{f.name}", f.label) for f in fields.SPOT]
        more.append(ask(MovementBodies, "helps", "На помощь поезду №"))
    else:
        more += fields.RUN
    step = _movement(now, site, event, train, label, shown, more, reported_from=neighbour)
    return step if shown else judged(now, step)


def shunting(now: Situation, site: Site, train: str, passage: Passage | None = None) -> Step:
    neighbour = site.layout.across_from(now.code)
    shown = fields.station_track(now, _leaves_from(now, site, train, passage))
    if not (neighbour.is_electronic or passage):
        shown.append(
            fields.surname(now, MovementBodies, "agreed_with", "согласие дал", neighbour.code)
        )
    step = _movement(now, site, Move.SHUNTING, train, "Манёвры за границу станции", shown, [])
    if passage is None:
        step.confirm = f"{site.name} будет занят до возвращения маневрового состава. Записать?"
    return judged(now, step)


def ask_for_help(now: Situation, site: Site, train: str, *, banker: bool = False) -> Step:
    where = {"section": site.section.code, "track": site.track}
    who = "толкач поезда" if banker else "поезд"
    return Step(
        key=key(site, train, "help", who),
        label="Толкач остановился на перегоне" if banker else "Остановился на перегоне",
        call=call(now, "help-requests", train=train, banker=banker or None, **where),
        fields=fields.SPOT,
        confirm=f"Записать, что {who} № {train} стоит на перегоне и требует помощи?",
        is_fact=True,
        train=train,
    )
