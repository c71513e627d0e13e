"""The result of the last check of the ledger, kept outside the database that it judges."""

from datetime import datetime

import msgspec

from journals.operations import records

RECORD = "integrity.json"


class Result(msgspec.Struct, frozen=True):
    at: datetime
    seq: int
    problems: tuple[str, ...]

    @property
    def ok(self) -> bool:
        return not self.problems


def last_result() -> Result | None:
    return records.load_if_sound(RECORD, Result)
