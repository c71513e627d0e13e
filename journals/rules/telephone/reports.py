"""Notifications of movements (app. 5, cl. 20 to 24 and 29 to 33)."""

from dataclasses import replace
from datetime import datetime

from journals.rules.clock import clock, precedes
from journals.rules.commands import Context, Move, RecordMovement, WriteTelephonogram
from journals.rules.events import Event
from journals.rules.evolve import after
from journals.rules.exchange import closing_reports, is_confirmed, settle
from journals.rules.kinds import KINDS, MOVE_NAMES
from journals.rules.layout import PlaceKind
from journals.rules.lines import Section, Telephonogram
from journals.rules.movements.record import record_movement
from journals.rules.occupancy import refuse_for, require_free
from journals.rules.passages import Call, Kind, Passage, Run
from journals.rules.permits.warrants import require_order_if_wrong_line
from journals.rules.refusals import Code, Refusal
from journals.rules.site import Site, new_passage, route_from, train_of
from journals.rules.telephone import agreement, beyond_post
from journals.rules.telephone.message import (
    Message,
    Turn,
    default_pair,
    default_site,
    find_turn,
    time_on_record,
)
from journals.rules.texts import telephonograms as words
from journals.rules.trains import same_train
from journals.rules.world import World


def _move(kind: Kind) -> Move:
    move = KINDS[kind].move
    if move is None:
        raise LookupError(f"{kind} reports no movement")
    return move


def meaning(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Kind:
    """«Проследовал» is an arrival for the section behind, a departure for the one ahead (5/23).

    So is «отправился» from a block post that held the train (5/31).
    """
    if command.kind not in (Kind.PASSED, Kind.DEPARTED):
        return command.kind
    behind = find_turn(world, section, command, ctx, Kind.ARRIVED)
    if not (behind and behind.passage.departed):
        return Kind.DEPARTED
    from_post = section.layout.place(behind.sender).kind is PlaceKind.BLOCK_POST
    return Kind.ARRIVED if command.kind is Kind.PASSED or from_post else Kind.DEPARTED


def is_of_this_run(turn: Turn | None, command: WriteTelephonogram, ctx: Context) -> bool:
    """A departure no earlier than the train's arrival is a new run under the same number."""
    if turn is None or not turn.passage.departed:
        return False
    arrived_at = turn.passage.arrived_at
    return arrived_at is None or precedes(command.time or ctx.at, arrived_at)


def report(world: World, section: Section, command: WriteTelephonogram, ctx: Context) -> Message:
    """A movement is notified only after it is recorded; the text carries the movement's time."""
    if in_passing := beyond_post.report(world, section, command, ctx):
        return in_passing
    counts_as = meaning(world, section, command, ctx)
    turn = find_turn(world, section, command, ctx, counts_as)
    site = turn.site if turn else default_site(world, section, command, ctx, counts_as)
    if not (turn and turn.passage.late):
        agreement.require_telephone(site)
    facts: list[Event] = []
    if command.incoming and _is_news(turn, command, counts_as, ctx):
        sender = turn.sender if turn else default_pair(section.layout, command)[0]
        facts = reported_movement(site, command, counts_as, sender)
        world = after(world, facts)
        turn = find_turn(world, world.section(section.code), command, ctx, counts_as)
    if turn is None:
        return _of_no_passage(site, command, counts_as)
    passage = replace(turn.passage, train=train_of(turn.passage, command.train))
    time = _time_to_report(turn, command, counts_as)
    text = words.report(site.layout, turn.site.track, passage, (command.kind, counts_as), time)
    if command.then_request:
        _require_may_join_request(turn, command, counts_as)
        text = words.joined_request(text, command.then_request)
    agreement.require_not_repeated(turn)
    return Message(
        track=turn.site.track,
        sender=turn.sender,
        receiver=turn.receiver,
        counts_as=counts_as,
        train=passage.train,
        text=text,
        passages=(passage.id,),
        facts=facts,
    )


def _is_news(turn: Turn | None, command: WriteTelephonogram, kind: Kind, ctx: Context) -> bool:
    """A run that was brought in off a closed line holds nothing, and its train may leave anew."""
    if turn is None or time_on_record(turn.passage, kind) is None:
        return True
    if kind is not Kind.DEPARTED or is_of_this_run(turn, command, ctx):
        return False
    return not turn.passage.holds or _is_followed_by_its_number(turn)


def _is_followed_by_its_number(turn: Turn) -> bool:
    """A block post may be speaking of a later run that has set out towards it (5/31)."""
    site, passage = turn.site, turn.passage
    return any(
        each.destination == passage.origin and each.is_named(passage.train)
        for piece in site.world.sections(site.layout.stretch)
        for line in piece.lines
        for each in line.holders
        if each.departed and not precedes(each.departed_at or site.at, passage.departed_at)
    )


def reported_movement(
    site: Site, command: WriteTelephonogram, counts_as: Kind, sender: str, irregular: str = ""
) -> list[Event]:
    """A paper neighbour's movement enters our journal by its telephonogram."""
    leaves, code = counts_as is Kind.DEPARTED, site.section.code
    movement = RecordMovement(
        station=command.station,
        event=_move(counts_as),
        train=command.train,
        to_section=code if leaves else "",
        from_section="" if leaves else code,
        track=command.track,
        keep_number=command.keep_number,
        run=command.run,
        to_post=command.to_post,
        towards=command.towards,
        to_siding=command.kind is Kind.ARRIVED,  # of a train that went on, a post says otherwise
        reported_from=sender,
        irregular=irregular,
    )
    return record_movement(site.world, movement, replace(site.ctx, at=command.time or site.at))


def _of_no_passage(site: Site, command: WriteTelephonogram, counts_as: Kind) -> Message:
    """A train that came unannounced is reported in too. That frees no line and asks nothing."""
    stray = site.line.stray(command.station, command.train)
    plain = command.kind is Kind.ARRIVED and not (command.incoming or command.then_request)
    if not (stray and plain) or stray.told or site.history:
        raise _not_on_record(site, command, counts_as)
    sender, receiver = default_pair(site.layout, command)
    came = new_passage(site, stray.train, route_from(site.layout, receiver, stray.train), Run())
    return Message(
        track=site.track,
        sender=sender,
        receiver=receiver,
        counts_as=counts_as,
        train=stray.train,
        text=words.report(site.layout, site.track, came, (counts_as, counts_as), stray.at),
    )


def _not_on_record(site: Site, command: WriteTelephonogram, counts_as: Kind) -> Refusal:
    traces = {Kind.ARRIVED: site.line.last_arrival, Kind.DEPARTED: site.line.last_departure}
    last = traces.get(counts_as, {}).get(command.station)
    if not (last and same_train(last.train, command.train)):
        return _not_moved(command.train, counts_as)
    if counts_as is Kind.ARRIVED:
        detail = f"Поезд № {last.train} прибыл в {clock(last.at)} и на перегоне уже не числится."
        return Refusal(Code.ALREADY_SENT, "5/20", detail)
    detail = (
        f"Поезд № {last.train}, отправленный в {clock(last.at)}, уже освободил перегон: сообщать "
        "о его отправлении поздно. Новое отправление под этим номером не записано."
    )
    return Refusal(Code.NOT_DEPARTED, "G/48", detail)


def _not_moved(train: str, counts_as: Kind) -> Refusal:
    what = MOVE_NAMES[_move(counts_as)]
    code = Code.NOT_DEPARTED if counts_as is Kind.DEPARTED else Code.NOT_ARRIVED
    return Refusal(code, "G/48", f"{what} № {train} не записано в журнал движения. Запишите его.")


def _time_to_report(turn: Turn, command: WriteTelephonogram, counts_as: Kind) -> datetime:
    passage = turn.passage
    time = time_on_record(passage, counts_as)
    stray = counts_as is Kind.ARRIVED and turn.site.line.stray_of(passage)
    if time is None and stray:
        detail = (
            f"Прибытие поезда № {passage.train} записано раньше, чем его отправление. Когда "
            "отправление будет в журнале, запишите прибытие ещё раз: оно ляжет в ту же строку."
        )
        raise Refusal(Code.NOT_ARRIVED, "G/48", detail)
    if time is None:
        raise _not_moved(passage.train, counts_as)
    passed = command.kind is not counts_as and not command.incoming
    if counts_as is Kind.ARRIVED and (passage.held_at_post or passed):
        # A post reports a train only after it has left the post (5/31).
        time = passage.passed_destination_at
        if passage.held_at_post:
            detail = (
                f"Поезд № {passage.train} ещё стоит у поста. О нём сообщают, когда записано его "
                "отправление дальше."
            )
            raise Refusal(Code.NOT_DEPARTED, "5/31", detail)
        if time is None:
            raise _not_moved(passage.train, Kind.DEPARTED)
    if counts_as is Kind.DEPARTED and passed and not passage.passed_origin:
        raise _not_moved(passage.train, Kind.ARRIVED)
    if counts_as in (Kind.ARRIVED, Kind.RETURNED) and not passage.complete:
        raise Refusal(
            Code.TRAIN_INCOMPLETE,
            "9/34",
            f"Поезд № {passage.train} прибыл не в полном составе. Перегон занят, пока "
            "оставшуюся часть не выведут по разрешению ДУ-64.",
            [passage.train],
        )
    _require_times_agree(turn, command, counts_as, time)
    return command.time or time


def _require_times_agree(
    turn: Turn, command: WriteTelephonogram, counts_as: Kind, time: datetime
) -> None:
    train, arrived_at = turn.passage.train, turn.passage.arrived_at
    if not command.incoming and precedes(turn.site.at, time):
        detail = f"По журналу это было с поездом № {train} позже, в {clock(time)}. Проверьте время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "G/48", detail)
    left_at = command.time if counts_as is Kind.DEPARTED else None
    if left_at and arrived_at and precedes(arrived_at, left_at):
        detail = f"Поезд № {train} уже прибыл в {clock(arrived_at)}. Проверьте номер и время."
        raise Refusal(Code.TIME_OUT_OF_ORDER, "G/48", detail)


def _opposing(site: Site, sender: str, train: str) -> Passage:
    passage = new_passage(site, train, route_from(site.layout, sender, train), Run(), "J")
    return replace(passage, by_telephone=True)


def _require_may_join_request(turn: Turn, command: WriteTelephonogram, counts_as: Kind) -> None:
    """The joined request stands only if this arrival frees the line (5/24)."""
    site, arrived = turn.site, turn.passage
    if counts_as is not Kind.ARRIVED:
        raise _not_moved(arrived.train, Kind.ARRIVED)
    opposing = _opposing(site, turn.sender, command.then_request)
    agreement.require_may_ask(site, opposing, keep_number=command.keep_number)
    others = [kind for kind in closing_reports(arrived) if kind is not Kind.ARRIVED]
    if arrived.witness or not all(is_confirmed(site.layout, arrived, kind) for kind in others):
        refuse_for(site, [arrived], "5/24")
    require_free(site, replace(opposing, id=arrived.id), "5/24")
    require_order_if_wrong_line(site, opposing)


def joined_request(site: Site, sent: Telephonogram) -> list[Event]:
    """At «Верно» the arrival takes effect, and with it the request, if the line is then free."""
    events = settle(site.world, site.section.code, site.station)
    site = site.within(after(site.world, events))
    if site.line.holders and not sent.late:
        return events
    call = Call(
        telephonogram=sent.id,
        kind=Kind.REQUEST,
        sender=sent.sender,
        receiver=sent.receiver,
        confirmed=True,
        late=sent.late,
    )
    asked = replace(_opposing(site, sent.sender, sent.then_request), calls=(call,))
    return events + agreement.opened(site, asked)
