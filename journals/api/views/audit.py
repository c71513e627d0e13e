"""The audit trail."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from msgspec import Struct

from journals.api.bodies.fields import Choice, Data, Moment, Text
from journals.api.bodies.queries import PageQuery
from journals.api.views.base import ListView
from journals.audit import queries
from journals.audit.models import Action, Entry, Via
from journals.network.codec import from_plain
from journals.network.models import Token
from journals.rules.refusals import Forbidden


class AuditQuery(PageQuery):
    """`action` is one action, or the first word of several. `q` is a part of any text.

    `start` is included, and `end` is not.
    """

    action = Choice(*queries.GROUPS, *Action.values, required=False)
    username = Text(64, required=False)
    q = Text(80, required=False)
    start = Moment(required=False)
    end = Moment(required=False)


class AuditEntry(Struct, kw_only=True):
    """`source` is the client's address or, for a command, the system account that ran it.

    In a failed sign-in, `username` is the one tried, or empty if it is no user's.
    """

    id: int
    at: datetime
    action: Action
    username: str
    actor: str
    via: Via
    source: str
    subject: str
    details: list[str]


class AuditTrail(ListView):
    """Sign-ins, changes of access and set-up, restores and exports, the oldest first.

    For an admin or an inspector, with a token that is not limited to stations.
    """

    filters, lists = AuditQuery, AuditEntry

    def find(self, query: Data) -> QuerySet[Entry]:
        token = self.request.auth
        is_limited = isinstance(token, Token) and token.stations is not None
        if is_limited or self.author.person.role not in queries.READERS:
            raise Forbidden("Это доступно администратору и ревизору, с токеном на все станции.")
        wanted = {name: query[name] for name in query.keys() - {"limit", "offset"}}
        return queries.entries(**wanted).order_by("id")

    def present(self, found: list[Any]) -> list[Any]:
        return [from_plain(entry, AuditEntry) for entry in found]
