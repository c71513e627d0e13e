"""The ways of working a line: one row each, which the rules and the pages both read."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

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
    ),
    Working.AUTOMATIC_BLOCK: WorkingRules(
        name="автоблокировка",
        short="АБ",
        worked_by="автоблокировке",
        cases=("Автоблокировка", "автоблокировки", "автоблокировке"),
        judge=Judge.BLOCK,
        blanks=(Form.DU_54,),
        following=True,
        clause="old 1/1",
    ),
    Working.CAB_SIGNALLING: WorkingRules(
        name="АЛСО",
        short="АЛСО",
        worked_by="АЛС",
        cases=("АЛС", "АЛС", "АЛС"),
        judge=Judge.BLOCK,
        blanks=(Form.DU_54, Form.DU_50),
        following=True,
        clause="old 1/1",
    ),
    Working.SEMI_AUTOMATIC_BLOCK: WorkingRules(
        name="полуавтоматическая блокировка",
        short="ПАБ",
        worked_by="полуавтоматической блокировке",
        cases=("Блокировка", "блокировки", "блокировке"),
        judge=Judge.BLOCK,
        blanks=(Form.DU_52,),
        following=False,
        clause="old 3/4",
    ),
    Working.ELECTRIC_STAFF: WorkingRules(
        name="электрожезловая система",
        short="ЭЖС",
        worked_by="электрожезловой системе",
        cases=("Жезловая система", "жезловой системы", "жезлам"),
        judge=Judge.BLOCK,
        blanks=(),
        following=False,
        clause="old 4/11",
    ),
    Working.WRITTEN_NOTICES: WorkingRules(
        name="письменные извещения",
        judge=Judge.FAILURE,
        blanks=(Form.DU_55, Form.DU_56),
        following=True,
        clause="7/4",
    ),
    Working.TIME_SEPARATION: WorkingRules(
        name="разграничение временем",
        judge=Judge.FAILURE,
        blanks=(Form.DU_56,),
        following=True,
        clause="7/4",
    ),
}

WORKING_NAMES = {working: row.name for working, row in WORKINGS.items()}
BLOCK_WORKINGS = frozenset(w for w, row in WORKINGS.items() if row.judge is Judge.BLOCK)
FAILURE_WORKINGS = frozenset(w for w, row in WORKINGS.items() if row.judge is Judge.FAILURE)
FOLLOWING_WORKINGS = frozenset(w for w in BLOCK_WORKINGS if WORKINGS[w].following)
SIGNALLINGS = tuple(working for working in WORKINGS if working not in FAILURE_WORKINGS)
