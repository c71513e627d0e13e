"""A stream's short visits to the database: signing in, and reading what it has missed."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth import get_user
from django.db import connection
from django.http import HttpRequest
from rest_framework.exceptions import NotAuthenticated

from journals.api.authentication import bearer_token
from journals.api.cursors import require_continuity
from journals.api.limits import require_pace
from journals.ledger import feed, marks
from journals.network.authors import Author
from journals.network.models import User
from journals.network.sessions import SessionStore

PAGE = 500
# Apart from the request threads, so that a crowd of streams never holds up a command.
_threads = ThreadPoolExecutor(2, thread_name_prefix="stream")


@dataclass(frozen=True, slots=True)
class Reading:
    position: feed.Position
    reach: feed.Reach
    events: list[feed.EventEntry]

    @property
    def cursor(self) -> int:
        return self.events[-1].seq if len(self.events) == PAGE else self.position.seq


async def read(
    request: HttpRequest, after: int | None, epoch: str | None = None, *, opening: bool = False
) -> Reading:
    loop = asyncio.get_running_loop()
    return await loop.run_in_executor(_threads, _read, request, after, epoch, opening)


async def reach_of(request: HttpRequest) -> feed.Reach:
    return await asyncio.get_running_loop().run_in_executor(_threads, _reach_of, request)


def _reach_of(request: HttpRequest) -> feed.Reach:
    marks.bring(request)
    try:
        return feed.Reach.of(_author(request))
    finally:
        connection.close()


def _read(request: HttpRequest, after: int | None, epoch: str | None, opening: bool) -> Reading:
    marks.bring(request)
    try:
        position, author = feed.position(), _author(request)
        if opening:
            require_pace(f"user {author.person.username}")
        reach = feed.Reach.of(author)
        after = position.seq if after is None else after
        require_continuity(position, after, epoch)
        return Reading(position, reach, feed.read(reach, after, position.seq, PAGE))
    finally:
        connection.close()  # back to the pool


def _author(request: HttpRequest) -> Author:
    if token := bearer_token(request.META):
        return Author.of(token.user, token)
    request.session = SessionStore(request.COOKIES.get(settings.SESSION_COOKIE_NAME))
    user = get_user(request)
    if not isinstance(user, User):
        raise NotAuthenticated
    return Author.of(user)
