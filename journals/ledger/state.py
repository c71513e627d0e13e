"""Loading, locking and saving the current state that the rules work on."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TypeVar

import msgspec

from journals.ledger import facts, rows
from journals.ledger.models import Hold, State
from journals.network.codec import from_json
from journals.network.prepared import run
from journals.rules.lines import Section
from journals.rules.world import PART_TYPES, RECENT, NotLoadedError, Part, World

T = TypeVar("T")
# Every writer locks in this one order, so two of them never wait for each other.
LOCKING = 'ORDER BY key COLLATE "C" FOR UPDATE'
_SELECT = "SELECT key, data FROM ledger_state WHERE key = ANY(%s)"
# A prepared statement would take its snapshot first, and then miss the rebuilt rows.
_AWAIT_REBUILD = "LOCK ledger_state IN ROW SHARE MODE"
_NEVER_MADE_HERE = ("station:", "section:", RECENT)


def _fetch(keys: set[str], *statements: str) -> dict[str, str | None]:
    return dict(run(statements, [rows.array(sorted(keys))]))


def _world(keys: set[str], found: dict[str, str | None]) -> World:
    stretches = [key.removeprefix(RECENT) for key in keys if key.startswith(RECENT)]
    return World(
        {key: decode(key, found.get(key)) for key in sorted(keys)},
        recent={stretch: facts.load(stretch) for stretch in stretches},
    )


@lru_cache(maxsize=256)  # parts never change, and most commands read what the last one wrote
def decode(key: str, data: str | None) -> Part | None:
    return None if data is None else from_json(data, PART_TYPES[key.partition(":")[0]])


def _encode(key: str, part: Part | None) -> str | None:
    data = None if part is None else msgspec.json.encode(part).decode()
    decode(key, data)  # a part that could not be read back must not be stored
    return data


@lru_cache(maxsize=20_000)
def needed_before(*asker: object) -> set[str]:
    """The keys that this asker has noted down. Loading them at once saves round trips."""
    return set()


def read(question: Callable[[World], T], keys: Iterable[str] = ()) -> T:
    """Ask something of one consistent view of the state, loading whatever it turns out to need."""
    wanted = set(keys)
    while True:
        try:
            return question(_world(wanted, _fetch(wanted, _SELECT) if wanted else {}))
        except NotLoadedError as missing:
            wanted.update(missing.keys)


def with_locks(work: Callable[[World], T], keys: Iterable[str]) -> T:
    """Like `read`, but the parts stay locked until the transaction ends.

    To add a part, all locks are given up and taken again in order.
    """
    wanted, start = set(keys), f"{_AWAIT_REBUILD}; SAVEPOINT locks"
    while True:
        found = _fetch(wanted, start, f"{_SELECT} {LOCKING}")
        start = "ROLLBACK TO locks"
        absent = sorted(key for key in wanted - {*found} if not key.startswith(_NEVER_MADE_HERE))
        if absent:
            _make_lockable(absent)
            continue
        try:
            return work(_world(wanted, found))
        except NotLoadedError as missing:
            wanted.update(missing.keys)


def _make_lockable(keys: list[str]) -> None:
    sql = "INSERT INTO ledger_state (key) SELECT unnest(%s::text[]) ON CONFLICT DO NOTHING"
    undo, again = rows.Statement("ROLLBACK TO locks", []), rows.Statement("SAVEPOINT locks", [])
    rows.execute([undo, rows.Statement(sql, [keys]), again])


def _exclusive_holds(part: Part | None) -> set[tuple[str, int, str]]:
    if not isinstance(part, Section):
        return set()
    return {(part.code, ln.track, p.id) for ln in part.lines for p in ln.passages if p.exclusive}


def saved(before: World, after: World) -> list[rows.Statement]:
    """The statements that store what changed between two states."""
    statements = []
    for key, part in after.parts.items():
        was = before.parts.get(key)
        if part is was:
            continue
        held, holds = _exclusive_holds(was), _exclusive_holds(part)
        statements += [
            rows.put(State, ("key",), key=key, data=_encode(key, part)),
            *(rows.drop(Hold, section=s, track=t, passage=p) for s, t, p in held - holds),
            *(rows.add(Hold, section=s, track=t, passage=p) for s, t, p in holds - held),
        ]
    return statements
