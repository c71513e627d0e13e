from collections.abc import Mapping
from typing import Any

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from journals.network import tokens
from journals.network.models import Token, User


def bearer_token(meta: Mapping[str, Any]) -> Token | None:
    """None if the request names no token; an error if it names a bad one."""
    scheme, _, secret = meta.get("HTTP_AUTHORIZATION", "").partition(" ")
    if scheme.lower() != "bearer":
        return None
    token = tokens.find(secret.strip())
    if token is None:
        raise AuthenticationFailed("Токен неверен, отозван или истёк. Получите новый.")
    return token


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        token = bearer_token(request.META)
        return (token.user, token) if token else None

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
