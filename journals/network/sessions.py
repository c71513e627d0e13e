"""A browser's session and its user, read by prepared statements: every request pays for both."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import IntegerField, Value
from django.db.models.functions import Cast
from django.utils import timezone

from journals.network.models import User
from journals.network.prepared import Lookup

_session = Lookup(lambda key: Session.objects.filter(session_key=key))
_user = Lookup(lambda id: User.objects.filter(id=Cast(Value(id), IntegerField()), is_active=True))


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, object]:
        key = self.session_key or ""
        for row in _session.all(key) if key.isalnum() else ():
            if row.expire_date > timezone.now():
                return self.decode(row.session_data)
        return super().load()


def active_user(user_id: int) -> User | None:
    return next(iter(_user.all(str(user_id))), None)
