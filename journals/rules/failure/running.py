"""Sending trains on ДУ-56 (7/3 to 7/5, 7/10, 7/11 and 7/17)."""

from datetime import datetime, timedelta

from journals.rules.blank_facts import Form, NoticeKind
from journals.rules.clock import clock, precedes
from journals.rules.commands import IssuePermit
from journals.rules.exchange import has_consent
from journals.rules.failure.priority import right_holder
from journals.rules.guards import require_parity
from journals.rules.history import live_only
from journals.rules.layout import FOLLOWING_WORKINGS, Working
from journals.rules.occupancy import require_clear_to_follow
from journals.rules.passages import Kind, Passage
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.trains import is_oversize, letters, same_train

MARGIN = timedelta(minutes=3)
BARRED_LETTERS = frozenset({"ВМ", "СП", "ПД", "ПМ", "М"})


def require_not_barred(train: str) -> None:
    if BARRED_LETTERS & set(letters(train)) or is_oversize(train):
        detail = f"Поезд № {train} при перерыве связи не отправляют. Дождитесь её восстановления."
        raise Refusal(Code.TRAIN_NOT_ALLOWED, "7/3", detail)


def require_allowed(passage: Passage) -> None:
    require_not_barred(passage.train)
    if passage.run.comes_back or passage.witness:
        raise Refusal(
            Code.TRAIN_NOT_ALLOWED,
            "7/3",
            "При перерыве связи не отправляют поезда с работой на перегоне, на примыкание или "
            "с возвращающимся толкачом.",
        )


def has_two_way_block(site: Site) -> bool:
    layout = site.layout
    return layout.signalling in FOLLOWING_WORKINGS and layout.is_signalled_both_ways(site.track)


def had_consent(site: Site, passage: Passage) -> bool:
    """Permission from before the failure stands, except under two-way automatic block (7/4)."""
    permitted = any(permit.form is not Form.DU_56 for permit in passage.live_permits)
    consented = has_consent(site, passage)
    given_back = passage.has_call(Kind.CANCELLED)
    return (permitted or consented) and not given_back and not has_two_way_block(site)


def require_right(site: Site) -> None:
    failure, holder = site.line.failure, right_holder(site)
    if holder != site.station:
        name = site.layout.place(holder).name
        detail = f"Право отправления у станции {name}. Дождитесь её извещения «А» или «В»."
        raise Refusal(Code.NO_PRIORITY, "7/4", detail)
    if failure and failure.notice_on_its_way:
        detail = "Извещение «В» ещё не получено. Когда его доставят, запишите получение."
        raise Refusal(Code.NO_PRIORITY, "7/9", detail)


@live_only
def require_priority(site: Site, passage: Passage) -> None:
    failure = site.line.failure
    if failure is None or site.working is not Working.WRITTEN_NOTICES:
        return
    if not had_consent(site, passage):
        require_right(site)
    if failure.next_train and not same_train(failure.next_train, passage.train):
        raise Refusal(
            Code.NO_PRIORITY,
            "7/7",
            f"В извещении «Б» следующим назван поезд № {failure.next_train}. Отправьте его или "
            "передайте право извещением «В».",
        )


def interval_of(site: Site) -> timedelta:
    return timedelta(minutes=site.layout.run_minutes) + MARGIN


@live_only
def require_interval(site: Site, at: datetime, previous: datetime | None) -> None:
    """The running time plus 3 minutes from the previous departure, even after its arrival."""
    if previous and precedes(at, previous + interval_of(site)):
        raise Refusal(
            Code.TOO_SOON,
            "7/10" if site.working is Working.WRITTEN_NOTICES else "7/17",
            f"Следующий поезд можно отправить не раньше {clock(previous + interval_of(site))}: "
            f"время хода {site.layout.run_minutes} минут и ещё 3 минуты.",
        )


def _previous_departure(site: Site, passage: Passage) -> datetime | None:
    """Trains that left a post or a siding ahead count too (7/13)."""
    same_way = [each for each in site.line.holders if each.odd == passage.odd]
    times = [each.departed_at for each in same_way if each.departed_at and each.id != passage.id]
    last = site.line.last_departure.get(passage.origin)
    return max([*times, *([last.at] if last else [])], default=None)


@live_only
def require_inspected(site: Site) -> None:
    failure = site.line.failure
    single = site.working is Working.WRITTEN_NOTICES
    if failure is None or not single or failure.inspected or failure.right:
        return
    if failure.block_works and precedes(site.at, failure.first_at):
        detail = (
            "Автоблокировка стояла в чётном направлении: первый поезд можно отправить не раньше "
            f"{clock(failure.first_at or site.at)}, если всё это время перегон показан свободным."
        )
        raise Refusal(Code.TOO_SOON, "1/28", detail)
    if has_two_way_block(site) and not failure.block_works:
        raise Refusal(
            Code.INSPECTION_REQUIRED,
            "7/5",
            "При двусторонней автоблокировке до первого поезда нужна натурная проверка "
            "свободности перегона. Запишите её способ и фамилию проверившего.",
        )


def require_may_permit(site: Site, passage: Passage, command: IssuePermit, *, known: bool) -> None:
    _require_notice_fields(site, command)
    if not known:
        require_parity(passage.train, odd=passage.odd, keep_number=command.keep_number)
    require_allowed(passage)
    require_not_barred(site.lettered(command.next_train))
    require_clear_to_follow(site, passage, site.rules.clause)
    if passage.departed or any(permit.form is Form.DU_56 for permit in passage.live_permits):
        return
    require_priority(site, passage)
    require_interval(site, site.at, _previous_departure(site, passage))
    _require_time_named(site)
    if command.next_at:
        require_interval(site, command.next_at, site.at)
    require_inspected(site)


@live_only
def _require_time_named(site: Site) -> None:
    named = site.line.failure.next_at if site.line.failure else None
    if named and precedes(site.at, named):
        detail = f"В извещении «Б» для этого поезда названо время {clock(named)}. Дождитесь его."
        raise Refusal(Code.TOO_SOON, "7/7", detail)


@live_only
def _require_notice_fields(site: Site, command: IssuePermit) -> None:
    if site.working is Working.TIME_SEPARATION and command.then:
        raise Invalid("then", "На двухпутном перегоне извещения не посылают.")
    if site.working is Working.WRITTEN_NOTICES and command.then is None:
        raise Invalid("then", "Выберите извещение, которое повезёт поезд: «А» или «Б».")
    if command.then is NoticeKind.ANOTHER_TRAIN and same_train(command.next_train, command.train):
        raise Invalid("next_train", "В извещении «Б» называют другой, следующий поезд.")


def require_may_leave(site: Site, passage: Passage, *, reported: bool) -> None:
    if not reported:
        require_allowed(passage)
    require_clear_to_follow(site, passage, site.rules.clause)
    if reported or passage.departed:
        return
    require_interval(site, site.at, _previous_departure(site, passage))
    permits = site.permits_of(passage)
    if not any(permit.form is Form.DU_56 for permit in permits):
        detail = f"При перерыве связи поезду № {passage.train} нужно разрешение ДУ-56. Выдайте его."
        raise Refusal(Code.NO_PERMIT, "7/2", detail)
    _require_notice_carried(site, passage)


@live_only
def _require_notice_carried(site: Site, passage: Passage) -> None:
    carried = any(permit.notice for permit in passage.unused_permits)
    if site.working is Working.WRITTEN_NOTICES and not carried:
        detail = (
            f"Движение стало однопутным, и поезду № {passage.train} нужно извещение ДУ-55. "
            "Аннулируйте ДУ-56 и выдайте новое."
        )
        raise Refusal(Code.NO_PERMIT, "7/11", detail)


def previous_arrived(site: Site, passage: Passage) -> bool:
    """«О прибытии ранее отправленного поезда сведения имеются»."""
    return not any(each.departed and each.odd == passage.odd for each in site.line.holders)
