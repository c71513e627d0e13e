"""Every error as application/problem+json (RFC 9457)."""

from collections.abc import Iterator, Mapping
from http import HTTPStatus
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, TooManyFieldsSent
from django.http import Http404
from msgspec import Struct
from rest_framework import exceptions
from rest_framework.response import Response

from journals.rules.refusals import Forbidden, Invalid, Refusal

CONTENT_TYPE = "application/problem+json"
MOST_ERRORS = 50
_CODES = {401: "unauthenticated", 403: "forbidden", 429: "rate_limited"}


class Problem(Struct, kw_only=True, omit_defaults=True):
    """`type` is `code` as a URI reference."""

    type: str = ""
    status: int
    code: str
    title: str
    detail: str
    errors: dict[str, list[str]] | None = None
    rule: str | None = None
    blocked_by: list[str] | None = None

    def __post_init__(self) -> None:
        self.type = f"/api/v1/docs#{self.code}"


class ProblemError(exceptions.APIException):
    def __init__(self, status: int, code: str, detail: str) -> None:
        super().__init__(detail, code)
        self.status_code = status


def _title(code: str) -> str:
    return code.replace("_", " ").capitalize()


def of_refusal(refusal: Refusal) -> Problem:
    return Problem(
        status=HTTPStatus.CONFLICT,
        code=refusal.code,
        title=_title(refusal.code),
        detail=refusal.detail,
        rule=refusal.rule,
        blocked_by=list(refusal.blocked_by) or None,
    )


def flattened(detail: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each message of a serializer's errors, with the path to its field."""
    if isinstance(detail, Mapping):
        for name, inner in detail.items():
            yield from flattened(inner, path if name == "non_field_errors" else (*path, str(name)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from flattened(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield path or ("body",), str(detail)


def _invalid(found: list[tuple[tuple[str, ...], str]]) -> Problem:
    """`errors` is by top-level field; a message about a part of one starts with the part's path."""
    errors: dict[str, list[str]] = {}
    for (name, *inner), message in found[:MOST_ERRORS]:
        errors.setdefault(name, []).append(f"{'.'.join(inner)}: {message}" if inner else message)
    path, message = found[0]
    detail = f"Проверьте поле «{'.'.join(path)}». {message}"
    return Problem(status=400, code="invalid", title="Invalid input", detail=detail, errors=errors)


def _plain(status: int, code: str, detail: object) -> Problem:
    return Problem(status=status, code=code, title=_title(code), detail=str(detail))


def of_error(error: Exception) -> Problem | None:
    if isinstance(error, Refusal):
        return of_refusal(error)
    if isinstance(error, Invalid):
        return _invalid([(tuple(error.field.split(".")), error.message)])
    if isinstance(error, exceptions.ValidationError):
        return _invalid(list(flattened(error.detail)))
    if isinstance(error, TooManyFieldsSent):
        return _invalid([(("query",), "В адресе слишком много параметров.")])
    if isinstance(error, exceptions.PermissionDenied):  # raised only by the CSRF check
        return _plain(403, "forbidden", "Страница устарела. Откройте её заново и повторите.")
    if isinstance(error, Forbidden):
        return _plain(403, "forbidden", error)
    if isinstance(error, Http404 | ObjectDoesNotExist):
        return _plain(404, "not_found", "Такой записи нет. Проверьте адрес.")
    if isinstance(error, exceptions.APIException):
        own = getattr(error.detail, "code", "error")
        code = own if isinstance(error, ProblemError) else _CODES.get(error.status_code, own)
        return _plain(error.status_code, code, error.detail)
    return None


def handle(error: Exception, context: Mapping[str, Any]) -> Response | None:
    problem = of_error(error)
    if problem is None:
        return None
    headers = {}
    if problem.status == HTTPStatus.UNAUTHORIZED:
        headers["WWW-Authenticate"] = "Bearer"
    if wait := getattr(error, "wait", None):
        headers["Retry-After"] = str(int(wait))
    return Response(problem, problem.status, headers=headers, content_type=CONTENT_TYPE)
