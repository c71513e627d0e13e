"""Taking and handing over duty (G/59 and 5/16)."""

from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.access import is_on_duty
from journals.rules.clock import clock, precedes, spoken_moment
from journals.rules.faults import open_faults_text
from journals.rules.layout import FAILURE_WORKINGS, Working
from journals.rules.lines import Section
from journals.rules.people import Person, Role, in_a_sentence
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.registry import rule
from journals.rules.sentences import sentence
from journals.rules.world import Station, World

_BOOK_WORKINGS = FAILURE_WORKINGS | {Working.TELEPHONE}


@rule
def take_duty(world: World, command: c.TakeDuty, ctx: c.Context) -> list[e.Event]:
    station, person = world.station(command.station), ctx.actor
    _require_may_take(station, command, ctx)
    handed_over = station.handover is not None and station.handover.to.username == person.username
    relieves = person.role is Role.DUTY_OFFICER
    irregular = command.irregular if relieves and station.officer and not handed_over else ""
    taken = e.ShiftTaken(
        station=station.code, id=ctx.new_id("S"), person=person, at=ctx.at, irregular=irregular
    )
    text = _handover_text(world, station, ctx, irregular) if relieves else _joining_text(ctx)
    return [
        *(end_all_duty(station, ctx) if relieves else []),
        taken,
        e.JournalNoted(
            station=station.code, kind=e.NoteKind.HANDOVER, text=text, irregular=irregular
        ),
        *_book_entries(world, station, person, text),
    ]


def _require_may_take(station: Station, command: c.TakeDuty, ctx: c.Context) -> None:
    name, officer, person = station.place.name, station.officer, ctx.actor
    if not station.place.has_desk:
        detail = f"Журнал станции {name} здесь ведёт не дежурный по станции."
        if station.place.centralised:
            detail += " Нужен приказ о передаче на резервное управление."
        raise Refusal(Code.NOT_ON_DUTY, "9/7", detail)
    if is_on_duty(station, person.username):
        raise Refusal(Code.WRONG_STATUS, "G/59", f"Вы уже на дежурстве по станции {name}.")
    if person.role is Role.OPERATOR and officer is None:
        detail = "Оператор работает при дежурном по станции. Дождитесь, пока он примет дежурство."
        raise Refusal(Code.NOT_ON_DUTY, "5/3", detail)
    expected = station.handover.to.username if station.handover else None
    unannounced = officer and expected != person.username and person.role is Role.DUTY_OFFICER
    if officer and unannounced and not command.irregular:
        raise Refusal(
            Code.SHIFT_NOT_HANDED_OVER,
            "G/59",
            f"{officer.signature} не сдал(а) вам дежурство. Дождитесь сдачи или примите "
            "дежурство без неё, указав причину.",
        )
    require_after_duty_began(station, ctx)
    if station.handover and expected == person.username and precedes(ctx.at, station.handover.at):
        detail = f"Дежурство сдано в {clock(station.handover.at)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "G/59", detail)


def require_after_duty_began(station: Station, ctx: c.Context) -> None:
    if station.since and precedes(ctx.at, station.since):
        detail = f"Нынешнее дежурство принято в {clock(station.since)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "G/59", detail)


def end_all_duty(station: Station, ctx: c.Context) -> list[e.Event]:
    leaving = [person for person in (*station.operators, station.officer) if person]
    return [e.ShiftEnded(station=station.code, person=person, at=ctx.at) for person in leaving]


def signatures(station: Station) -> str:
    on_duty = (station.officer, *station.operators)
    at_post = station.place.is_post
    return ", ".join(in_a_sentence(each.signature_at(post=at_post)) for each in on_duty if each)


def _handover_text(world: World, station: Station, ctx: c.Context, irregular: str) -> str:
    """The counters and inventory come first, and each of the two records has its time (G/59)."""
    parts, handover = list[str](), None if irregular else station.handover
    if handover and handover.counters:
        readings = "; ".join(f"{name} — {value}" for name, value in handover.counters.items())
        parts.append(f"Показания счётчиков: {readings}")
    if handover and handover.inventory:
        parts.append(f"Инвентарь строгого учёта: {handover.inventory}")
    if faults := open_faults_text(world, station.code):
        parts.append(faults)
    when, relief = spoken_moment(ctx.at), ctx.actor.signature_at(post=station.place.is_post)
    parts.append(f"{when}. Дежурство принял {relief}")
    if irregular:
        parts.append(f"Без сдачи дежурства ({signatures(station)}): {irregular}")
    elif station.officer:
        parts.append(f"{when}. Дежурство сдал {signatures(station)}")
    return " ".join(sentence(part) for part in parts)


def _joining_text(ctx: c.Context) -> str:
    return sentence(
        f"{spoken_moment(ctx.at)}. Дежурство принял {in_a_sentence(ctx.actor.signature)}"
    )


def _book_is_in_use(section: Section) -> bool:
    return any(section.working(line.track) in _BOOK_WORKINGS for line in section.lines)


def _book_entries(world: World, station: Station, person: Person, text: str) -> list[e.Event]:
    """The handover goes into our books in use, and the new surname into the neighbours'."""
    who = in_a_sentence(person.signature)
    news = sentence(f"По станции {station.place.name} вступил на дежурство {who}")
    return [
        e.BookNoted(station=place.code, section=section.code, kind=e.NoteKind.HANDOVER, text=text)
        if place.code == station.code
        else e.BookNoted(
            station=place.code, section=section.code, kind=e.NoteKind.NEIGHBOUR_SHIFT, text=news
        )
        for section in world.sections(station.setup.sections)
        if _book_is_in_use(section)
        for place in section.layout.places
        if place.is_electronic
    ]


@rule
def hand_over(world: World, command: c.HandOver, ctx: c.Context) -> list[e.Event]:
    """The outgoing officer stays responsible until the incoming one accepts."""
    if command.to.username == ctx.actor.username:
        raise Invalid("to", "Дежурство сдают другому дежурному.")
    unread = [n for n in world.station(command.station).setup.counters if n not in command.counters]
    if unread:
        raise Invalid("counters", f"Запишите показания счётчиков: {', '.join(unread)}.")
    return [
        e.HandoverOffered(
            station=command.station,
            to=command.to,
            at=ctx.at,
            counters=command.counters,
            inventory=command.inventory,
        )
    ]


@rule
def leave_duty(world: World, command: c.LeaveDuty, ctx: c.Context) -> list[e.Event]:
    if ctx.actor.role is not Role.OPERATOR:
        detail = "Дежурный по станции не оставляет дежурство, а сдаёт его сменщику."
        raise Refusal(Code.SHIFT_NOT_HANDED_OVER, "G/59", detail)
    text = sentence(f"{spoken_moment(ctx.at)}. Дежурство сдал {in_a_sentence(ctx.actor.signature)}")
    station, kind = world.station(command.station), e.NoteKind.HANDOVER
    return [
        e.ShiftEnded(station=station.code, person=ctx.actor, at=ctx.at),
        e.JournalNoted(station=station.code, kind=kind, text=text),
        *(
            e.BookNoted(station=station.code, section=section.code, kind=kind, text=text)
            for section in world.sections(station.setup.sections)
            if _book_is_in_use(section)
        ),
    ]


@rule
def record_neighbour_shift(
    world: World, command: c.RecordNeighbourShift, ctx: c.Context
) -> list[e.Event]:
    sections = world.sections(world.station(command.station).setup.sections)
    views = [world.section(section.code) for section in sections]
    shared = [each for each in (*sections, *views) if each.layout.has(command.neighbour)]
    if not shared or command.neighbour == command.station:
        raise Invalid("station", "Эта станция не соседняя.")
    place = shared[0].layout.place(command.neighbour)
    if place.is_electronic:
        raise Invalid("station", "Эта станция работает в системе: её фамилии вносятся сами.")
    operator = f", оператор {command.operator}" if command.operator else ""
    text = sentence(f"По станции {place.name} дежурит {command.duty_officer}{operator}")
    recorded = e.NeighbourShiftRecorded(
        station=command.station,
        neighbour=command.neighbour,
        duty_officer=command.duty_officer,
        operator=command.operator,
        late=ctx.late,
    )
    kind = e.NoteKind.NEIGHBOUR_SHIFT
    notes = [
        e.BookNoted(station=command.station, section=code, kind=kind, text=text)
        for code in dict.fromkeys(section.code for section in shared)
    ]
    return [recorded, *notes]


@rule
def write_note(world: World, command: c.WriteNote, ctx: c.Context) -> list[e.Event]:
    kind = e.NoteKind.AUDIT if ctx.actor.role is Role.INSPECTOR else e.NoteKind.REMARK
    text = f"{sentence(command.text)} {ctx.actor.signature}"
    return [e.JournalNoted(station=command.station, kind=kind, text=text)]
