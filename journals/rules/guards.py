"""The checks that every working shares. Each raises a Refusal or does nothing."""

from dataclasses import replace
from datetime import datetime, timedelta

from journals.rules.blank_facts import Form
from journals.rules.clock import clock, precedes
from journals.rules.commands import Context
from journals.rules.doubt import why
from journals.rules.history import live_only
from journals.rules.layout import WORKING_NAMES, Layout, Working, km_text
from journals.rules.lines import WORKING_ORDERS, OpenOrder, Order, OrderKind, Section
from journals.rules.order_kinds import ORDERS
from journals.rules.passages import Kind, Passage, Run
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.track_table import listed_name, same_track
from journals.rules.trains import category_of, runs_that_way, same_train
from journals.rules.workings import FORM_CLAUSES, WORKINGS, Changing
from journals.rules.world import Station, spanning

TRAIN_ORDER_TERM = timedelta(hours=12)


def require_in_order(section: Section, ctx: Context) -> None:
    last = section.last_entry_at
    if last and precedes(ctx.at, last) and not ctx.late:
        raise Refusal(
            Code.TIME_OUT_OF_ORDER,
            OURS,
            f"По перегону уже есть запись в {clock(last)}, а у этой время раньше. Проверьте "
            "время. Запись с бумаги, которую обогнали текущие, вносится как «задним числом».",
        )


@live_only
def require_known(site: Site) -> None:
    if any(each.grave for each in site.line.disputes):
        detail = f"{site.name}: книги двух станций расходятся. Сверьте состояние пути с соседом."
        raise Refusal(Code.STATE_UNKNOWN, OURS, detail)
    if site.line.unconfirmed_by:
        raise Refusal(
            Code.STATE_UNKNOWN,
            OURS,
            f"{site.name}: состояние неизвестно. {why(site.line.doubt)} Внесите недостающие "
            "записи с бумаги. Путь должны подтвердить обе станции.",
        )


def awaited_order(site: Site, *kinds: OrderKind) -> OpenOrder | None:
    pending = (
        each
        for each in site.section.orders
        if each.order.kind in kinds and site.track in each.order.tracks and not each.order.late
    )
    return next((each for each in pending if each.awaiting), None)


@live_only
def require_no_change_pending(site: Site) -> None:
    """While a change of working awaits acknowledgement, the line takes no new train."""
    if pending := awaited_order(site, *WORKING_ORDERS):
        raise order_pending(site, pending)
    if site.line.proposal:
        raise Refusal(
            Code.ORDER_PENDING,
            exchange_clause(site, site.line.proposal.kind),
            f"{site.name}: станции договариваются о смене средств связи. Закончите обмен "
            "телефонограммами или отзовите предложение.",
        )


def changing(site: Site) -> Changing:
    """The clauses of the line's own signalling, or of the total failure that has replaced it."""
    return WORKINGS[site.working if site.line.failure else site.layout.signalling].changing


def exchange_clause(site: Site, kind: Kind) -> str:
    clauses = changing(site)
    return clauses.switch if kind in (Kind.SWITCH, Kind.SWITCH_AGREED) else clauses.restore


def order_pending(site: Site, pending: OpenOrder) -> Refusal:
    names = ", ".join(place.name for place in site.layout.places if place.code in pending.awaiting)
    return Refusal(
        Code.ORDER_PENDING,
        "19/7",
        f"Приказ № {pending.order.number} ещё не подтверждён: {names}. "
        "Дождитесь подтверждения или отмены приказа.",
    )


@live_only
def require_open(site: Site) -> None:
    if site.line.closed:
        raise Refusal(
            Code.LINE_CLOSED,
            "G/58",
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
    verb = "действуют" if site.working is Working.WRITTEN_NOTICES else "действует"
    return Refusal(Code.WRONG_WORKING, clause, f"{site.name}: {verb} {now}. {advice}")


def require_parity(train: str, *, odd: bool, keep_number: bool) -> None:
    if not (runs_that_way(train, odd=odd) or keep_number):
        raise Refusal(
            Code.WRONG_PARITY,
            "G/4",
            f"Направление {'нечётное' if odd else 'чётное'}, а номер {train} "
            f"{'чётный' if odd else 'нечётный'}. Проверьте номер или укажите, что поезд его "
            "сохраняет.",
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
            for piece in site.world.sections(ahead if odd else ahead[::-1]):
                require_ready(replace(site, section=piece))
                if piece.layout.covers(run.to_km):
                    break
        require_km(layout, run.to_km)
    if run.banker_km is not None:
        require_km(site.layout, run.banker_km)


def require_after_its_permits(at: datetime, passage: Passage) -> None:
    for permit in passage.permits:
        if precedes(at, permit.at):
            detail = f"Бланк {permit.form.russian} выдан в {clock(permit.at)}. Проверьте время."
            raise Refusal(Code.TIME_OUT_OF_ORDER, OURS, detail)


def require_not_departed(passage: Passage | None, clause: str = OURS) -> None:
    if passage and passage.departed_at:
        raise Refusal(
            Code.ALREADY_DEPARTED,
            clause,
            f"Поезд № {passage.train} уже отправлен в {clock(passage.departed_at)}. "
            "Если это ошибка, отмените запись об отправлении; если это другой поезд под тем же "
            "номером, отметьте это.",
            [passage.train],
        )


def is_lapsed(order: Order, at: datetime) -> bool:
    """An order for one train does not serve the next day's train of that number."""
    for_trains = bool(order.train) or order.kind is not OrderKind.TIME_INTERVAL
    return for_trains and ORDERS[order.kind].waits and at - order.at > TRAIN_ORDER_TERM


def train_order(site: Site, kind: OrderKind, train: str, origin: str) -> OpenOrder | None:
    orders = [
        each
        for each in site.section.orders
        if each.order.kind is kind
        and not (each.order.late or is_lapsed(each.order, site.at))
        and site.track in each.order.tracks
        and each.order.station in ("", origin)
        and (not each.order.train or same_train(each.order.train, train))
    ]
    return min(orders, key=lambda each: bool(each.awaiting), default=None)


@live_only
def require_order(site: Site, kind: OrderKind, passage: Passage, clause: str, what: str) -> None:
    """An order permits only once every addressee has acknowledged it."""
    found = train_order(site, kind, passage.train, passage.origin)
    if found and not found.awaiting:
        return
    advice = (
        f"Приказ № {found.order.number} ещё не подтверждён."
        if found
        else "Запросите его у поездного диспетчера."
    )
    detail = f"Для поезда № {passage.train} нужен приказ {what}. {advice}"
    raise Refusal(Code.ORDER_REQUIRED, clause, detail)


@live_only
def require_owners_word(site: Site, passage: Passage) -> None:
    """A passenger train takes the wrong line only on the owner's word, each time (G/55)."""
    if passage.departed or not site.section.is_wrong(site.track, odd=passage.odd):
        return
    if site.world.station(passage.origin).setup.wrong_line_needs_owner:
        category = category_of(passage.train, site.world.categories())
        if category and category.carries_people:
            what = "владельца инфраструктуры об отправлении по неправильному пути"
            require_order(site, OrderKind.OWNER_WRONG_LINE, passage, "G/55", what)


def named_track(station: Station, typed: str) -> str:
    """The track as the station's list spells it."""
    if not typed and not station.place.is_post:
        raise Invalid("station_track", "Укажите станционный путь.")
    known = station.setup.tracks
    name = listed_name(known, typed) if typed and known else typed
    if name is None:
        raise Invalid("station_track", f"На станции есть пути: {', '.join(known)}.")
    return name


def require_station_track(station: Station, name: str) -> None:
    named_track(station, name)


def require_track_of_its_blank(site: Site, passage: Passage, station_track: str) -> None:
    """ДУ-50, ДУ-52 and ДУ-54 name the station track that the train leaves from."""
    if passage.origin != site.station or site.layout.place(passage.origin).is_post:
        return
    names = site.world.station(site.station).setup.tracks
    for permit in site.permits_of(passage):
        names_it = permit.form in (Form.DU_50, Form.DU_52, Form.DU_54) and not permit.for_banker
        if names_it and not same_track(names, permit.station_track, station_track):
            detail = (
                f"Бланк {permit.form.russian} выдан поезду № {passage.train} на отправление с пути "
                f"«{permit.station_track}». Проверьте путь или аннулируйте бланк и выдайте новый."
            )
            raise Refusal(Code.NO_PERMIT, FORM_CLAUSES[permit.form], detail)


def require_no_live_permit(passage: Passage) -> None:
    if passage.unused_permits:
        form = passage.unused_permits[0].form.russian
        detail = f"На поезд № {passage.train} выдан бланк {form}. Изымите и аннулируйте его."
        raise Refusal(Code.PERMIT_OUTSTANDING, OURS, detail, [passage.train])
