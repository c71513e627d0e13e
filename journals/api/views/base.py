"""The shapes that every route has: a command, a list or a single entry."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import cached_property
from http import HTTPStatus
from typing import Any, ClassVar, Generic, TypeVar
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from msgspec import Struct
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from journals.api import limits, media, problems
from journals.api.bodies.declared import body_of
from journals.api.bodies.fields import Body, Data, Strict, Variants
from journals.api.bodies.queries import USUAL_PAGE, CommandQuery, DayQuery
from journals.ledger import idempotency
from journals.ledger.write import Result, Writing, writing
from journals.network.authors import Author
from journals.network.codec import to_json
from journals.network.models import Station, Token, User
from journals.rules.access import require_role, roles_for
from journals.rules.clock import day_bounds, day_of
from journals.rules.commands import Command
from journals.rules.people import Role
from journals.rules.refusals import Forbidden, Invalid, Refusal

T = TypeVar("T")
LONGEST_KEY = 200
STATION = "stations/<name:station>"
ROUTES: dict[str, type["ApiView"]] = {}


class Page(Struct, Generic[T]):
    results: list[T]
    next: str | None


class DryRun(Struct, Generic[T]):
    """The command would be accepted; `entry` is what it would make, ids apart."""

    accepted: bool
    entry: T


class ApiView(APIView):
    """A route with `{station}` in its path is open only to that station's people."""

    route: ClassVar[str]  # under /api/v1
    open_methods: ClassVar[tuple[str, ...]] = ()  # those that need no sign-in
    other_errors: ClassVar[tuple[int, ...]] = ()  # statuses that only this route gives
    produces: ClassVar[tuple[str, ...]] = ("*/*",)  # the media types of a GET that gives a file
    metadata_class = None

    def __init_subclass__(cls) -> None:
        if "route" in vars(cls) and ROUTES.setdefault(cls.route, cls) is not cls:
            raise TypeError(f"two views have the route {cls.route}")

    def get_authenticators(self) -> list[BaseAuthentication]:
        return [] if self.request.method in self.open_methods else super().get_authenticators()

    def check_permissions(self, request: Request) -> None:
        if request.method not in self.open_methods:
            super().check_permissions(request)

    def check_throttles(self, request: Request) -> None:
        user, address = request.user, request.META.get("REMOTE_ADDR")
        limits.require_pace(f"user {user.get_username()}" if user.pk else f"address {address}")

    def require_admin(self) -> None:
        """An admin's token that is limited to stations could otherwise lift its own limit."""
        if not self.author.reads_everything:
            raise Forbidden("Это доступно только администратору, с токеном на все станции.")

    @cached_property
    def author(self) -> Author:
        user, token = self.request.user, self.request.auth
        if not isinstance(user, User):
            raise TypeError("an anonymous request has no author")
        return Author.of(user, token if isinstance(token, Token) else None)

    @property
    def station(self) -> str:
        return str(self.kwargs["station"]).upper()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if "station" in kwargs:
            self.author.require_sees(self.station)
            if self.author.reads_everything:
                Station.objects.only("code").get(code=self.station)

    def query(self, shape: type[Strict]) -> Data:
        return shape.read(self.request.query_params.dict())

    def address(self, **changes: object) -> str:
        query = urlencode(self.request.query_params.dict() | changes)
        return self.request.build_absolute_uri(f"?{query}")


class ActionView(ApiView):
    """POST: read the body and act on it in one transaction, once for each idempotency key.

    `does` describes the POST where the docstring describes a GET on the same route.
    `example` adds to the body's example in the OpenAPI description.
    """

    body: ClassVar[type[Strict] | type[Variants]] = Body
    answers: ClassVar[Any]
    status: ClassVar[int] = HTTPStatus.CREATED
    largest_body: ClassVar[int] = limits.COMMAND_BYTES
    does: ClassVar[str] = ""
    example: ClassVar[Data] = {}

    @cached_property
    def sent(self) -> Data:
        limits.require_size(self.request.body, self.largest_body)
        return media.parse(self.request.body)

    def authorise(self) -> None:
        """Called before the body is read."""

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        raise NotImplementedError

    def disclose(self, given: idempotency.Given) -> idempotency.Given:
        """The answer as it is sent, from the answer as it is kept."""
        return given

    def post(self, request: Request, **path: str) -> HttpResponse:
        self.authorise()
        dry_run = bool(request.query_params) and self.query(CommandQuery).get("dry_run", False)
        data, key = self.sent, "" if dry_run else idempotency_key(request)
        with writing(self.author, dry_run=dry_run) as write:
            mark = fingerprint(request.path, data) if key else ""
            if key and (given := idempotency.claim(write, key)):
                self._require_reach(require_same(given, mark))
                return replayed(self.disclose(given))
            status, answer = self.perform(write, self.body.read(data))
            if dry_run and status != HTTPStatus.CONFLICT:
                status, answer = HTTPStatus.OK, DryRun(True, answer)
            given = idempotency.Given(mark, int(status), to_json(answer), self._token_stations)
            if key:
                idempotency.remember(write, key, given)
        return respond(self.disclose(given))

    @property
    def _token_stations(self) -> list[str] | None:
        token = self.request.auth
        return token.stations if isinstance(token, Token) else None

    def _require_reach(self, given: idempotency.Given) -> None:
        """A user's tokens share their keys, but a narrow one must not read a wider one's answer."""
        limit, first = self._token_stations, given.token_stations
        if limit is None or "station" in self.kwargs:
            return  # a station in the path has been checked already
        if first is None or not {*first} <= {*limit}:
            raise Forbidden("Этот запрос уже сделан с токеном, которому доступны другие станции.")


class CommandView(ActionView):
    """An action that the rules judge, answered with the entry it made or changed."""

    command: ClassVar[type[Command]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "command" in vars(cls) and "body" not in vars(cls):
            cls.body = body_of(cls.command)

    def authorise(self) -> None:
        require_role(self.command, self.author.person.role)
        if roles_for(self.command) == {Role.ADMIN}:
            self.require_admin()

    def build(self, values: Data) -> Command:
        return self.command(station=self.station, **values)  # type: ignore[call-arg]

    def answer(self, result: Result) -> object:
        raise NotImplementedError

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        at, late = values.pop("at", None), values.pop("late", False)
        command = self.build(values)
        try:
            return self.status, self.answer(write.run(command, at, late=late))
        except Refusal as refusal:
            write.log_refusal(command, refusal)
            return HTTPStatus.CONFLICT, problems.of_refusal(refusal)


def idempotency_key(request: Request) -> str:
    """Kept as the header's bytes came, and judged as the text that they spell."""
    key = text = str(request.META.get("HTTP_IDEMPOTENCY_KEY", "")).strip(" \t").strip('"')
    with suppress(UnicodeError):
        text = key.encode("latin-1").decode()
    if len(text) > LONGEST_KEY or not text.isprintable():
        raise Invalid("Idempotency-Key", f"Ключ — не более {LONGEST_KEY} печатных знаков.")
    return key


def fingerprint(path: str, data: Data) -> str:
    """Keyed, because a body may hold a password."""
    return salted_hmac("idempotency", media.canonical([path, data]), algorithm="sha256").hexdigest()


def require_same(given: idempotency.Given, mark: str) -> idempotency.Given:
    if given.fingerprint != mark:
        detail = "Этот ключ уже использован с другим запросом. Возьмите новый ключ."
        raise problems.ProblemError(HTTPStatus.UNPROCESSABLE_ENTITY, "key_reused", detail)
    return given


def replayed(given: idempotency.Given) -> HttpResponse:
    response = respond(given)
    response["Idempotent-Replayed"] = "true"
    return response


def respond(given: idempotency.Given) -> HttpResponse:
    refused = given.status >= HTTPStatus.BAD_REQUEST
    content_type = problems.CONTENT_TYPE if refused else "application/json"
    return HttpResponse(given.body, content_type, given.status)


class ListView(ApiView):
    """GET: one page of a list."""

    filters: ClassVar[type[Strict]] = DayQuery
    lists: ClassVar[Any]

    def find(self, query: Data) -> Sequence[Any] | QuerySet[Any]:
        raise NotImplementedError

    def present(self, found: list[Any]) -> list[Any]:
        return found

    def get(self, request: Request, **path: str) -> Response:
        query = self.query(self.filters)
        offset, limit = query.get("offset", 0), query.get("limit", USUAL_PAGE)
        found = list(self.find(query)[offset : offset + limit + 1])
        following = self.address(offset=offset + limit) if len(found) > limit else None
        return Response(Page(self.present(found[:limit]), following))


class EntryView(ApiView):
    """GET: one entry."""

    shows: ClassVar[Any]
    filters: ClassVar[type[Strict]] = Strict

    def show(self, query: Data) -> object:
        raise NotImplementedError

    def get(self, request: Request, **path: str) -> Response:
        return Response(self.show(self.query(self.filters)))


def period(query: Data) -> tuple[datetime, datetime]:
    return day_bounds(query.get("date") or day_of(timezone.now()))
