"""Writing to the audit trail."""

from urllib.parse import urlsplit

from journals.audit import origin
from journals.audit.models import Action, Entry
from journals.network.models import User
from journals.rules.people import Person


def draft(action: Action, who: Person | None, subject: str = "", *details: str) -> Entry:
    """An entry not yet saved. `who` is None for a stranger."""
    came = origin.current()
    return Entry(
        action=action,
        username=who.username if who else "",
        actor=who.signature if who else "",
        via=came.via,
        source=came.source,
        subject=_storable(subject),
        details=[_storable(each) for each in details if each],
    )


def record(action: Action, who: Person | None, subject: str = "", *details: str) -> None:
    """Call inside the change's own transaction, so that both are kept or neither is.

    The texts are Russian, and hold no secret: an entry can never be taken out.
    """
    draft(action, who, subject, *details).save(force_insert=True)


def name_of(user: User) -> str:
    return f"{user.person.name} ({user.username})"


def host_of(url: str) -> str:
    """The part of an address that may be recorded: its login, path and query may be secrets."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"


def _storable(text: str) -> str:
    """A file's name need not be valid UTF-8."""
    return text.encode(errors="replace").decode()
