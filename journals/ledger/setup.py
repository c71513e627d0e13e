"""Changes to the network and its people, which go through the ledger like everything else."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib.auth import password_validation
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone

from journals.audit import access
from journals.audit import setup as audit
from journals.ledger import rows, state
from journals.ledger.models import Entry
from journals.ledger.write import Result, Writing, keys_of
from journals.network import changes
from journals.network.authors import Author
from journals.network.models import Section, Station, User
from journals.network.plan import Change, plan
from journals.rules import events as e
from journals.rules.access import require_role
from journals.rules.commands import DefineNetwork, DefineUser
from journals.rules.people import Role
from journals.rules.refusals import OURS, Code, Invalid, Refusal
from journals.rules.world import World

BATCH = 500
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
        e.StationDoubted,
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
    with audit.recording(write.author.person, lambda: audit.touched_by(command)):
        result = _run_in_batches(write, command, at)
    # Checked under the locks that `run` took, so that no first entry can slip in between.
    _require_no_history(Q(section__in=[*command.removed_sections, *turned]), "Перегон")
    _require_no_history(mentions, "Станция")
    # Or a later station with the same code would be open to them.
    for user in User.objects.filter(stations__overlap=list(command.removed_stations)):
        kept = [code for code in user.stations if code not in command.removed_stations]
        save_user(write, user, {"stations": kept}, at)
    return result


def _run_in_batches(write: Writing, command: DefineNetwork, at: datetime | None) -> Result:
    """A World is copied at every event, so one that holds a national list takes quadratic time."""
    stations, sections = command.stations, command.sections
    if len(stations) + len(sections) <= BATCH:
        return write.run(command, at)
    # Everything is locked first, in the order that all writers keep.
    state.with_locks(lambda world: None, keys_of(command))
    batches = [
        *(DefineNetwork(stations=stations[i : i + BATCH]) for i in range(0, len(stations), BATCH)),
        *(DefineNetwork(sections=sections[i : i + BATCH]) for i in range(0, len(sections), BATCH)),
    ]
    events = [event for batch in batches for event in write.run(batch, at).events]
    last = write.run(replace(command, stations=(), sections=()), at)
    return replace(last, events=events + last.events)


def recording_categories(author: Author) -> AbstractContextManager[None]:
    """Inside a transaction, wrap a `DefineCategories` in this to put it in the audit trail."""
    take_turn()
    return audit.recording(
        author.person, lambda: {"categories": changes.of_categories(state.read(World.categories))}
    )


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
    """Create or change a user.

    A new password, a move to the directory, or being switched off revokes their tokens.
    `hashed` is the password's hash, made beforehand so that no lock is held meanwhile.
    """
    require_role(DefineUser, write.author.person.role)
    take_turn()
    before = User.objects.filter(pk=user.pk).first()
    for name in ("username", "surname", "initials", "role", "stations", "is_active", "directory"):
        if name in values:
            setattr(user, name, values[name])
    moves = user.directory != bool(before and before.directory)
    _check_user(user, values)
    _check_password(user, values, moves=moves)
    if hashed:
        user.password = hashed
    elif "password" in values:
        user.set_password(values["password"])
    elif before is None or moves:
        user.set_unusable_password()
    user.save()
    access.record_saved(write.author.person, before, user)
    if "password" in values or moves or not user.is_active:
        _revoke_tokens(write.author, user)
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
    local_admins = User.objects.filter(role=Role.ADMIN, is_active=True, directory=False)
    if list(local_admins.values_list("pk", flat=True)) != [user.pk]:
        return
    if user.directory or not stays_admin:  # somebody must get in when the directory is down
        field = "directory" if stays_admin else "role"
        raise Invalid(field, "Должен остаться хотя бы один администратор с местным паролем.")


def _check_password(user: User, values: Mapping[str, Any], *, moves: bool) -> None:
    """`moves`: the user goes to the directory, or comes back from it."""
    if user.directory and moves and settings.DIRECTORY is None:
        raise Invalid("directory", "Каталог не подключён: на сервере не задан PEREGON_LDAP_URL.")
    if user.directory and "password" in values:
        raise Invalid("password", "При входе через каталог местный пароль не задают.")
    if not user.directory and moves and "password" not in values:
        raise Invalid("password", "Для входа без каталога нужен местный пароль.")
    try:
        if "password" in values:
            password_validation.validate_password(values["password"], user)
    except ValidationError as error:
        raise Invalid("password", " ".join(error.messages)) from error


def _revoke_tokens(author: Author, user: User) -> None:
    now, unrevoked = timezone.now(), user.tokens.filter(revoked_at=None)
    why = "Пароль изменён" if user.is_active else "Работник отключён"
    for token in unrevoked.filter(expires_at__gt=now).order_by("id"):
        access.record_revoked(author.person, token, why)
    unrevoked.update(revoked_at=now)
