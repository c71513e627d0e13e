"""Errors that are answered before a request reaches any view (RFC 9457)."""

import json
from dataclasses import asdict, dataclass

CONTENT_TYPE = "application/problem+json"


@dataclass(frozen=True)
class Problem:
    status: int
    code: str
    title: str
    detail: str

    def body(self) -> bytes:
        return json.dumps(asdict(self), ensure_ascii=False).encode()


DATABASE_UNAVAILABLE = Problem(
    503,
    "unavailable",
    "Database unavailable",
    "База данных недоступна. Повторите через несколько секунд; "
    "если сбой не проходит, перейдите на бумажные журналы и сообщите администратору.",
)


def too_large(limit: int) -> Problem:
    detail = f"Запрос больше {limit // 2**20} МБ. Уменьшите файл или отправьте его по частям."
    return Problem(413, "too_large", "Request body too large", detail)
