"""Logs as one JSON object a line."""

import json
import logging
import re
import time
from dataclasses import dataclass
from datetime import UTC, datetime

STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
# A query may hold a mistyped sign-in, and the first administrator's link is itself a secret.
PRIVATE_IN_ADDRESSES = re.compile(r"(/setup/first/|\?)\S+")
REQUEST_LOGGERS = ("uvicorn.access", "django.request", "django.security")
OBJECT_ADDRESS = re.compile(r" at 0x\w+")
FREE_REPEATS = 3
QUIET_SECONDS = 300
REMEMBERED = 1000


class JsonFormatter(logging.Formatter):
    """Plain values passed as `extra` become fields of their own."""

    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "pid": record.process,
            "message": _message(record),
        }
        for name, value in _extras(record):
            entry.setdefault(name, value)
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, ensure_ascii=False)


def _message(record: logging.LogRecord) -> str:
    text = record.getMessage()
    if str(record.name).startswith(REQUEST_LOGGERS):
        return PRIVATE_IN_ADDRESSES.sub(r"\1…", text)
    return text


def _extras(record: logging.LogRecord) -> list[tuple[str, object]]:
    return [
        (name, value)
        for name, value in vars(record).items()
        if name not in STANDARD_FIELDS and isinstance(value, str | int | float)
    ]


@dataclass
class _Run:
    since: float
    count: int = 0


class RepeatFilter(logging.Filter):
    """Lets one complaint through a few times in five minutes, so that an outage fills no disk.

    The next line after that counts those left out in its field `repeats`.
    """

    def __init__(self) -> None:
        super().__init__()
        self._runs: dict[int, _Run] = {}

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.WARNING:
            return True
        if len(self._runs) > REMEMBERED:
            self._runs.clear()
        key, now = hash((record.name, _complaint(record))), time.monotonic()
        run = self._runs.setdefault(key, _Run(now))
        if now - run.since > QUIET_SECONDS:
            if run.count > FREE_REPEATS:
                record.repeats = run.count - FREE_REPEATS
            run = self._runs[key] = _Run(now)
        run.count += 1
        return run.count <= FREE_REPEATS


def _complaint(record: logging.LogRecord) -> tuple[object, ...]:
    """An exception goes by its cause, as the text around it names a new task each time."""
    if record.exc_info:
        kind, error, _ = record.exc_info
        return kind, str(error).partition("\n")[0]
    return OBJECT_ADDRESS.sub("", record.getMessage()), *_extras(record)


def log_to_stderr() -> None:
    """The same format for the supervisor, which does not load Django."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    handler.addFilter(RepeatFilter())
    logging.basicConfig(handlers=[handler])
