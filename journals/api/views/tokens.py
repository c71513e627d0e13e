from dataclasses import replace
from datetime import datetime
from http import HTTPStatus
from typing import Any

import msgspec
from django.contrib.auth import authenticate
from django.db.models import QuerySet
from msgspec import Struct

from journals.api.bodies.fields import Data, Strict
from journals.api.bodies.queries import PageQuery
from journals.api.bodies.setup import SignInBody
from journals.api.problems import ProblemError
from journals.api.views.base import ActionView, ApiView, ListView
from journals.audit import access, sign_ins
from journals.ledger.idempotency import Given
from journals.ledger.write import Writing
from journals.network import directory, tokens
from journals.network.authors import Author
from journals.network.codec import to_json
from journals.network.models import Token, User
from journals.rules.clock import moscow
from journals.rules.refusals import Invalid


class TokenEntry(Struct, kw_only=True):
    """`stations` is null for a token that reaches all of its user's."""

    id: int
    username: str
    name: str
    stations: list[str] | None
    created_at: datetime
    expires_at: datetime
    revoked_at: datetime | None


class NewToken(TokenEntry, kw_only=True):
    """`token` is shown only here."""

    token: str


def entry(token: Token) -> TokenEntry:
    return TokenEntry(
        id=token.pk,
        username=token.user.username,
        name=token.name,
        stations=token.stations,
        created_at=moscow(token.created_at),
        expires_at=moscow(token.expires_at),
        revoked_at=token.revoked_at and moscow(token.revoked_at),
    )


def within_reach(view: ApiView) -> QuerySet[Token]:
    """An admin's reach is all tokens, a user's their own, and a limited token's only itself."""
    found, used = Token.objects.select_related("user").order_by("id"), view.request.auth
    if isinstance(used, Token) and used.stations is not None:
        return found.filter(pk=used.pk)
    if view.author.reads_everything:
        return found
    return found.filter(user__username=view.author.person.username)


class Tokens(ActionView, ListView):
    """Your tokens; an admin sees everyone's."""

    route = "tokens"
    does = "Exchange a username and password for a token."
    open_methods = ("POST",)
    body, answers, filters, lists = SignInBody, NewToken, PageQuery, TokenEntry

    def authorise(self) -> None:
        values, request = self.body.read(self.sent), self.request._request
        try:
            user = authenticate(request, username=values["username"], password=values["password"])
        except directory.UnavailableError as error:
            status = HTTPStatus.SERVICE_UNAVAILABLE
            raise ProblemError(status, "directory_unavailable", str(error)) from error
        if getattr(request, "axes_locked_out", False):
            detail = "Слишком много неудачных попыток: вход на время закрыт. Повторите позже."
            raise ProblemError(HTTPStatus.TOO_MANY_REQUESTS, "locked_out", detail)
        if not isinstance(user, User):
            detail = "Имя пользователя или пароль неверны."
            raise ProblemError(HTTPStatus.UNAUTHORIZED, "unauthenticated", detail)
        sign_ins.record_success(user)
        self.user, self.author = user, Author.of(user)

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        stations, seed = values.get("stations"), tokens.new_seed()
        if stations is not None:
            own = self.author.visible_stations().values_list("code", flat=True)
            if others := sorted({*stations} - {*own}):
                raise Invalid("stations", f"За вами не закреплены: {', '.join(others[:10])}.")
        name, expires_at = values.get("name", ""), values.get("expires_at")
        token, _ = tokens.issue(self.user, name, stations, expires_at, seed)
        access.record_issued(token)
        return self.status, NewToken(**msgspec.structs.asdict(entry(token)), token=seed)

    def disclose(self, given: Given) -> Given:
        """The answer kept for a repeat holds the seed, so that the database never holds a token."""
        answer = msgspec.json.decode(given.body)
        made = answer.get("entry", answer)
        made["token"] = tokens.secret_from(made["token"])
        return replace(given, body=to_json(answer))

    def find(self, query: Data) -> QuerySet[Token]:
        return within_reach(self)

    def present(self, found: list[Any]) -> list[Any]:
        return [entry(token) for token in found]


class RevokeToken(ActionView):
    """Revoke a token. Its open event streams end."""

    route = "tokens/<int:id>/revoke"
    body, answers, status = Strict, TokenEntry, HTTPStatus.OK

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        token = within_reach(self).get(pk=self.kwargs["id"])
        if token.revoked_at is None:
            access.record_revoked(self.author.person, token)
        tokens.revoke(token)
        return self.status, entry(token)
