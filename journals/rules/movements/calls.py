"""What is noted of a train's call at a station, besides its movements."""

from dataclasses import fields, replace

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.exchange import ended
from journals.rules.passages import Passage
from journals.rules.plan import Call, key_of, replaced_by, withdrawn_by
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.site import Site, locate, section_at
from journals.rules.trains import same_train
from journals.rules.world import World

_ANNOUNCED = [each.name for each in fields(Call) if each.name not in ("key", "starts", "ends")]
_STAFF_IS_SPLIT = (
    " Он не отправлен вслед, и жезл остался развинченным: нужен переход на телефонную связь."
)


@rule
def renumber(world: World, command: c.RenumberTrain, ctx: c.Context) -> list[e.Event]:
    station = world.station(command.station)
    here = [each for each in station.standing if same_train(each.train, command.train)]
    if not here:
        detail = f"Поезд № {command.train} на станции не значится. Запишите его прибытие."
        raise Refusal(Code.NOT_ARRIVED, "G/48", detail)
    if here[-1].train == command.new_train:
        raise Invalid("new_train", "Новый номер совпадает с прежним.")
    for section in world.sections(station.setup.sections):
        for passage in (each for line in section.lines for each in line.holders):
            ours = passage.origin == station.code and not passage.departed
            if ours and same_train(passage.train, command.train):
                detail = f"Отправление под № {passage.train} уже согласовано. Сначала отмените его."
                raise Refusal(Code.PERMIT_OUTSTANDING, OURS, detail, [passage.train])
    held = [
        e.PassageRenumbered(
            station=station.code,
            section=section.code,
            track=line.track,
            passage=passage.id,
            new_train=command.new_train,
        )
        for section in world.sections(station.setup.sections)
        for line in section.lines
        for passage in line.passages
        if passage.held_at_post and passage.destination == station.code
        if passage.is_named(command.train)
    ]
    return [
        e.TrainRenumbered(
            station=station.code,
            id=ctx.new_id("R"),
            visit=here[-1].visit,
            train=here[-1].train,
            new_train=command.new_train,
        ),
        *held,
    ]


@rule
def note_delay(world: World, command: c.NoteDelay, ctx: c.Context) -> list[e.Event]:
    """3/7 and 4/13."""
    section = section_at(world, command.station, command.section)
    layout = section.layout
    text = f"Поезд № {command.train} задержан (перегон {layout.name})."
    events: list[e.Event] = []

    def waits_to_follow(passage: Passage) -> bool:
        theirs = not layout.place(passage.origin).is_electronic
        ours = passage.origin == command.station
        return bool(passage.staff_part) and not passage.departed and (ours or theirs)

    if not ctx.late and (found := locate(section, ctx, command.train, None, waits_to_follow)):
        track, second = found
        events = [ended(Site(world, section, track, command.station, ctx), second, e.Ending.LAPSED)]
        text += "" if second.run.comes_back else _STAFF_IS_SPLIT
    text += f" {ctx.actor.signature}"
    return events + [
        e.JournalNoted(station=place.code, kind=e.NoteKind.REMARK, text=text)
        for place in (layout.odd_from, layout.odd_to)
        if place.is_electronic or place.code == command.station
    ]


@rule
def explain_delay(world: World, command: c.ExplainDelay, ctx: c.Context) -> list[e.Event]:
    """19/4."""
    movement = command.movement
    if command.station not in (movement.station, movement.place):
        raise Invalid("reason", "Это запись другой станции. Укажите причину в своём журнале.")
    if movement.taken_back:
        raise Refusal(Code.WRONG_STATUS, OURS, "Эта запись отменена: опоздания по ней нет.")
    return [
        e.DelayExplained(
            station=command.station,
            visit=movement.visit,
            train=movement.train,
            reason=command.reason,
        )
    ]


@rule
def expect_train(world: World, command: c.ExpectTrain, ctx: c.Context) -> list[e.Event]:
    """A call that the plan already has, just so, adds nothing."""
    due = command.arrives_at or command.departs_at
    if due is None and not (command.withdrawn and command.known is not None):
        raise Invalid("arrives_at", "Укажите время прибытия или отправления по расписанию.")
    if command.departs_at and precedes(command.departs_at, command.arrives_at):
        raise Invalid("departs_at", "Отправление не может быть раньше прибытия.")
    sections = world.station(command.station).setup.sections
    for field in ("from_section", "to_section"):
        if getattr(command, field) not in ("", *sections):
            raise Invalid(field, "Такого перегона у этой станции нет.")
    stated = {name: getattr(command, name) for name in _ANNOUNCED}
    if command.known is None:
        return [e.TrainExpected(**stated)]
    new = Call(**stated)
    if command.withdrawn:
        old = withdrawn_by(command.train, command.run, due, ctx.at, command.known)
        if old is None:
            return []
        new = replace(old, withdrawn=True)
    else:
        old = replaced_by(new, command.known)
    new = replace(new, key=new.key or key_of(new.train, new.run, new.due))
    if new == old:
        return []
    stated = {name: getattr(new, name) for name in _ANNOUNCED}
    replaces = old.key if old and old.key != new.key else ""
    return [e.TrainExpected(**stated, key=new.key, replaces=replaces)]
