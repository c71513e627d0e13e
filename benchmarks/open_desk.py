"""An open desk with no browser: the requests of live.js and offline/keeping.js, at their times."""

import asyncio
import json
import secrets
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from http import HTTPStatus
from http.cookies import SimpleCookie
from typing import Any, NamedTuple
from urllib.parse import urlencode

GATHERING, PAINTING, RECORD_GATHERING = 0.03, 0.02, 0.25
ROUND, WHOLE_JOURNAL_ROUND = 30, 600
RECORD_PAUSES = (1, 4, 8, 15)
CAN_WAIT = {"Peregon-Can-Wait": 1}
PATIENCE, SILENCE = 6, 7  # after these a desk shows «нет данных»
OF_TRAINS = ("shift.", "movement.", "train")


class Answer(NamedTuple):
    status: int
    headers: dict[str, str]
    body: bytes


class Connections:
    """One browser's. A thousand `http.client`s in threads would cost more than the server does."""

    def __init__(self, port: int, cookies: str) -> None:
        self.port, self.cookies, self.mark = port, cookies, ""
        self._idle: list[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = []

    def _head(self, line: str, headers: dict[str, Any]) -> bytes:
        seen = self.mark and f"; peregon_seen={self.mark}"
        named = headers | {"Host": "127.0.0.1", "Cookie": self.cookies + seen}
        lines = [f"{line} HTTP/1.1", *(f"{name}: {value}" for name, value in named.items())]
        return "\r\n".join([*lines, "", ""]).encode()

    async def ask(self, line: str, headers: dict[str, Any], body: bytes = b"") -> Answer:
        while self._idle and self._idle[-1][0].at_eof():
            self._idle.pop()[1].close()
        async with asyncio.timeout(PATIENCE):
            reader, writer = self._idle.pop() if self._idle else await self._connect()
            writer.write(self._head(line, headers | {"Content-Length": len(body)}) + body)
            first, *rest = (await reader.readuntil(b"\r\n\r\n")).decode().splitlines()[:-1]
            found = {name.lower(): value for name, _, value in (h.partition(": ") for h in rest)}
            content = await reader.readexactly(int(found.get("content-length", 0)))
        self._idle.append((reader, writer))
        if (status := int(first.split()[1])) >= HTTPStatus.MULTIPLE_CHOICES:
            raise RuntimeError(f"{line}: {status} {content.decode()[:300]}")
        return Answer(status, found, content)

    async def stream(self) -> AsyncIterator[dict[str, Any]]:
        reader, writer = await self._connect()
        writer.write(self._head("GET /api/v1/events/stream", {}))
        if b" 200 " not in await reader.readline():
            raise RuntimeError("the stream was refused")
        last = time.monotonic()
        while line := await reader.readline():
            if line.startswith(b"data:"):
                if time.monotonic() - last > SILENCE:
                    raise RuntimeError("the stream fell silent")
                last = time.monotonic()
                yield json.loads(line[5:])
        raise RuntimeError("the stream ended")

    async def _connect(self) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        return await asyncio.open_connection("127.0.0.1", self.port)


@dataclass
class OpenDesk:
    """It shows the train journal. `phase`, from 0 to 1, is how far it is through its rounds."""

    code: str
    browser: Connections
    phase: float
    journal_cursor: str = ""
    record_cursor: str = ""
    joined: asyncio.Event = field(default_factory=asyncio.Event)
    record_lags: list[float] = field(default_factory=list)
    _types: list[str] = field(default_factory=list)
    _heard_seq: int = 0
    _shown_seq: int = 0
    _unkept_since: float | None = None
    _for_page: asyncio.Event = field(default_factory=asyncio.Event)
    _for_record: asyncio.Event = field(default_factory=asyncio.Event)
    _loading: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def post(self, route: str, body: dict[str, Any]) -> Any:
        headers = {
            "Content-Type": "application/json",
            "Idempotency-Key": secrets.token_hex(12),
            "X-CSRFToken": SimpleCookie(self.browser.cookies)["csrftoken"].value,
        }
        line = f"POST /api/v1/stations/{self.code}/{route}"
        return json.loads((await self.browser.ask(line, headers, json.dumps(body).encode())).body)

    async def show_panel(self) -> None:
        async with self._loading:
            await self._panel()

    async def show_journal(self) -> None:
        headers = {"Peregon-Cursor": self.journal_cursor} if self.journal_cursor else {}
        answer = await self.browser.ask(f"GET /desk/{self.code}/trains", headers)
        self.journal_cursor = answer.headers["peregon-cursor"]

    async def fetch_record(self) -> bool:
        """Gives False if the server put it off."""
        query = urlencode({"after": self.record_cursor} if self.record_cursor else {})
        answer = await self.browser.ask(f"GET /offline/record/{self.code}?{query}", CAN_WAIT)
        if answer.body:
            self.record_cursor = json.loads(answer.body)["cursor"]
        return bool(answer.body)

    async def listen(self, on_event: Callable[[str], None]) -> None:
        async for message in self.browser.stream():
            self.joined.set()
            if "type" not in message:
                self.browser.mark = message["mark"]
                continue
            on_event(message["type"])
            self._types.append(message["type"])
            self._heard_seq = message["seq"]
            self._unkept_since = self._unkept_since or time.perf_counter()
            self._for_page.set()
            self._for_record.set()

    async def keep_up(self) -> None:
        async with asyncio.TaskGroup() as group:
            for work in (self._keep_page, self._keep_record, self._alarm_round, self._whole_round):
                group.create_task(work())

    @property
    def record_lag(self) -> list[float]:
        """From hearing of an entry to having it in the last record, or else until now."""
        since = self._unkept_since
        return [*self.record_lags, *([time.perf_counter() - since] if since else [])]

    async def _panel(self) -> None:
        answer = await self.browser.ask(f"GET /desk/{self.code}/panel", {})
        self._shown_seq = int(answer.headers["peregon-seq"])

    async def _keep_page(self) -> None:
        wait = ROUND * self.phase
        while True:
            is_told, wait = await _comes(self._for_page, wait, GATHERING), ROUND
            async with self._loading:
                types, self._types = self._types, []
                if not is_told or self._shown_seq < self._heard_seq:
                    await self._panel()
                if any(each.startswith(OF_TRAINS) for each in types):
                    await asyncio.sleep(PAINTING)
                    await self.show_journal()

    async def _keep_record(self) -> None:
        wait, put_off = ROUND * self.phase, 0
        while True:
            await _comes(self._for_record, wait, RECORD_GATHERING)
            since = self._unkept_since
            if not await self.fetch_record():
                wait, put_off = RECORD_PAUSES[put_off], min(put_off + 1, len(RECORD_PAUSES) - 1)
                continue
            wait, put_off = ROUND, 0
            if since:
                self.record_lags.append(time.perf_counter() - since)
                self._unkept_since = time.perf_counter() if self._for_record.is_set() else None

    async def _alarm_round(self) -> None:
        await asyncio.sleep(ROUND * self.phase)
        while True:
            answer = await self.browser.ask("GET /status/alarm", CAN_WAIT)
            await asyncio.sleep(ROUND if answer.status == HTTPStatus.OK else PATIENCE)

    async def _whole_round(self) -> None:
        await asyncio.sleep(WHOLE_JOURNAL_ROUND * self.phase)
        while True:
            self.journal_cursor = ""
            await self.show_journal()
            await asyncio.sleep(WHOLE_JOURNAL_ROUND)


async def _comes(news: asyncio.Event, within: float, gathering: float) -> bool:
    with suppress(TimeoutError):
        async with asyncio.timeout(within):
            await news.wait()
    is_told = news.is_set()
    await asyncio.sleep(gathering)
    news.clear()
    return is_told
