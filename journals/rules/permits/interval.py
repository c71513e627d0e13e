"""Two trains on one line, the second following by time interval (appendix 6)."""

from dataclasses import replace
from datetime import timedelta

from journals.rules.block import require_same_staff
from journals.rules.clock import clock, precedes
from journals.rules.commands import RecordMovement, WriteTelephonogram
from journals.rules.guards import require_order, require_parity, train_order, wrong_working
from journals.rules.history import live_only
from journals.rules.layout import Working
from journals.rules.lines import OrderKind
from journals.rules.passages import Passage, Run
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.trains import category_of, letters, same_train

HAZARDS = {
    "people": "в поезде люди",
    "liquefied_gas": "в поезде цистерны со сжиженным газом",
    "wagons_first": "движение вагонами вперёд",
    "stops_on_line": "первый поезд остановится на перегоне",
    "poor_visibility": "видимость сигналов ухудшена",
}


@live_only
def require_single_line_rules(site: Site) -> None:
    if not site.section.is_single(site.track):
        advice = "С разграничением временем отправляют только по правилам однопутного движения."
        raise wrong_working(site, "6/8", advice)


@live_only
def require_least_interval(site: Site, minutes: int) -> None:
    if minutes < (least := site.layout.least_interval):
        detail = f"На перегоне {site.layout.name} наименьший интервал — {least} минут."
        raise Refusal(Code.TOO_SOON, "6/3", detail)


def pair_up(
    site: Site, first: Passage, command: WriteTelephonogram | RecordMovement
) -> tuple[Passage, Passage]:
    follower = command.follower
    if follower is None or same_train(follower.train, first.train) or first.witness:
        raise Invalid("follower", "Вслед идёт другой поезд, и оба следуют между станциями.")
    require_single_line_rules(site)
    require_least_interval(site, follower.minutes)
    require_parity(follower.train, odd=first.odd, keep_number=command.keep_number)
    first = replace(first, pair=first.id, interval_minutes=follower.minutes)
    second = replace(
        first,
        id=site.ctx.new_id("F"),
        train=site.lettered(follower.train) if first.origin == site.station else follower.train,
        second=True,
        run=Run(to_km=follower.to_km),
    )
    reasons = [HAZARDS[hazard] for hazard in follower.hazards]
    if first.run.comes_back:
        reasons.append(HAZARDS["stops_on_line"])
    _refuse(reasons)
    require_may_follow(site, first)
    require_may_follow(site, second)
    return first, second


@live_only
def require_may_follow(site: Site, passage: Passage) -> None:
    """Such a train neither follows nor leads (6/7)."""
    if not passage.pair:
        return
    ahead = [each for each in with_partner(site, passage) if each.id == passage.pair != passage.id]
    for train in (each.train for each in (passage, *ahead)):
        category = category_of(train, site.world.categories())
        if category and category.carries_people:
            _refuse([f"поезд № {train} — {category.name}"])
        if "ВМ" in letters(train):
            _refuse([f"в поезде № {train} взрывчатые материалы"])


def _refuse(reasons: list[str]) -> None:
    if reasons:
        detail = f"Отправлять с разграничением временем нельзя: {reasons[0]}. Отправьте по одному."
        raise Refusal(Code.TRAIN_NOT_ALLOWED, "6/7", detail)


def require_order_if_following(site: Site, first: Passage) -> None:
    if not first.pair or first.second:
        return
    require_order(site, OrderKind.TIME_INTERVAL, first, "6/5", "о разграничении временем")
    found = train_order(site, OrderKind.TIME_INTERVAL, first.train, first.origin)
    if found and found.order.minutes and first.interval_minutes < found.order.minutes:
        detail = f"По приказу № {found.order.number} интервал — {found.order.minutes} минут."
        raise Refusal(Code.TOO_SOON, "6/5", detail)


def pair_by_staff(site: Site, first: Passage, command: RecordMovement) -> tuple[Passage, Passage]:
    """The staff comes apart (6/12), unless the second train comes back on the key staff (6/13)."""
    if site.working is not Working.ELECTRIC_STAFF or first.pair:
        raise Invalid(
            "follower",
            "Здесь поезд, идущий вслед, называют только при отправлении первого поезда по жезлу.",
        )
    first, second = pair_up(site, first, command)
    if second.run.comes_back:
        return replace(first, staff_part="жезл"), replace(second, staff_part="ключ-жезл")
    second = replace(second, staff_part="часть «Жезл»", staff_number=command.staff_number)
    return replace(first, staff_part="часть «Билет»"), second


def require_may_leave_by_staff(site: Site, passage: Passage, command: RecordMovement) -> None:
    if not passage.staff_part or passage.departed:
        return
    require_order_if_following(site, passage)
    require_may_follow(site, passage)
    require_interval(site, passage)
    require_same_staff(site, passage, command)


def with_partner(site: Site, passage: Passage) -> tuple[Passage, ...]:
    if not passage.pair:
        return (passage,)
    return tuple(each for each in site.line.passages if each.pair == passage.pair)


@live_only
def require_interval(site: Site, passage: Passage) -> None:
    """The second leaves after the first, and no sooner than the agreed minutes."""
    if not passage.second:
        return
    first = with_partner(site, passage)[0]
    if not first.second and not first.departed:
        detail = f"Сначала отправляется поезд № {first.train}."
        raise Refusal(Code.TOO_SOON, "6/9", detail, [first.train])
    ahead = site.line.last_departure.get(passage.origin)
    interval = timedelta(minutes=passage.interval_minutes)
    if ahead and precedes(site.at, ahead.at + interval):
        detail = f"Второй поезд можно отправить не раньше {clock(ahead.at + interval)}."
        raise Refusal(Code.TOO_SOON, "6/9", detail)


def mark(passage: Passage) -> tuple[str, ...]:
    if not passage.pair:
        return ()
    return ("Вслед – второй поезд" if passage.second else "Вслед – первый поезд",)
