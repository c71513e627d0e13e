"""Rows of a file, checked by the API's bodies and against each other and the present set-up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError as WeakPassword
from rest_framework.exceptions import ValidationError

from journals.api.bodies.fields import Strict
from journals.api.bodies.setup import SectionBody, StationBody, UserBody
from journals.api.problems import flattened
from journals.network.files.point_names import WHY_LEFT_OUT, PointKind, kind_of
from journals.network.files.problems import FileRefused, Problem, quoted, refused
from journals.network.files.rows import Row, Tables, default_section_code
from journals.network.files.values import with_check_digit
from journals.network.models import Section, Station, User
from journals.setup.passwords import new_password
from journals.setup.track_rows import with_tracks

MOST_NEW_PEOPLE = 200  # hashing a password is slow on purpose
_DOUBLED = (
    "Между этими станциями уже есть перегон {}, а у одной линии не может быть двух занятостей. "
    "Чтобы изменить его, укажите его код; отдельной линии дайте свой код перегона."
)
_PARALLEL = (
    "Между этими станциями уже есть перегон. Добавится второй, со своей занятостью: "
    "записывайте, только если это отдельная линия."
)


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
    known = set(Station.objects.values_list("code", flat=True))
    tables = _without_halts(tables, known)
    known.update(row.values["code"] for row in tables.stations)
    problems: list[Problem] = []
    stations = _read(with_tracks(tables.stations, tables.tracks), StationBody(), problems)
    sections = _read(tables.sections, SectionBody(), problems)
    people = _read([_with_password(row, logins) for row in tables.staff], UserBody(), problems)
    problems += _unknown_stations(tables, known)
    problems += _ambiguous_codes(tables, known)
    doubled = list(_doubled_sections(sections))
    problems += [row.problem(_DOUBLED.format(code)) for row, code in doubled if not is_coded(row)]
    problems += _weak_passwords(new)
    if problems:
        raise FileRefused(sorted(problems, key=lambda each: (each.sheet, each.row or 0)))
    notes = [row.problem(_PARALLEL) for row, _ in doubled]
    notes += [*_padded_codes(tables), *tables.notes]
    generated = []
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


def _named_stations(tables: Tables) -> Iterator[tuple[Row, str, str]]:
    for row in tables.sections:
        yield from ((row, end, row.values[end]) for end in ("odd_from", "odd_to"))
    yield from ((row, "station", row.values["station"]) for row in tables.tracks)
    for row in tables.staff:
        yield from ((row, "stations", code) for code in row.values.get("stations", ()))


def _without_halts(tables: Tables, known: set[str]) -> Tables:
    """A new row with no kind, which nothing else names, is what its name says it is."""
    in_use = known | {code for _, _, code in _named_stations(tables)}
    stations, notes = [], list(tables.notes)
    for row in tables.stations:
        name, kind = quoted(row.values["name"]), PointKind.STATION
        if "kind" not in row.values and row.values["code"] not in known:
            kind = kind_of(row.values["name"])
        if kind in WHY_LEFT_OUT and row.values["code"] not in in_use:
            advice = "Если это станция, укажите так в столбце «Тип»."
            notes.append(row.problem(f"{name} пропущен: {WHY_LEFT_OUT[kind]}. {advice}"))
            continue
        if kind is not PointKind.STATION:
            notes.append(row.problem(f"{name} принят за станцию: столбец «Тип» не заполнен."))
        stations.append(row)
    return replace(tables, stations=stations, notes=notes)


def _padded(tables: Tables) -> Iterator[tuple[Row, str, str, str]]:
    """Each five-digit code: its row and key, and its readings with a zero and a check digit."""
    for row in (*tables.stations, *tables.sections, *tables.staff, *tables.tracks):
        for code, key in row.padded.items():
            yield row, key, code, with_check_digit(code[1:])


def _ambiguous_codes(tables: Tables, known: set[str]) -> Iterator[Problem]:
    for row, key, code, other in _padded(tables):
        if other in known:
            question = f"«{code[1:]}» — это {code} без нуля или {other} без контрольной цифры?"
            yield row.problem(f"{question} Станция {other} есть. Укажите все шесть цифр.", key)


def _padded_codes(tables: Tables) -> Iterator[Problem]:
    told = set()
    for row, key, code, other in _padded(tables):
        if code not in told:
            told.add(code)
            doubt = f"Если опущен не ноль, а контрольная цифра, исправьте на {other}."
            yield row.problem(f"Код «{code[1:]}» прочитан как {code}. {doubt}", key)


def _unknown_stations(tables: Tables, known: set[str]) -> Iterator[Problem]:
    for row, key, code in _named_stations(tables):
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


def _doubled_sections(rows: list[Row]) -> Iterator[tuple[Row, str]]:
    """New sections between stations that have one, each with that one's code."""
    ends = {code: frozenset(at[:2]) for code, at in Section.objects.values_list("code", "stations")}
    taken = {pair: code for code, pair in ends.items()}
    for row in rows:
        code, pair = row.values["code"], frozenset((row.values["odd_from"], row.values["odd_to"]))
        if taken.setdefault(pair, code) != code and code not in ends:
            yield row, taken[pair]


def is_coded(row: Row) -> bool:
    """A parallel line is real only if someone took the trouble to name it."""
    values = row.values
    return bool(values["code"] != default_section_code(values["odd_from"], values["odd_to"]))
