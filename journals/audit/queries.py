"""Reading the trail."""

import re
from datetime import datetime

from django.db.models import Q, QuerySet

from journals.audit.models import Action, Entry
from journals.rules.people import Role

READERS = (Role.ADMIN, Role.INSPECTOR)
# An action's first word.
GROUPS = {
    "sign_in": "Входы и выходы",
    "user": "Работники и должности",
    "token": "Токены",
    "webhook": "Подписки на события",
    "setup": "Настройка",
    "export": "Выгрузки",
    "database": "База данных",
}
_SEARCHED = ("username", "actor", "source", "subject", "details")


def entries(
    action: str = "",
    username: str = "",
    q: str = "",
    start: datetime | None = None,
    end: datetime | None = None,
) -> QuerySet[Entry]:
    """`action` is one action or a group of them; `q` is a part of any text; `end` is excluded."""
    found = Entry.objects.all()
    if action:
        named = [each for each in Action.values if action in (each, each.partition(".")[0])]
        found = found.filter(action__in=named)
    if username:
        found = found.filter(username=username)
    if q:
        matches = {f"{name}__regex": _in_any_case(q) for name in _SEARCHED}
        found = found.filter(Q(**matches, _connector=Q.OR))
    if start:
        found = found.filter(at__gte=start)
    if end:
        found = found.filter(at__lt=end)
    return found


def _in_any_case(text: str) -> str:
    """Under the C locale PostgreSQL does not know the cases of Cyrillic letters."""
    return "".join(f"[{x}{x.swapcase()}]" if x.isalpha() else re.escape(x) for x in text)
