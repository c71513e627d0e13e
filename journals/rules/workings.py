"""The ways of working a line: one row each, which the rules and the pages both read."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from journals.rules.blank_facts import Form


class Working(StrEnum):
    TELEPHONE = "telephone"
    AUTOMATIC_BLOCK = "automatic_block"
    CAB_SIGNALLING = "cab_signalling"
    SEMI_AUTOMATIC_BLOCK = "semi_automatic_block"
    ELECTRIC_STAFF = "electric_staff"
    WRITTEN_NOTICES = "written_notices"
    TIME_SEPARATION = "time_separation"


class Judge(Enum):
    """Whose rules say that a train may leave."""

    WARRANT = auto()
    BLOCK = auto()
    FAILURE = auto()


class Changing(NamedTuple):
    """The clauses on leaving a working for the telephone, and on coming back."""

    free_line: str
    switch: str  # by telephonograms, when the dispatcher cannot be reached
    restore: str


@dataclass(frozen=True, slots=True, kw_only=True)
class WorkingRules:
    name: str
    short: str = ""  # on the line's diagram, and in set-up files
    worked_by: str = ""  # fills «движение поездов по …»; empty in total failure
    cases: tuple[str, str, str] = ("", "", "")  # nominative, genitive, dative in telephonograms
    judge: Judge
    blanks: tuple[Form, ...]  # besides ДУ-61 and ДУ-64, the usual one first
    following: bool  # a second train may enter behind the first
    clause: str  # that keeps trains apart
    changing: Changing


WORKINGS = {
    Working.TELEPHONE: WorkingRules(
        name="телефонная связь",
        short="телефон",
        worked_by="телефонной связи",
        cases=("Телефонная связь", "телефонной связи", "телефонной связи"),
        judge=Judge.WARRANT,
        blanks=(Form.DU_50,),
        following=False,
        clause="5/6",
        changing=Changing("G/58", "G/58", "G/58"),
    ),
    Working.AUTOMATIC_BLOCK: WorkingRules(
        name="автоблокировка",
        short="АБ",
        worked_by="автоблокировке",
        cases=("Автоблокировка", "автоблокировки", "автоблокировке"),
        judge=Judge.BLOCK,
        blanks=(Form.DU_54,),
        following=True,
        clause="1/1",
        changing=Changing("1/29", "1/33", "1/34"),
    ),
    Working.CAB_SIGNALLING: WorkingRules(
        name="АЛСО",
        short="АЛСО",
        worked_by="АЛС",
        cases=("АЛС", "АЛС", "АЛС"),
        judge=Judge.BLOCK,
        blanks=(Form.DU_54, Form.DU_50),
        following=True,
        clause="2/2",
        changing=Changing("2/7", "2/7", "2/7"),
    ),
    Working.SEMI_AUTOMATIC_BLOCK: WorkingRules(
        name="полуавтоматическая блокировка",
        short="ПАБ",
        worked_by="полуавтоматической блокировке",
        cases=(
            "Полуавтоматическая блокировка",
            "полуавтоматической блокировки",
            "полуавтоматической блокировке",
        ),
        judge=Judge.BLOCK,
        blanks=(Form.DU_52,),
        following=False,
        clause="3/5",
        changing=Changing("3/22", "3/22", "3/22"),
    ),
    Working.ELECTRIC_STAFF: WorkingRules(
        name="электрожезловая система",
        short="ЭЖС",
        worked_by="электрожезловой системе",
        cases=("Жезловая система", "жезловой системы", "жезлам"),
        judge=Judge.BLOCK,
        blanks=(),
        following=False,
        clause="4/11",
        changing=Changing("4/27", "4/28", "4/29"),
    ),
    Working.WRITTEN_NOTICES: WorkingRules(
        name="письменные извещения",
        judge=Judge.FAILURE,
        blanks=(Form.DU_55, Form.DU_56),
        following=True,
        clause="7/4",
        changing=Changing("7/15", "7/16", "7/16"),
    ),
    Working.TIME_SEPARATION: WorkingRules(
        name="разграничение временем",
        judge=Judge.FAILURE,
        blanks=(Form.DU_56,),
        following=True,
        clause="7/17",
        changing=Changing("7/19", "7/19", "7/19"),
    ),
}

FORM_CLAUSES = {
    Form.DU_50: "5/2",
    Form.DU_52: "3/7",
    Form.DU_54: "1/15",
    Form.DU_55: "7/8",
    Form.DU_56: "7/11",
    Form.DU_64: "13/8",
}

WORKING_NAMES = {working: row.name for working, row in WORKINGS.items()}
BLOCK_WORKINGS = frozenset(w for w, row in WORKINGS.items() if row.judge is Judge.BLOCK)
FAILURE_WORKINGS = frozenset(w for w, row in WORKINGS.items() if row.judge is Judge.FAILURE)
FOLLOWING_WORKINGS = frozenset(w for w in BLOCK_WORKINGS if WORKINGS[w].following)
SIGNALLINGS = tuple(working for working in WORKINGS if working not in FAILURE_WORKINGS)
