"""A command as a form: what it posts to the API, and the fields that the person fills in."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from journals.rules.refusals import Refusal

FieldKind = Literal[
    "text",
    "train",
    "int",
    "km",
    "time",  # the latest such time up to now
    "time_now",  # the same, and now if left empty
    "time_ahead",
    "moment",  # a time ahead, perhaps with a date
    "flag",
    "choice",
    "many",
    "list",
    "say",  # no input: `label` is words to read out, with other fields' values in {braces}
]


@dataclass(frozen=True, slots=True)
class Field:
    """`name` is the body's field, with a dot for a nested one. An empty field is left out.

    `when` is «name=value»: the field shows and counts only while that other field says so.
    Several are joined by «&». A flag says «true» or nothing. Of words to say, `hint` tells when.
    """

    name: str
    label: str
    kind: FieldKind = "text"
    value: Any = ""
    required: bool = False
    choices: Sequence[tuple[Any, str]] = ()
    when: str = ""
    size: int = 0
    hint: str = ""
    last_reading: int | None = None  # of a counter: a lower one is asked about
    surname_at: str = ""  # a paper neighbour, whose officer can be put on record from this field
    is_first_surname: bool = False  # none is on record, so this one is recorded without asking

    @property
    def width(self) -> int:
        usual = {"train": 7, "int": 4, "km": 6, "time": 5, "time_now": 5, "time_ahead": 5}
        return self.size or usual.get(self.kind, 24)

    @property
    def is_numeric_choice(self) -> bool:
        return any(isinstance(value, int) for value, _ in self.choices)


@dataclass(frozen=True, slots=True)
class Call:
    path: str  # under /api/v1
    body: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True, kw_only=True)
class Step:
    """Rendered by desk/_step.html. `key` names what Enter does, and outlives live updates."""

    key: str
    label: str
    call: Call | None  # None while the step is the other side's to make possible
    then: Call | None = None  # posted once `call` is accepted
    fields: Sequence[Field] = ()
    more: Sequence[Field] = ()  # behind «Ещё»
    words: str = ""  # what to say on the telephone
    waiting: str = ""
    barred: Refusal | None = None
    confirm: str = ""  # the question that a rare or grave step asks first
    doubt: bool = False  # Enter answers that question with «Нет»
    prints: bool = False
    is_fact: bool = False  # if refused, it can be repeated with a reason
    train: str = ""
    incoming: bool = False  # somebody is waiting on it, so the desk nags

    @property
    def calls_json(self) -> str:
        calls = [call for call in (self.call, self.then) if call]
        return json.dumps([{"path": c.path, "body": c.body} for c in calls], ensure_ascii=False)
