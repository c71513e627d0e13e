"""What a reader is told when a restore has taken away events that it has seen."""

from http import HTTPStatus

from journals.api.problems import ProblemError
from journals.ledger.feed import Position


def require_continuity(position: Position, after: int, epoch: str | None) -> None:
    if not position.continues(after, epoch):
        detail = (
            "Журнал восстановлен из копии, и прочитанных вами событий в нём может не быть. "
            "Возьмите новый снимок состояния и читайте с его номера."
        )
        raise ProblemError(HTTPStatus.GONE, "history_cut", detail)
