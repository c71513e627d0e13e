"""Changes to the network and its people, which go through the ledger like everything else."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone

from journals.ledger import rows
from journals.ledger.models import Entry
from journals.ledger.write import Result, Writing
from journals.network.models import Section, Station, Token, User
from journals.network.plan import Change, plan
from journals.rules import events as e
from journals.rules.access import require_role
from journals.rules.commands import DefineNetwork, DefineUser
from journals.rules.people import Role
from journals.rules.refusals import OURS, Code, Invalid, Refusal

_SETUP_LOCK = int.from_bytes(b"network")
_NOT_HISTORY = [
    kind.TYPE
    for kind in (
        e.StationDefined,
        e.StationRemoved,
        e.SectionDefined,
        e.SectionRemoved,
        e.LineChanged,
        e.LineDoubted,
    )
]


def has_admin() -> bool:
    return User.objects.filter(role=Role.ADMIN).exists()


def take_turn() -> None:
    """Set-up changes go one at a time: this waits, then holds until the transaction ends."""
    rows.execute([rows.Statement("SELECT pg_advisory_xact_lock(%s)", [_SETUP_LOCK])])


def change_network(write: Writing, change: Change, at: datetime | None = None) -> Result:
    """All or nothing: on a Refusal or Invalid, the caller's transaction must be rolled back."""
    require_role(DefineNetwork, write.author.person.role)
    take_turn()
    command = plan(change)
    known = Section.objects.in_bulk([layout.code for layout in command.sections])
    turned = [
        layout.code
        for layout in command.sections
        if layout.code in known
        and known[layout.code].stations[:2] != [layout.odd_from.code, layout.odd_to.code]
    ]
    mentions = _mentions(command.removed_stations)
    result = write.run(command, at)
    # Checked under the locks that `run` took, so that no first entry can slip in between.
    _require_no_history(Q(section__in=[*command.removed_sections, *turned]), "Перегон")
    _require_no_history(mentions, "Станция")
    # Or a later station with the same code would be open to them.
    for user in User.objects.filter(stations__overlap=list(command.removed_stations)):
        kept = [code for code in user.stations if code not in command.removed_stations]
        save_user(write, user, {"stations": kept}, at)
    return result


def _mentions(stations: Sequence[str]) -> Q:
    """A post that keeps no journal here appears only in its section's entries."""
    about = Q(station__in=stations)
    for each in Station.objects.filter(code__in=stations):
        about |= Q(section__in=each.setup.sections, payload__contains=f'"{each.code}"')
    return about


def _require_no_history(about: Q, what: str) -> None:
    if Entry.objects.filter(about).exclude(type__in=_NOT_HISTORY).exists():
        detail = f"{what} уже есть в журналах: удалить или переставить нельзя, записи хранятся."
        raise Refusal(Code.IN_USE, OURS, detail)


def save_user(
    write: Writing,
    user: User,
    values: Mapping[str, Any],
    at: datetime | None = None,
    *,
    hashed: str | None = None,
) -> Result:
    """Create or change a user. A new password, or being switched off, revokes their tokens.

    `hashed` is the password's hash, made beforehand so that no lock is held meanwhile.
    """
    require_role(DefineUser, write.author.person.role)
    take_turn()
    for name in ("username", "surname", "initials", "role", "stations", "is_active"):
        if name in values:
            setattr(user, name, values[name])
    _check_user(user, values)
    if hashed:
        user.password = hashed
    elif "password" in values:
        user.set_password(values["password"])
    elif user.pk is None:
        user.set_unusable_password()
    user.save()
    if "password" in values or not user.is_active:
        Token.objects.filter(user=user, revoked_at=None).update(revoked_at=timezone.now())
    command = DefineUser(person=user.person, stations=tuple(user.stations), active=user.is_active)
    return write.run(command, at)


def _check_user(user: User, values: Mapping[str, Any]) -> None:
    others = User.objects.exclude(pk=user.pk)
    if user.username == "system" or others.filter(username__iexact=user.username).exists():
        raise Invalid("username", f"Имя пользователя {user.username} уже занято.")
    stated = set(values.get("stations", ()))
    known = Station.objects.filter(code__in=stated).values_list("code", flat=True)
    if unknown := sorted(stated - set(known)):
        raise Invalid("stations", f"Таких станций нет: {', '.join(unknown[:10])}.")
    stays_admin = user.is_active and user.role == Role.ADMIN
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).values_list("pk", flat=True)
    if not stays_admin and list(admins) == [user.pk]:
        raise Invalid("role", "Должен остаться хотя бы один администратор.")
    try:
        if "password" in values:
            password_validation.validate_password(values["password"], user)
    except ValidationError as error:
        raise Invalid("password", " ".join(error.messages)) from error
