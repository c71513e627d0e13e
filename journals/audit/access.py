"""Users and their tokens in the trail."""

from journals.audit import trail
from journals.audit.models import Action
from journals.network import changes
from journals.network.models import Station, Token, User
from journals.rules.clock import moscow
from journals.rules.people import Person


def record_saved(who: Person, before: User | None, after: User) -> None:
    was = _facts(before) if before else None
    difference = changes.difference(was, _facts(after))
    details = list(difference.details) if difference else []
    if before and before.password != after.password and after.has_usable_password():
        details.append("Новый пароль")
    if details:
        action = Action.USER_CHANGED if before else Action.USER_CREATED
        trail.record(action, who, trail.name_of(after), *details)


def _facts(user: User) -> changes.Facts:
    names = dict(Station.objects.filter(code__in=user.stations).values_list("code", "name"))
    # With its code, as two stations may share a name.
    coded = {code: f"{name} ({code})" for code, name in names.items()}
    facts = changes.of_person(user.person, user.stations, user.is_active, coded)
    kept = {"Пароль хранится": "в каталоге" if user.directory else "в этой системе"}
    return changes.Facts(facts.subject, facts.values | kept)


def record_issued(token: Token) -> None:
    term = f"Срок: до {moscow(token.expires_at):%d.%m.%Y %H:%M}"
    limit = f"Только станции: {', '.join(token.stations)}" if token.stations else ""
    trail.record(Action.TOKEN_ISSUED, token.user.person, _token_name(token), term, limit)


def record_revoked(who: Person, token: Token, why: str = "") -> None:
    owner = f"Владелец: {trail.name_of(token.user)}"
    trail.record(Action.TOKEN_REVOKED, who, _token_name(token), owner, why)


def _token_name(token: Token) -> str:
    return f"токен № {token.pk} {token.name}".strip()
