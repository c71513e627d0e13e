"""The network, its people and their tokens."""

import re
from collections import Counter
from datetime import datetime
from itertools import pairwise
from typing import Any

from django.utils import timezone
from rest_framework.serializers import CharField, ListField, ValidationError

from journals.api.bodies.fields import (
    Body,
    Choice,
    Code,
    Data,
    Flag,
    Km,
    Moment,
    Strict,
    Text,
    Whole,
    require,
)
from journals.network.tokens import LONGEST_LIFE
from journals.rules.layout import SIGNALLINGS, Journal, PlaceKind
from journals.rules.people import Role
from journals.rules.station_codes import station_code
from journals.rules.trains import Category

MOST_ROWS = 10_000
MOST_TRACKS = 300


def names(longest: int) -> ListField:
    return ListField(child=Text(longest), max_length=MOST_TRACKS, required=False)


def password(**options: Any) -> CharField:
    return CharField(max_length=200, trim_whitespace=False, **options)


class TrackBody(Strict):
    """A station track. `length_wagons` is its capacity in conventional wagons.

    Where no track of the table says `passenger: true`, each that does not say `false` takes
    trains with people. `divided`: a route signal parts it for two multiple units (9/20).
    `non_public`: a train may be received on its free part (9/23, 9/32).
    """

    name = Text(12)
    length_wagons = Whole(1, 999, required=False)
    passenger = Flag()
    explosives = Flag()
    oversize = Flag()
    divided = Flag()
    non_public = Flag()


class StationBody(Strict):
    """`section` and `km` place an auxiliary post.

    `track_table` replaces the station's table and its `tracks`, and turns on the checks of
    receiving. An empty one turns them off.

    `genitive` is the name after «из». For a new name, or if given empty, one is suggested.
    """

    code = Code()
    name = Text(100)
    genitive = Text(120, required=False)
    journal = Choice(*Journal, required=False)
    kind = Choice(*PlaceKind, required=False)
    district = Text(60, required=False)
    centralised = Flag()
    tracks = names(12)
    track_table = ListField(child=TrackBody(), max_length=MOST_TRACKS, required=False)
    signals = names(12)
    counters = ListField(child=Text(80), max_length=50, required=False)
    section = Code(required=False, allow_blank=False)
    km = Km(required=False)
    tinted_blanks = Flag()
    blanks_on_a4 = Flag()
    park_signing = Flag()
    extra_columns = Flag()
    issues_warnings = Flag()
    reads_orders_back = Flag()
    wrong_line_needs_owner = Flag()

    def validate_code(self, code: str) -> str:
        try:
            return station_code(code)
        except ValueError as error:
            raise ValidationError(str(error)) from error

    def validate_track_table(self, rows: list[Data]) -> list[Data]:
        for name, count in Counter(row["name"].upper() for row in rows).items():
            if count > 1:
                raise ValidationError(f"Путь «{name}» указан дважды.")
        return rows


class SectionBody(Strict):
    """`km_from` is at `odd_from`, and may exceed `km_to`.

    With `arrivals_reported`, a train's reported arrival on a double line clears no earlier train.
    `full_checks` turns on the refusals of 1/10, 1/17 on the right track, 3/12, 4/28 and 14/2.
    """

    code = Code()
    odd_from = Code()
    odd_to = Code()
    tracks = Whole(1, 4)
    signalling = Choice(*SIGNALLINGS)
    two_way = Flag()
    arrivals_reported = Flag()
    full_checks = Flag()
    run_minutes = Whole(1, 600)
    least_interval = Whole(0, 240, required=False)
    km_from = Km()
    km_to = Km()

    def validate_code(self, code: str) -> str:
        if not re.fullmatch(r"\w[\w-]*", code):
            raise ValidationError("Код перегона состоит из букв, цифр, дефисов и подчёркиваний.")
        return code


class NetworkBody(Body):
    """Adds or updates, all or nothing.

    A section laid over another line is named in the answer, or with `refuse_overlaps` is a 400.
    """

    example = {
        "stations": [
            {"code": "ASH", "name": "Ашукинская", "centralised": True},
            {"code": "SOF", "name": "Софрино"},
            {"code": "PUS", "name": "Пушкино", "journal": "paper"},
        ],
        "sections": [
            {
                "code": "ASH-SOF",
                "odd_from": "ASH",
                "odd_to": "SOF",
                "tracks": 1,
                "signalling": "telephone",
                "run_minutes": 15,
                "km_from": 85,
                "km_to": 100,
            },
            {
                "code": "SOF-PUS",
                "odd_from": "SOF",
                "odd_to": "PUS",
                "tracks": 1,
                "signalling": "telephone",
                "run_minutes": 15,
                "km_from": 100,
                "km_to": 115,
            },
        ],
    }

    stations = ListField(child=StationBody(), required=False, max_length=MOST_ROWS)
    sections = ListField(child=SectionBody(), required=False, max_length=MOST_ROWS)
    refuse_overlaps = Flag()


class RemovalBody(Body):
    """Only what has no history can be deleted."""

    example = {"sections": ["ASH-SOF"]}

    stations = ListField(child=Code(), required=False, max_length=MOST_ROWS)
    sections = ListField(child=Code(), required=False, max_length=MOST_ROWS)


class CategoryBody(Strict):
    example = {"first": 1001, "last": 3998}

    first = Whole(1, 9999)
    last = Whole(1, 9999)
    key = Text(40)
    name = Text(60)
    carries_people = Flag()

    def validate(self, attrs: Data) -> Category:
        if attrs["first"] > attrs["last"]:
            raise ValidationError({"last": ["Последний номер меньше первого."]})
        return Category(**attrs)


class CategoriesBody(Body):
    categories = ListField(child=CategoryBody(), min_length=1, max_length=200)

    def validate_categories(self, categories: list[Category]) -> tuple[Category, ...]:
        ordered = sorted(categories, key=lambda each: each.first)
        for one, other in pairwise(ordered):
            if other.first <= one.last:
                raise ValidationError(f"Номер {other.first} входит в две категории.")
        return tuple(ordered)


class UserChangeBody(Body):
    """A new password, a move to the directory, or `is_active: false` revokes the user's tokens.

    With `directory`, the railway's directory checks the password, and none is given here.
    """

    example = {"initials": "А. П.", "stations": ["SOF"]}

    password = password(required=False)
    surname = Text(60, required=False, allow_blank=False)
    initials = Text(12, required=False)
    role = Choice(*Role, required=False)
    stations = ListField(child=Code(), required=False, max_length=MOST_ROWS)
    is_active = Flag()
    directory = Flag()


class UserBody(UserChangeBody):
    """Give either `password`, or `directory: true` to have the railway's directory check it."""

    example = UserChangeBody.example | {"password": "correct-horse-47"}

    username = Text(64)
    surname = Text(60)
    role = Choice(*Role)

    def validate_username(self, username: str) -> str:
        if not re.fullmatch(r"\w[\w.@+-]*", username):
            raise ValidationError("Имя пользователя состоит из букв, цифр и знаков . @ + - _")
        return username

    def validate(self, attrs: Data) -> Data:
        if not attrs.get("directory"):
            require(attrs, "password")
        return attrs


class SignInBody(Strict):
    """`stations` limits the token to some of the user's. It lasts 90 days, or to `expires_at`."""

    example = {"name": "Диспетчерская система"}

    username = Text(64)
    password = password()
    name = Text(100, required=False)
    stations = ListField(child=Code(), required=False, min_length=1, max_length=MOST_ROWS)
    expires_at = Moment(required=False)

    def validate_expires_at(self, moment: datetime) -> datetime:
        if not timezone.now() < moment <= timezone.now() + LONGEST_LIFE:
            raise ValidationError("Срок токена должен быть в будущем, не дальше двух лет.")
        return moment
