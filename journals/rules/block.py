"""Block and staff workings. The signals give the authority; the journal cross-checks."""

from journals.rules.blank_facts import Form
from journals.rules.commands import IssuePermit, Mark, MarkKind, Move, RecordMovement
from journals.rules.guards import require_order, require_owners_word, require_parity, wrong_working
from journals.rules.history import live_only
from journals.rules.layout import FAILURE_WORKINGS, FOLLOWING_WORKINGS, Working
from journals.rules.lines import OrderKind
from journals.rules.occupancy import require_clear_to_follow, require_free
from journals.rules.passages import Passage
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site
from journals.rules.workings import BLOCK_WORKINGS as BLOCK_WORKINGS

_KEY_STAFF_CLAUSES = {Working.CAB_SIGNALLING: "1/10", Working.SEMI_AUTOMATIC_BLOCK: "3/12"}


@live_only
def require_signalled(site: Site, passage: Passage) -> None:
    """The wrong line only where the block works both ways; in total failure, never."""
    if site.layout.is_right(site.track, odd=passage.odd):
        return
    if site.working is Working.TIME_SEPARATION:
        raise wrong_working(site, "7/17", "Поезда отправляют только по правильному пути.")
    if site.line.failure and site.working not in FAILURE_WORKINGS:
        raise wrong_working(site, "1/28", "Без связи отправляют только по правильному пути.")
    if site.working not in FAILURE_WORKINGS and not site.layout.is_signalled_both_ways(site.track):
        semi_automatic = site.working is Working.SEMI_AUTOMATIC_BLOCK
        advice = "По неправильному пути она не действует: нужен переход на телефонную связь."
        raise wrong_working(site, "3/27" if semi_automatic else "1/35", advice)


def meets_opposing_trains(site: Site, passage: Passage) -> bool:
    """A single line or a wrong line."""
    layout, track = site.layout, site.track
    worked_both_ways = site.section.is_single(track) and (
        layout.is_signalled_both_ways(track) or site.working is Working.TELEPHONE
    )
    return worked_both_ways or not layout.is_right(track, odd=passage.odd)


def require_calling_on_allowed(site: Site, passage: Passage, mark: Mark | None) -> None:
    if mark and mark.kind is MarkKind.CALLING_ON and meets_opposing_trains(site, passage):
        raise Refusal(
            Code.CALLING_ON_FORBIDDEN,
            "1/16",
            "По пригласительному сигналу на однопутный перегон и по неправильному пути не "
            "отправляют. Выдайте письменное разрешение или передайте регистрируемый приказ.",
        )


def require_room(site: Site, passage: Passage) -> None:
    """Automatic block and cab signalling let trains follow; the others take one at a time."""
    check = require_clear_to_follow if site.rules.following else require_free
    check(site, passage, site.rules.clause)


def require_line_clear_order(site: Site, passage: Passage) -> None:
    """1/17 asks for it on either track of a line that is signalled both ways."""
    either_track = site.layout.full_checks and site.layout.is_signalled_both_ways(site.track)
    may_be_opposed = either_track or meets_opposing_trains(site, passage)
    if site.working in FOLLOWING_WORKINGS and may_be_opposed:
        what = "о свободности пути от встречных поездов"
        require_order(site, OrderKind.LINE_CLEAR, passage, "1/17", what)


def require_may_leave(site: Site, passage: Passage, command: RecordMovement) -> None:
    mark, reported = command.mark, bool(command.reported_from)
    require_calling_on_allowed(site, passage, mark)
    if any(permit.form is Form.DU_50 for permit in passage.permits):
        require_free(site, passage, "2/2")
    require_room(site, passage)
    if reported or passage.departed:
        return
    require_owners_word(site, passage)
    permits = site.permits_of(passage)
    if mark and mark.kind is not MarkKind.CALLING_ON and not mark.signal_open and not permits:
        require_line_clear_order(site, passage)
    if mark and mark.kind is MarkKind.WRITTEN and not permits:
        detail = "Отметка «ПР» означает письменное разрешение. Сначала выдайте бланк."
        raise Refusal(Code.NO_PERMIT, "G/45", detail)
    _require_staff(site, command.staff_number)
    _require_key_staff_allowed(site, passage)


@live_only
def _require_key_staff_allowed(site: Site, passage: Passage) -> None:
    clause = _KEY_STAFF_CLAUSES.get(site.working)
    wrong = not site.layout.is_right(site.track, odd=passage.odd)
    if site.layout.full_checks and clause and wrong and passage.run.to_km is not None:
        advice = "С ключом-жезлом поезд отправляют только по правильному пути."
        raise wrong_working(site, clause, advice)


@live_only
def _require_staff(site: Site, number: str) -> None:
    if site.working is Working.ELECTRIC_STAFF and not number:
        detail = f"Разрешением служит жезл перегона {site.layout.name}. Запишите его номер."
        raise Refusal(Code.NO_PERMIT, "4/11", detail)


def require_same_staff(site: Site, passage: Passage, command: RecordMovement) -> None:
    """The staff is recorded at both ends and must match; a neighbour's report may omit it."""
    untold = command.reported_from and not command.staff_number
    if not passage.staff_number or untold or command.event is Move.BANKER_RETURN:
        return
    if command.staff_number.casefold() != passage.staff_number.casefold():
        raise Refusal(
            Code.STAFF_MISMATCH,
            "4/9",
            f"Поезд № {passage.train} отправлен с жезлом № {passage.staff_number}. Проверьте "
            f"номер жезла и его принадлежность перегону {site.layout.name}.",
        )


def require_may_permit(site: Site, passage: Passage, command: IssuePermit, *, known: bool) -> None:
    """ДУ-52 under semi-automatic block, ДУ-54 under automatic block and cab signalling."""
    if command.item is None:
        raise Invalid("item", "Укажите пункт бланка: 1 или 2.")
    if not known:
        require_parity(passage.train, odd=passage.odd, keep_number=command.keep_number)
    require_room(site, passage)
    require_owners_word(site, passage)
    if command.item == 1 and not passage.departed:
        require_line_clear_order(site, passage)
