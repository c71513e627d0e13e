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
        fields = {"type": f"/api/v1/docs#{self.code}", **asdict(self)}
        return json.dumps(fields, ensure_ascii=False).encode()


DATABASE_UNAVAILABLE = Problem(
    503,
    "unavailable",
    "Database unavailable",
    "База данных недоступна. Повторите через несколько секунд; "
    "если сбой не проходит, перейдите на бумажные журналы и сообщите администратору.",
)
BODY_CUT_SHORT = Problem(
    400,
    "bad_request",
    "Request body cut short",
    "Запрос пришёл не целиком, и ничего не записано. Повторите его.",
)
BODY_TOO_SLOW = Problem(
    408,
    "request_timeout",
    "Request body too slow",
    "Запрос не пришёл целиком за отведённое время, и ничего не записано. "
    "Проверьте связь и повторите его.",
)


def too_large(limit: int) -> Problem:
    detail = f"Запрос больше {limit // 2**20} МБ. Уменьшите файл или отправьте его по частям."
    return Problem(413, "too_large", "Request body too large", detail)
