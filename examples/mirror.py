"""Mirror the state of a district's lines, and print each change. Needs only Python.

PEREGON_TOKEN=... python3 mirror.py http://127.0.0.1:8000 [DISTRICT]
"""

import json
import os
import sys
import time
from collections.abc import Iterator
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

SILENCE_SECONDS = 10  # the server pings every 3
RETRY_SECONDS = 1
NEED_A_SNAPSHOT = {"history.cut", "section.defined", "section.removed"}


class Mirror:
    def __init__(self, server: str, token: str, district: str = "") -> None:
        self.server, self.token, self.district = server.rstrip("/"), token, district
        self.lines: dict[tuple[str, int], dict[str, Any]] = {}
        self.cursor: dict[str, Any] = {}

    def get(self, path: str, query: dict[str, Any]) -> HTTPResponse:
        address = f"{self.server}/api/v1/{path}?{urlencode(query)}"
        request = Request(address, headers={"Authorization": f"Bearer {self.token}"})
        response: HTTPResponse = urlopen(request, timeout=SILENCE_SECONDS)
        return response

    def take_snapshot(self) -> None:
        with self.get("snapshot", {"district": self.district} if self.district else {}) as answer:
            snapshot = json.load(answer)
        self.cursor = {"after": snapshot["seq"], "epoch": snapshot["epoch"]}
        self.lines.clear()
        for section in snapshot["sections"]:
            for line in section["lines"]:
                self.show(section["code"], line)

    def events(self) -> Iterator[dict[str, Any]]:
        with self.get("events/stream", self.cursor) as stream:
            fields: dict[bytes, bytes] = {}
            for row in stream:
                if row != b"\n":
                    name, _, value = row.partition(b": ")
                    fields[name] = value
                    continue
                if b"id" in fields:  # a ping has none
                    yield json.loads(fields[b"data"])
                fields = {}

    def follow(self) -> None:
        if not self.cursor:
            self.take_snapshot()
        for event in self.events():
            if event["type"] in NEED_A_SNAPSHOT:
                self.cursor = {}
                return
            if event["type"] == "line.changed":
                line = event["data"]["line"]
                if (event["section"], line["track"]) in self.lines:
                    self.show(event["section"], line)
            self.cursor["after"] = event["seq"]

    def show(self, section: str, line: dict[str, Any]) -> None:
        self.lines[section, line["track"]] = line
        state = line["state"] + (",closed" if line["closed"] else "")
        print(section, line["track"], line["working"], state, *line["trains"], flush=True)

    def run(self) -> None:
        while True:
            try:
                self.follow()
            except HTTPError as error:
                if error.code == HTTPStatus.GONE:
                    self.cursor = {}
                elif error.code < 500 and error.code != HTTPStatus.TOO_MANY_REQUESTS:
                    sys.exit(f"{error.code}: {error.read().decode()}")
            except (OSError, HTTPException) as error:
                print(f"No connection, so the lines may be out of date: {error}", file=sys.stderr)
            time.sleep(RETRY_SECONDS)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or "PEREGON_TOKEN" not in os.environ:
        sys.exit(__doc__)
    Mirror(sys.argv[1], os.environ["PEREGON_TOKEN"], *sys.argv[2:]).run()
