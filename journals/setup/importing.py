"""Writes a file's rows, all or nothing. A preview is the same work, rolled back."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from django.contrib.auth.hashers import make_password

from journals.ledger.setup import change_network, save_user, take_turn
from journals.ledger.write import Writing
from journals.network import changes
from journals.network.authors import Author
from journals.network.files.problems import FileRefused, Problem, refused
from journals.network.files.rows import Row, Tables
from journals.network.models import Section, Station, User
from journals.network.overlaps import laid_anew, overlaps_of
from journals.network.plan import Change
from journals.rules.layout import Layout, Place
from journals.rules.refusals import Invalid, Refusal
from journals.setup.checking import check
from journals.setup.joining import guide_tables as guide_tables
from journals.setup.saving import saving

_IF_SEPARATE = (
    "Оставьте один вариант: чтобы разделить перегон, дайте его код одной из частей либо сначала "
    "удалите его. Если пути у линий свои, отметьте «Отдельная линия» (--separate)."
)
_TAKEN_AS_SEPARATE = "Записывайте, только если пути у линий свои."


@dataclass(frozen=True, slots=True)
class Report:
    written: bool
    differences: list[changes.Difference]
    unchanged: int
    notes: list[Problem]
    places: list[Place]  # those that the file names, as they will be
    layouts: list[Layout]
    without_password: int
    passwords: list[Row] = field(repr=False)  # made for new people; to be shown once

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(self.differences).encode()).hexdigest()


def import_tables(
    author: Author,
    tables: Tables,
    *,
    dry_run: bool,
    seen: str = "",
    is_separate: Callable[[Row], bool] = lambda row: True,
) -> Report:
    """Raises FileRefused. With `seen`, a preview's fingerprint, it writes only what that showed.

    A section laid over another line gets a note if it `is_separate`, and is refused if not.
    """
    checked = check(tables)
    tables = checked.tables
    # Hashed first: inside the transaction it would keep working stations waiting.
    hashes = {
        row.values["username"]: make_password(None if dry_run else row.values["password"])
        for row in tables.staff
        if "password" in row.values
    }
    try:
        with saving(author, dry_run=dry_run) as write:
            take_turn()
            before = changes.snapshot()
            laid = laid_anew([row.values for row in tables.sections])
            _write_network(write, tables)
            doubts = _overlapping(tables.sections, laid, is_separate)
            tables = replace(tables, notes=[*doubts, *tables.notes])
            for row in tables.staff:
                _write_person(write, row, hashes.get(row.values["username"]))
            report = _report(tables, before, checked.generated, written=not dry_run)
            if seen and seen != report.fingerprint:
                raise refused("После проверки данные изменились. Проверьте файл ещё раз.")
    except Refusal as refusal:
        raise refused(refusal.detail) from refusal
    return report


def _write_network(write: Writing, tables: Tables) -> None:
    rows = {"stations": tables.stations, "sections": tables.sections}
    change = Change([r.values for r in tables.stations], [r.values for r in tables.sections])
    try:
        change_network(write, change)
    except Invalid as error:
        match error.field.split("."):
            case [table, index, key]:
                raise FileRefused([rows[table][int(index)].problem(error.message, key)]) from error
        raise refused(error.message) from error


def _overlapping(
    sections: list[Row], laid: set[str], is_separate: Callable[[Row], bool]
) -> list[Problem]:
    rows = {row.values["code"]: row for row in sections}
    notes, faults = [], []
    for overlap in overlaps_of(laid):
        new = [rows[code] for code in overlap.sections & laid]
        last = max(new, key=lambda row: (row.sheet, row.number))
        if all(map(is_separate, new)):
            notes.append(last.problem(f"{overlap} {_TAKEN_AS_SEPARATE}"))
        else:
            faults.append(last.problem(f"{overlap} {_IF_SEPARATE}"))
    if faults:
        raise FileRefused(faults)
    return notes


def _write_person(write: Writing, row: Row, hashed: str | None) -> None:
    values = row.values
    user = User() if hashed else User.objects.get(username=values["username"])
    if not hashed and all(getattr(user, key) == value for key, value in values.items()):
        return
    try:
        save_user(write, user, values, hashed=hashed)
    except Invalid as error:
        raise FileRefused([row.problem(error.message, error.field)]) from error


def _report(
    tables: Tables, before: dict[str, changes.Facts], generated: list[Row], *, written: bool
) -> Report:
    after = changes.snapshot()
    stations = [row.values["code"] for row in tables.stations]
    sections = [row.values["code"] for row in tables.sections]
    stated = [f"stations:{code}" for code in stations] + [f"sections:{code}" for code in sections]
    stated += [f"staff:{row.values['username']}" for row in tables.staff]
    found = {
        key: changes.difference(before.get(key), after[key])
        for key in dict.fromkeys(stated) | after
    }
    around = Section.objects.filter(code__in=sections) | Section.objects.filter(
        stations__overlap=stations
    )
    return Report(
        written=written,
        differences=[each for each in found.values() if each],
        unchanged=sum(found[key] is None for key in stated),
        notes=tables.notes,
        places=[each.place for each in Station.objects.filter(code__in=stations).order_by("name")],
        layouts=[each.layout for each in around],
        without_password=len(generated),
        passwords=generated if written else [],
    )
