"""Notices between machines that share the database but not a data folder.

Each is sealed with the secret key, so the database's owner cannot write one. A notice is only a
copy of what its machine keeps, so a database that is down or not yet upgraded is no error here.
"""

from contextlib import suppress
from typing import TypeVar

import msgspec
from django.db import Error, transaction
from django.utils.crypto import constant_time_compare, salted_hmac

from journals.operations.models import Notice

T = TypeVar("T")
Notices = dict[str, str]


def post(name: str, record: object) -> None:
    value = msgspec.json.encode(record).decode()
    with suppress(Error), transaction.atomic():
        Notice.objects.bulk_create(
            [Notice(name, value, _seal(name, value))],
            update_conflicts=True,
            unique_fields=["name"],
            update_fields=["value", "seal"],
        )


def read() -> Notices:
    with suppress(Error):
        return {
            notice.name: notice.value
            for notice in Notice.objects.all()
            if constant_time_compare(notice.seal, _seal(notice.name, notice.value))
        }
    return {}


def decoded(text: str | bytes | None, kind: type[T]) -> T | None:
    """None for what is absent, damaged or of another kind."""
    try:
        return msgspec.json.decode(text or "", type=kind)
    except msgspec.DecodeError:
        return None


def _seal(name: str, value: str) -> str:
    return salted_hmac(f"notice {name}", value, algorithm="sha256").hexdigest()
