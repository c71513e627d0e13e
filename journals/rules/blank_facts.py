"""What a blank says, frozen when it is issued so that a reprint never follows today's names."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum


class Form(StrEnum):
    DU_50 = "DU-50"
    DU_52 = "DU-52"
    DU_54 = "DU-54"
    DU_55 = "DU-55"
    DU_56 = "DU-56"
    DU_61 = "DU-61"
    DU_64 = "DU-64"

    @property
    def russian(self) -> str:
        return self.replace("DU", "ДУ")


class NoticeKind(StrEnum):
    """The texts of ДУ-55 (app. 7, cl. 7 and 8)."""

    EXPECT_TRAIN = "expect_train"  # «А»
    ANOTHER_TRAIN = "another_train"  # «Б»
    SEND_YOURS = "send_yours"  # «В»


@dataclass(frozen=True, slots=True, kw_only=True)
class WarningRow:
    """One row of ДУ-61; the five columns are ready to print."""

    warning: str
    place: str
    term: str
    speed: str
    stop_speed: str = ""
    conditions: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class BlankFacts:
    form: Form
    number: int | None = None  # None on a draft
    at: datetime
    station: str  # names throughout, not codes
    station_is_post: bool = False
    signed_by: str
    signed_by_park_officer: bool = False
    train: str = ""
    for_banker: bool = False
    station_track: str = ""
    line: str = ""  # «главному» on a single line, else «I», «II», …
    destination: str = ""
    destination_is_post: bool = False
    section: str = ""  # «Софрино — Пушкино»
    to_km: str = ""  # «107» or «107,5»; on ДУ-50 and ДУ-52 it means out and back
    picket: int | None = None
    marks: tuple[str, ...] = ()
    item: int | None = None  # ДУ-52 and ДУ-54
    signal: str = ""
    route_signal: bool = False  # маршрутный, not выходной
    group_signal: bool = False
    cab_signalling: bool = False
    block_works: bool = field(default=False, metadata={"added": True})  # ДУ-50 for shunting
    notice: NoticeKind | None = None
    next_train: str = ""
    next_at: datetime | None = None
    previous_arrived: bool = False  # ДУ-56: «сведения имеются»
    locomotive: str = ""
    purpose: str = ""
    # On ДУ-64, whole sentences after the purpose.
    entries: tuple[str, ...] = field(default=(), metadata={"added": True})
    rows: tuple[WarningRow, ...] = ()
