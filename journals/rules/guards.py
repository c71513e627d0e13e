"""The checks that every working shares. Each raises a Refusal or does nothing."""

from datetime import datetime

from journals.rules.clock import clock, precedes
from journals.rules.commands import Context
from journals.rules.layout import ROMAN, WORKING_NAMES, Layout, km_text
from journals.rules.lines import WORKING_ORDERS, OpenOrder, OrderKind, Section
from journals.rules.passages import Passage, Run
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.trains import is_odd, same_train
from journals.rules.world import Station, spanning


def require_in_order(section: Section, ctx: Context) -> None:
    last = section.last_entry_at
    if last and precedes(ctx.at, last) and not ctx.late:
        raise Refusal(
            Code.TIME_OUT_OF_ORDER,
            OURS,
            f"По перегону уже есть запись в {clock(last)}, а у этой время раньше. Проверьте "
            "время. Запись с бумаги, которую обогнали текущие, вносится как «задним числом».",
        )


def require_known(site: Site) -> None:
    if site.line.unconfirmed_by and not site.history:
        raise Refusal(
            Code.STATE_UNKNOWN,
            OURS,
            f"{site.name}: журнал восстановлен из копии, состояние неизвестно. Внесите "
            "недостающие записи с бумаги и подтвердите состояние пути.",
        )


def awaited_order(site: Site, *kinds: OrderKind) -> OpenOrder | None:
    pending = (
        each
        for each in site.section.orders
        if each.order.kind in kinds and site.track in each.order.tracks and not each.order.late
    )
    return next((each for each in pending if each.awaiting), None)


def require_no_change_pending(site: Site) -> None:
    """While a change of working awaits acknowledgement, the line takes no new train."""
    if site.history:
        return
    if pending := awaited_order(site, *WORKING_ORDERS):
        raise order_pending(site, pending)
    if site.line.proposal:
        raise Refusal(
            Code.ORDER_PENDING,
            "old 1/29",
            f"{site.name}: станции договариваются о смене средств связи. Закончите обмен "
            "телефонограммами или отзовите предложение.",
        )


def order_pending(site: Site, pending: OpenOrder) -> Refusal:
    names = ", ".join(place.name for place in site.layout.places if place.code in pending.awaiting)
    return Refusal(
        Code.ORDER_PENDING,
        "old 15",
        f"Приказ № {pending.order.number} ещё не подтверждён: {names}. "
        "Дождитесь подтверждения или отмены приказа.",
    )


def require_open(site: Site) -> None:
    if site.line.closed and not site.history:
        raise Refusal(
            Code.LINE_CLOSED,
            "old 15",
            f"{site.name} закрыт. Дождитесь приказа об открытии; на закрытый путь отправляют "
            "только по разрешению ДУ-64.",
        )


def require_ready(site: Site) -> None:
    """The line can take a new ordinary train, as far as orders go."""
    require_known(site)
    require_no_change_pending(site)
    require_open(site)


def wrong_working(site: Site, clause: str, advice: str) -> Refusal:
    now = WORKING_NAMES[site.working]
    return Refusal(Code.WRONG_WORKING, clause, f"{site.name}: действует {now}. {advice}")


def require_parity(train: str, *, odd: bool, keep_number: bool) -> None:
    if is_odd(train) != odd and not keep_number:
        raise Refusal(
            Code.WRONG_PARITY,
            OURS,
            f"Направление {'нечётное' if odd else 'чётное'}, а номер {train} — нет. Проверьте "
            "номер или укажите, что поезд его сохраняет.",
        )


def require_km(layout: Layout, km: float) -> None:
    if not layout.covers(km):
        low, high = sorted((layout.km_from, layout.km_to))
        raise Refusal(
            Code.KM_OUTSIDE_SECTION,
            OURS,
            f"{km_text(km)} км не относится к перегону {layout.name} "
            f"({km_text(low)}–{km_text(high)} км). Проверьте километр.",
        )


def require_run_within(site: Site, run: Run, *, odd: bool) -> None:
    """The train may turn beyond the block posts ahead (5/32); its banker may not."""
    if run.to_km is not None:
        layout = site.layout
        if layout.stretch and not layout.covers(run.to_km):
            index = layout.stretch.index(layout.code)
            ahead = layout.stretch[index:] if odd else layout.stretch[: index + 1]
            layout = spanning(layout.code, site.world.sections(ahead))
        require_km(layout, run.to_km)
    if run.banker_km is not None:
        require_km(site.layout, run.banker_km)


def require_after_its_permits(at: datetime, passage: Passage) -> None:
    for permit in passage.permits:
        if precedes(at, permit.at):
            detail = f"Бланк {permit.form.russian} выдан в {clock(permit.at)}. Проверьте время."
            raise Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)


def require_not_departed(passage: Passage | None) -> None:
    if passage and passage.departed_at:
        raise Refusal(
            Code.ALREADY_DEPARTED,
            "5/10",
            f"Поезд № {passage.train} уже отправлен в {clock(passage.departed_at)}. "
            "Если это ошибка, отмените запись об отправлении.",
            [passage.train],
        )


def require_no_other_track(site: Site, passage: Passage) -> None:
    """One train does not leave twice, by two tracks of one section."""
    for line in () if site.history else site.section.lines:
        for other in line.holders if line.track != site.track else ():
            its = other.origin == passage.origin and same_train(other.train, passage.train)
            if its and not (other.arrived_at or other.late):
                require_not_departed(other)
            if its and other.live_permits:
                detail = (
                    f"Поезду № {other.train} уже выдан бланк на {ROMAN[line.track]} путь. "
                    "Изымите и аннулируйте его."
                )
                raise Refusal(Code.ALREADY_ISSUED, "5/2", detail)


def train_order(site: Site, kind: OrderKind, train: str, origin: str) -> OpenOrder | None:
    orders = [
        each
        for each in site.section.orders
        if each.order.kind is kind
        and not each.order.late
        and site.track in each.order.tracks
        and each.order.station in ("", origin)
        and (not each.order.train or same_train(each.order.train, train))
    ]
    return min(orders, key=lambda each: bool(each.awaiting), default=None)


def require_order(site: Site, kind: OrderKind, passage: Passage, clause: str, what: str) -> None:
    """An order permits only once every addressee has acknowledged it."""
    found = train_order(site, kind, passage.train, passage.origin)
    if site.history or (found and not found.awaiting):
        return
    advice = (
        f"Приказ № {found.order.number} ещё не подтверждён."
        if found
        else "Запросите его у поездного диспетчера."
    )
    detail = f"Для поезда № {passage.train} нужен приказ {what}. {advice}"
    raise Refusal(Code.ORDER_REQUIRED, clause, detail)


def require_station_track(station: Station, name: str) -> None:
    if not name and not station.place.is_post:
        raise Invalid("station_track", "Укажите станционный путь.")
    known = station.setup.tracks
    if name and known and name.casefold() not in [each.casefold() for each in known]:
        raise Invalid("station_track", f"На станции есть пути: {', '.join(known)}.")


def require_no_live_permit(passage: Passage) -> None:
    if passage.live_permits:
        form = passage.live_permits[0].form.russian
        detail = f"На поезд № {passage.train} выдан бланк {form}. Изымите и аннулируйте его."
        raise Refusal(Code.PERMIT_OUTSTANDING, OURS, detail, [passage.train])
