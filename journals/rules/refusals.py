"""The three ways a command can be turned down."""

import re
from collections.abc import Iterable
from enum import StrEnum

from journals.rules.sentences import with_single_stops


class Code(StrEnum):
    """Refusal codes in order of precedence: where several apply, the first is given."""

    NOT_ON_DUTY = "not_on_duty"
    SHIFT_NOT_HANDED_OVER = "shift_not_handed_over"
    TIME_OUT_OF_ORDER = "time_out_of_order"
    SURNAME_MISMATCH = "surname_mismatch"
    STATE_UNKNOWN = "state_unknown"
    ORDER_PENDING = "order_pending"
    LINE_CLOSED = "line_closed"
    LINE_NOT_CLOSED = "line_not_closed"
    WRONG_WORKING = "wrong_working"
    WRONG_FORM = "wrong_form"
    WRONG_PARITY = "wrong_parity"
    TRAIN_NOT_ALLOWED = "train_not_allowed"
    CALLING_ON_FORBIDDEN = "calling_on_forbidden"
    LINE_OCCUPIED = "line_occupied"
    LINE_RESERVED = "line_reserved"
    NO_PRIORITY = "no_priority"
    TOO_SOON = "too_soon"
    INSPECTION_REQUIRED = "inspection_required"
    ORDER_REQUIRED = "order_required"
    NO_REQUEST = "no_request"
    NO_CONSENT = "no_consent"
    NO_PERMIT = "no_permit"
    NOT_ON_LINE = "not_on_line"
    NOT_DEPARTED = "not_departed"
    NOT_ARRIVED = "not_arrived"
    TRAIN_INCOMPLETE = "train_incomplete"
    STAFF_MISMATCH = "staff_mismatch"
    ALREADY_ISSUED = "already_issued"
    ALREADY_DEPARTED = "already_departed"
    ALREADY_SENT = "already_sent"
    PERMIT_OUTSTANDING = "permit_outstanding"
    NUMBER_TAKEN = "number_taken"
    ROW_CHANGED = "row_changed"
    ROWS_REFUSED = "rows_refused"
    WRONG_STATUS = "wrong_status"
    KM_OUTSIDE_SECTION = "km_outside_section"
    TOO_CLOSE = "too_close"
    TERM_TOO_LONG = "term_too_long"
    WARNINGS_NOT_ISSUED = "warnings_not_issued"
    TRACK_CLOSED = "track_closed"
    TRACK_OCCUPIED = "track_occupied"
    TRACK_NOT_ALLOWED = "track_not_allowed"
    FAULT_NOT_REPAIRED = "fault_not_repaired"
    MAY_NOT_CANCEL = "may_not_cancel"
    TOO_MANY_DRAFTS = "too_many_drafts"
    IN_USE = "in_use"


OURS = "ours"
SLIDES = "slides"  # no rule cites it now; kept for released programs
_CLAUSE = re.compile(r"(old |quoted )?(?:(\d+)/|G/)?(\d+)")


def citation(clause: str) -> str:
    """Spell out «5/6», «G/48» or OURS, and the released forms «old 1/15» and «quoted 13/9»."""
    match = _CLAUSE.fullmatch(clause)
    if match is None:
        return "ИДП-2022, по учебному обзору" if clause == SLIDES else "Правило журнала «Перегон»"
    prefix, appendix, number = match.groups()
    edition = "ИДП-2012" if prefix == "old " else "ИДП-2022"
    return f"{edition}, прил. {appendix}, п. {number}" if appendix else f"{edition}, п. {number}"


class Refusal(Exception):
    """A rule forbids the step. `detail` tells the officer why, and what to do next."""

    def __init__(
        self, code: Code, clause: str, detail: str, blocked_by: Iterable[str] = ()
    ) -> None:
        self.detail = with_single_stops(detail)
        super().__init__(self.detail)
        self.code = code
        self.clause = clause
        self.blocked_by = tuple(blocked_by)

    @property
    def rule(self) -> str:
        return citation(self.clause)

    @property
    def precedence(self) -> int:
        return list(Code).index(self.code)


class Forbidden(Exception):
    """The person's role or stations do not allow the step."""


class Invalid(Exception):
    """A field's value makes no sense for this station or section."""

    def __init__(self, field: str, message: str) -> None:
        self.message = with_single_stops(message)
        super().__init__(self.message)
        self.field = field
