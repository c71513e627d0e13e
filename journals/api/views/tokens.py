from datetime import datetime
from http import HTTPStatus

from django.contrib.auth import authenticate
from msgspec import Struct
from rest_framework.request import Request
from rest_framework.response import Response

from journals.api import media
from journals.api.bodies.setup import SignInBody
from journals.api.problems import ProblemError
from journals.api.views.base import ApiView
from journals.network import tokens
from journals.network.models import User
from journals.rules.clock import moscow


class NewToken(Struct, kw_only=True):
    id: int
    token: str
    expires_at: datetime


class Tokens(ApiView):
    """Exchange a username and password for a token."""

    authentication_classes = permission_classes = ()
    body, answers = SignInBody, NewToken

    def post(self, request: Request) -> Response:
        user = authenticate(request._request, **self.body.read(media.parse(request.body)))
        if not isinstance(user, User):
            detail = "Имя пользователя или пароль неверны."
            raise ProblemError(HTTPStatus.UNAUTHORIZED, "unauthenticated", detail)
        token, secret = tokens.issue(user)
        entry = NewToken(id=token.pk, token=secret, expires_at=moscow(token.expires_at))
        return Response(entry, HTTPStatus.CREATED)
