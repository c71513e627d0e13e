"""Passwords that can be read out over the telephone and typed in a hurry."""

from django.utils.crypto import get_random_string

_UNMISTAKABLE = "abcdefghkmnprstuvwxyz23456789"


def new_password() -> str:
    return "-".join(get_random_string(4, _UNMISTAKABLE) for _ in range(3))
