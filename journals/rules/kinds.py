"""The kinds of movement and of telephonogram. Each telephonogram has one row, for all to read."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto


class Move(StrEnum):
    DEPARTURE = "departure"
    ARRIVAL = "arrival"
    PASS = "pass"  # noqa: S105 - a train passes
    RETURN = "return"
    BANKER_RETURN = "banker_return"
    SHUNTING = "shunting"


class Kind(StrEnum):
    """Kinds of telephonogram."""

    REQUEST = "request"
    CONSENT = "consent"
    DEPARTED = "departed"
    ARRIVED = "arrived"
    PASSED = "passed"
    RETURNED = "returned"
    BANKER_RETURNED = "banker_returned"
    CANCELLED = "cancelled"
    SWITCH = "switch"
    SWITCH_AGREED = "switch_agreed"
    RESTORE = "restore"
    RESTORE_AGREED = "restore_agreed"
    CHANGE_WITHDRAWN = "change_withdrawn"
    SHUNTING_REQUEST = "shunting_request"
    SHUNTING_CONSENT = "shunting_consent"
    SHUNTING_ENDED = "shunting_ended"


class Subject(Enum):
    """Whose rules judge a telephonogram."""

    REQUEST = auto()
    CONSENT = auto()
    CANCELLATION = auto()
    MOVEMENT = auto()
    WORKING = auto()
    SHUNTING = auto()


@dataclass(frozen=True, slots=True)
class KindRules:
    subject: Subject
    saying: str  # the sender's button
    hearing: str  # fills «Принять …» and «Повторить …»
    move: Move | None = None  # the movement that it reports
    from_destination: bool = False  # sent against the train's direction
    answers: Kind | None = None


KINDS = {
    Kind.REQUEST: KindRules(Subject.REQUEST, "Запросить отправление", "запрос"),
    Kind.CONSENT: KindRules(Subject.CONSENT, "Дать согласие", "согласие", from_destination=True),
    Kind.DEPARTED: KindRules(
        Subject.MOVEMENT, "Сообщить об отправлении", "отправление", Move.DEPARTURE
    ),
    Kind.ARRIVED: KindRules(
        Subject.MOVEMENT, "Сообщить о прибытии", "прибытие", Move.ARRIVAL, from_destination=True
    ),
    Kind.PASSED: KindRules(
        Subject.MOVEMENT, "Сообщить о проследовании", "проследование", Move.PASS
    ),
    Kind.RETURNED: KindRules(
        Subject.MOVEMENT, "Сообщить о возвращении", "возвращение", Move.RETURN
    ),
    Kind.BANKER_RETURNED: KindRules(
        Subject.MOVEMENT, "Сообщить о толкаче", "возврат толкача", Move.BANKER_RETURN
    ),
    Kind.CANCELLED: KindRules(Subject.CANCELLATION, "Поезд отправлен не будет", "отмену поезда"),
    Kind.SWITCH: KindRules(Subject.WORKING, "Перейти на телефонную связь", "переход на телефон"),
    Kind.SWITCH_AGREED: KindRules(
        Subject.WORKING,
        "Согласиться на телефонную связь",
        "согласие на переход",
        answers=Kind.SWITCH,
    ),
    Kind.RESTORE: KindRules(Subject.WORKING, "Восстановить основные средства", "восстановление"),
    Kind.RESTORE_AGREED: KindRules(
        Subject.WORKING,
        "Согласиться на восстановление",
        "согласие на восстановление",
        answers=Kind.RESTORE,
    ),
    Kind.CHANGE_WITHDRAWN: KindRules(Subject.WORKING, "Отозвать предложение", "отзыв предложения"),
    Kind.SHUNTING_REQUEST: KindRules(Subject.SHUNTING, "Запросить манёвры", "запрос на манёвры"),
    Kind.SHUNTING_CONSENT: KindRules(
        Subject.SHUNTING, "Разрешить манёвры", "разрешение манёвров", from_destination=True
    ),
    Kind.SHUNTING_ENDED: KindRules(Subject.SHUNTING, "Манёвры закончены", "окончание манёвров"),
}

CHANGE_KINDS = frozenset(kind for kind, row in KINDS.items() if row.subject is Subject.WORKING)
SHUNTING_KINDS = frozenset(kind for kind, row in KINDS.items() if row.subject is Subject.SHUNTING)
ANSWERS = {row.answers: kind for kind, row in KINDS.items() if row.answers}
MOVE_NAMES = {
    Move.DEPARTURE: "Отправление поезда",
    Move.ARRIVAL: "Прибытие поезда",
    Move.PASS: "Проследование поезда",
    Move.RETURN: "Возвращение поезда",
    Move.BANKER_RETURN: "Возвращение толкача поезда",
    Move.SHUNTING: "Выезд на манёвры состава",
}
