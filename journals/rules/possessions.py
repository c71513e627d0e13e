"""Whom a closure admits (19/10), work trains ahead of it (13/10, 13/11), and their blanks."""

from dataclasses import replace
from datetime import timedelta

from journals.rules.clock import clock, minute_of, moscow
from journals.rules.guards import is_lapsed, wrong_working
from journals.rules.history import live_only
from journals.rules.layout import FAILURE_WORKINGS, FOLLOWING_WORKINGS
from journals.rules.lines import InForce, OpenOrder, OrderKind
from journals.rules.passages import Passage
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.trains import category_of, numbers, same_train

LONG_SECTION_MINUTES = 30
BEHIND_FREIGHT = timedelta(minutes=5)
FOR_RECOVERY = ("recovery", "fire")
HELD_BY_MANAGER = "Вручить машинисту после приказа о закрытии перегона"


def _category(site: Site, train: str) -> str:
    category = category_of(train, site.world.categories())
    return category.key if category else ""


@live_only
def require_admitted(site: Site, passage: Passage) -> None:
    """A closure that states no purpose admits any train on ДУ-64; so does help in total failure."""
    line = site.line
    terms = [
        each for each in line.in_force if each.help or each.recovery or each is line.possession
    ]
    if not terms or passage.departed or (line.failure and passage.helps):
        return
    if not any(_admits(site, each, passage) for each in terms):
        detail = (
            f"Приказ № {terms[-1].number} о закрытии не допускает на этот путь поезд "
            f"№ {passage.train}. Запросите у поездного диспетчера новый приказ."
        )
        raise Refusal(Code.ORDER_REQUIRED, "19/10", detail)


def _admits(site: Site, closure: InForce, passage: Passage) -> bool:
    if closure.works:
        return any(map(passage.is_named, closure.works.trains))
    if wanted := closure.help:
        return passage.origin == wanted.station and same_train(passage.helps, wanted.train)
    return _category(site, passage.train) in FOR_RECOVERY


def order_to_go_ahead(site: Site, origin: str) -> OpenOrder | None:
    """It serves while the line is open, in touch with the dispatcher."""
    orders = (
        each
        for each in site.section.orders
        if (each.order.kind, each.order.station) == (OrderKind.WORK_TRAINS_AHEAD, origin)
        and site.track in each.order.tracks
        and not (each.order.late or is_lapsed(each.order, site.at))
    )
    found = [] if site.line.closed or site.line.failure else list(orders)
    return found[-1] if found else None


def require_may_go_ahead(site: Site, origin: str, behind: str) -> None:
    """By the signals (13/10); without them, on a long section behind a freight train (13/11)."""
    layout, odd = site.layout, origin == site.layout.odd_from.code
    by_signals = site.working in FOLLOWING_WORKINGS
    is_its_way = layout.is_right(site.track, odd=odd) or (
        site.section.is_single(site.track)
        and (layout.is_signalled_both_ways(site.track) or not by_signals)
    )
    if site.working in FAILURE_WORKINGS or not is_its_way:
        raise wrong_working(site, "13/10", "По этому пути отправляют только после его закрытия.")
    if not by_signals and layout.run_minutes <= LONG_SECTION_MINUTES:
        advice = "До закрытия отправляют только на перегон со временем хода более 30 минут."
        raise wrong_working(site, "13/11", advice)
    if not (by_signals or behind):
        raise Invalid("train", "Укажите грузовой поезд, вслед за которым идут хозяйственные.")
    if not by_signals and _category(site, behind) != "freight":
        detail = f"Поезд № {behind} не грузовой: вслед за ним до закрытия не отправляют."
        raise Refusal(Code.TRAIN_NOT_ALLOWED, "13/11", detail)


def followed(site: Site, passage: Passage) -> list[Passage]:
    """The ordinary trains that a work train may follow ahead of the closure."""
    given = order_to_go_ahead(site, passage.origin)
    if given is None or not passage.ahead_of_closure:
        return []
    return [
        each
        for each in site.line.holders
        if (each.origin, each.odd) == (passage.origin, passage.odd)
        and each.departed
        and each.can_be_followed
        and (site.working in FOLLOWING_WORKINGS or each.is_named(given.order.train))
    ]


@live_only
def require_furthest_first(site: Site, passage: Passage) -> None:
    """Its blank says that the other is in front, and that one could not pass it (13/9)."""
    for each in site.line.holders if site.layout.full_checks and not passage.helps else ():
        waits = each.works_to and not each.departed and each.origin == passage.origin
        if waits and _stops_at(site, each) > _stops_at(site, passage):
            detail = f"Сначала отправляется поезд № {each.train}: он следует дальше."
            raise Refusal(Code.TOO_SOON, "13/9", detail, [each.train])


@live_only
def require_interval(site: Site, passage: Passage) -> None:
    for each in () if site.working in FOLLOWING_WORKINGS else followed(site, passage):
        if each.departed_at and site.at < (soonest := minute_of(each.departed_at) + BEHIND_FREIGHT):
            detail = f"Вслед за поездом № {each.train} отправляют не ранее {clock(soonest)}."
            raise Refusal(Code.TOO_SOON, "13/11", detail, [each.train])


def marks(site: Site, passage: Passage) -> tuple[str, ...]:
    """Until the closure the train runs by the signals, and the manager keeps its blank (13/10)."""
    by_signals = passage.ahead_of_closure and site.working in FOLLOWING_WORKINGS
    return (HELD_BY_MANAGER,) if by_signals else ()


def entries(site: Site, passage: Passage) -> tuple[str, ...]:
    """What ДУ-64 says after the purpose (13/9, 13/11). History knows nothing of other trains."""
    if site.history or passage.works_to is None:
        return ()
    working = [p for p in site.line.holders if p.works_to and not p.helps and p.id != passage.id]
    opposing = ", № ".join(each.train for each in working if each.odd != passage.odd)
    in_front = [each for each in working if each.odd == passage.odd]
    said = [f"На перегон отправлен встречный хозяйственный поезд № {opposing}."] if opposing else []
    if in_front:
        nearest = min(in_front, key=lambda each: _stops_at(site, each))
        said.append(f"Впереди отправлен хозяйственный поезд № {nearest.train}.")
    elif site.working not in FOLLOWING_WORKINGS:
        said += [
            f"Впереди Вас в {moscow(each.departed_at):%H час. %M минут} отправлен поезд "
            f"№ {each.train}, сообщение о прибытии которого не получено."
            for each in followed(site, passage)
            if each.departed_at
        ]
    return tuple(said)


def _stops_at(site: Site, passage: Passage) -> float:
    stop = passage.stopped_at or passage.works_to
    return site.layout.progress(stop.position, odd=passage.odd) if stop else 0


def named_by_possession(site: Site, train: str) -> str:
    works = site.line.possession and site.line.possession.works
    return next((each for each in works.trains if same_train(each, train)), "") if works else ""


def _with_both_numbers(site: Site, train: str) -> str:
    others = [
        each
        for each in numbers(named_by_possession(site, train))
        if each not in (0, *numbers(train))
    ]
    return f"{train}/{others[0]}" if others and train.isdigit() else train


def as_sent(site: Site, passage: Passage) -> Passage:
    """It has both numbers that its possession names. Help never goes ahead of a closure (8/5)."""
    if passage.works_to and not passage.departed:
        passage = replace(passage, train=_with_both_numbers(site, passage.train))
    goes_ahead = passage.works_to and not (passage.helps or passage.departed or site.history)
    if goes_ahead and order_to_go_ahead(site, passage.origin):
        return replace(passage, ahead_of_closure=True)
    return passage
