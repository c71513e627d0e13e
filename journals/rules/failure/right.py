"""How a notice moves the right to send, whenever it is entered (app. 7, cl. 7 to 9).

The latest notice decides, so two stations' papers may come in either order.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from journals.rules import events as e
from journals.rules.blank_facts import BlankFacts, NoticeKind
from journals.rules.clock import precedes
from journals.rules.failure.priority import right_holder
from journals.rules.layout import Journal, Working
from journals.rules.lines import Notice
from journals.rules.site import Site

SAME_FAILURE_WITHIN = timedelta(hours=12)  # of a notice that was entered before the declaration


def notice_of(sender: str, notice_id: str, facts: BlankFacts) -> Notice:
    return Notice(
        id=notice_id,
        sender=sender,
        kind=facts.notice or NoticeKind.SEND_YOURS,
        at=facts.at,
        next_train=facts.next_train,
        next_at=facts.next_at,
    )


def passed(site: Site, notice: Notice) -> e.Event:
    """The sender of «А» or «В» loses the right on issuing it; «Б» keeps it for a named train."""
    keeps = notice.kind is NoticeKind.ANOTHER_TRAIN
    return e.RightPassed(
        **site.where,
        to=notice.sender if keeps else site.layout.across_from(notice.sender).code,
        given_by=notice.id,
        next_train=notice.next_train,
        next_at=notice.next_at,
        notice_on_its_way=notice.id if notice.kind is NoticeKind.SEND_YOURS else "",
        noticed_at=notice.at,
    )


def has_no_book_here(site: Site, station: str) -> bool:
    """The far end's notices are known only as they are received, and nothing here can stop it."""
    return site.layout.across_from(station).journal is Journal.PAPER


def holder_before(site: Site, sender: str) -> str:
    """The notice that gave history's sender the right may be in a notebook yet to come."""
    return sender if site.history and not has_no_book_here(site, sender) else right_holder(site)


def entered(site: Site, notice: Notice) -> list[e.Event]:
    """A notice that was handed over earlier acts now, unless a later one has spoken."""
    failure, early = site.line.failure, site.line.early_notice
    latest = failure.noticed_at if failure else early and early.at
    is_holders = failure is None or right_holder(site) == notice.sender
    if latest and (precedes(notice.at, latest) if is_holders else not precedes(latest, notice.at)):
        return []
    keeps = notice.kind is NoticeKind.ANOTHER_TRAIN
    if keeps and has_no_book_here(site, notice.sender) and not (failure and is_holders):
        return []  # only the neighbour's own notice shows that there was a right to keep
    known = e.NoticeEntered(**site.where, notice=notice)
    return [known, passed(site, notice)] if failure else [known]


def on_declaration(site: Site, early: list[Notice]) -> list[e.Event]:
    """A failure that began on paper goes on from its last notice."""
    ends = (site.layout.odd_from.code, site.layout.odd_to.code)
    recent = (n for n in early if n.sender in ends and site.at - n.at <= SAME_FAILURE_WITHIN)
    last = max(recent, key=lambda each: each.at, default=None)
    if last is None:
        return []
    events = [passed(site, last)]
    came = site.line.last_arrival.get(last.sender)
    if came and is_still_to_be_read(site, last.sender, came.at, [last.at]):
        events.append(e.NoticeAwaited(**site.where, train=came.train))
    return events


def is_still_to_be_read(
    site: Site, station: str, arrived_at: datetime, known: Iterable[datetime | None]
) -> bool:
    """A train has brought a word from outside the system, later than all that is `known`."""
    is_an_end = station in (site.layout.odd_from.code, site.layout.odd_to.code)
    is_latest = all(precedes(each, arrived_at) for each in known if each)
    by_notices = site.working is Working.WRITTEN_NOTICES
    return by_notices and is_an_end and has_no_book_here(site, station) and is_latest
