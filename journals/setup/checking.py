"""Rows of a file, checked by the API's bodies and against each other and the present set-up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError as WeakPassword
from rest_framework.exceptions import ValidationError

from journals.api.bodies.fields import Strict
from journals.api.bodies.setup import SectionBody, StationBody, UserBody
from journals.api.problems import flattened
from journals.network.files.problems import FileRefused, Problem, quoted, refused
from journals.network.files.rows import Row, Tables
from journals.network.models import Section, Station, User
from journals.setup.passwords import new_password

MOST_NEW_PEOPLE = 200  # hashing a password is slow on purpose


@dataclass(frozen=True, slots=True)
class Checked:
    tables: Tables  # only new people's rows hold a password, and each of those does
    generated: list[Row]  # the people whose password was made here


def check(tables: Tables) -> Checked:
    """Raises FileRefused with every fault that can be seen without planning the network."""
    logins = {name.casefold(): name for name in User.objects.values_list("username", flat=True)}
    new = [row for row in tables.staff if row.values["username"].casefold() not in logins]
    if len(new) > MOST_NEW_PEOPLE:
        raise refused(f"За раз можно добавить до {MOST_NEW_PEOPLE} работников. Разделите файл.")
    problems: list[Problem] = []
    stations = _read(tables.stations, StationBody(), problems)
    sections = _read(tables.sections, SectionBody(), problems)
    people = _read([_with_password(row, logins) for row in tables.staff], UserBody(), problems)
    problems += _unknown_stations(tables)
    problems += _weak_passwords(new)
    if problems:
        raise FileRefused(sorted(problems, key=lambda each: (each.sheet, each.row or 0)))
    notes, generated = [*_doubled_sections(sections), *tables.notes], []
    for stated, row in zip(tables.staff, people, strict=True):
        if stated.values["username"].casefold() in logins:
            del row.values["password"]
            if "password" in stated.values:
                notes.append(row.problem("Работник уже есть: пароль остаётся прежним.", "password"))
        elif "password" not in stated.values:
            generated.append(row)
    return Checked(Tables(stations, sections, people, notes), generated)


def _with_password(row: Row, logins: dict[str, str]) -> Row:
    values = {"password": new_password()} | row.values
    values["username"] = logins.get(values["username"].casefold(), values["username"])
    return replace(row, values=values)


def _read(rows: list[Row], body: Strict, problems: list[Problem]) -> list[Row]:
    valid = []
    for row in rows:
        try:
            valid.append(replace(row, values=body.run_validation(row.values)))
        except ValidationError as error:
            problems += [row.problem(text, path[0]) for path, text in flattened(error.detail)]
    return valid


def _unknown_stations(tables: Tables) -> Iterator[Problem]:
    known = set(Station.objects.values_list("code", flat=True))
    known.update(row.values["code"] for row in tables.stations)
    named = [
        (row, end, row.values[end]) for row in tables.sections for end in ("odd_from", "odd_to")
    ]
    named += [
        (row, "stations", code) for row in tables.staff for code in row.values.get("stations", ())
    ]
    for row, key, code in named:
        if code not in known:
            message = f"Станции с кодом {quoted(code)} нет ни в файле, ни в системе."
            yield row.problem(message, key)


def _weak_passwords(rows: list[Row]) -> Iterator[Problem]:
    for row in rows:
        try:
            if "password" in row.values:
                validate_password(row.values["password"])
        except WeakPassword as error:
            yield row.problem(" ".join(error.messages), "password")


def _doubled_sections(rows: list[Row]) -> Iterator[Problem]:
    """Two sections between the same stations may be real, but are more often a slip."""
    ends = {code: frozenset(at[:2]) for code, at in Section.objects.values_list("code", "stations")}
    taken = set(ends.values())
    for row in rows:
        pair = frozenset((row.values["odd_from"], row.values["odd_to"]))
        if row.values["code"] not in ends and pair in taken:
            yield row.problem(
                "Между этими станциями уже есть перегон. Добавится второй, со своей занятостью: "
                "записывайте, только если это отдельная линия."
            )
        taken.add(pair)
