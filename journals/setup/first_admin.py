"""How an empty system gets its admin."""

import hashlib
import secrets
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.db.models import QuerySet
from django.utils import timezone

from journals.ledger.setup import has_admin, save_user, take_turn
from journals.ledger.write import writing
from journals.network.authors import SYSTEM
from journals.network.models import User
from journals.rules.people import Role
from journals.rules.refusals import Forbidden
from journals.setup.models import FirstLink

LINK_HOURS = 24
DEAD_LINK = (
    "Эта ссылка уже использована или устарела. Если администратора ещё нет, "
    "перезапустите «Перегон»: он напечатает новую."
)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def _live(secret: str) -> QuerySet[FirstLink]:
    return FirstLink.objects.filter(digest=_digest(secret), expires_at__gt=timezone.now())


def new_link() -> str:
    """The secret of a link that replaces all earlier ones."""
    secret = secrets.token_urlsafe(32)
    FirstLink.objects.all().delete()
    expires_at = timezone.now() + timedelta(hours=LINK_HOURS)
    FirstLink.objects.create(digest=_digest(secret), expires_at=expires_at)
    return secret


def is_live(secret: str) -> bool:
    return _live(secret).exists() and not has_admin()


def create_by_link(secret: str, values: Mapping[str, Any]) -> User:
    admin = User()
    with writing(SYSTEM) as write:
        take_turn()
        if not is_live(secret):
            raise Forbidden(DEAD_LINK)
        FirstLink.objects.all().delete()
        save_user(write, admin, {**values, "role": Role.ADMIN})
    return admin


def create_with_password(password: str) -> None:
    """Whoever sets the environment owns the machine, so the password policy does not apply."""
    admin = User(username="admin", surname="Администратор", role=Role.ADMIN)
    with writing(SYSTEM) as write:
        take_turn()
        if not has_admin():
            FirstLink.objects.all().delete()
            save_user(write, admin, {}, hashed=make_password(password))
