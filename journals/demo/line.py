"""The training line and its people. All of them are fictional."""

from dataclasses import dataclass

from journals.network.authors import Author
from journals.network.plan import Change, Stated
from journals.rules.people import Person, Role

HOME, PAPER = "KLEN", "KARYER"
ELM, BIRCH, LIME, ALDER, PINE, ROWAN = "VYAZ", "BEREZA", "LIPA", "OLKHA", "SOSNA", "RYABINA"
# The desk orders its cards by code, so the checklist's section comes first.
LESSON, WEST, EAST, QUARRY, FAR_WEST, FAR_EAST, BRANCH = (f"D{n}" for n in range(1, 8))

NAMES = {
    ELM: "Вязовая",
    BIRCH: "Берёзовая",
    HOME: "Кленовая",
    LIME: "Липовая",
    ALDER: "Ольховая",
    PINE: "Сосновая",
    ROWAN: "Рябиновая",
    PAPER: "Карьерная",
}
COUNTERS = ("Пригласительный Н", "Пригласительный Ч", "Искусственная разделка")
PAPER_OFFICER = "Зайцева"
PASSWORD = "uchebny-peregon"  # noqa: S105 - printed at every start; it opens only the demo
_TRACKS: list[Stated] = [
    {"name": "I", "length_wagons": 71, "passenger": True, "oversize": True},
    {"name": "II", "length_wagons": 71, "passenger": True, "oversize": True},
    {"name": "3", "length_wagons": 71, "passenger": True, "divided": True},
    {"name": "4", "length_wagons": 68, "passenger": True, "explosives": True},
]
_HOME_TRACKS: list[Stated] = [
    {"name": "5", "length_wagons": 57},
    {"name": "6", "length_wagons": 57},
    {"name": "7", "length_wagons": 15},
]


def _station(code: str) -> Stated:
    if code == PAPER:
        return {"code": code, "name": NAMES[code], "journal": "paper"}
    table = _TRACKS + (_HOME_TRACKS if code == HOME else [])
    tracks = range(1, len(table) + 1)
    return {
        "code": code,
        "name": NAMES[code],
        "district": "Кленовский участок",
        "track_table": table,
        "signals": ["Н", "Ч", *(f"{way}{track}" for way in "НЧ" for track in tracks)],
        "counters": list(COUNTERS),
    }


_COLUMNS = ("code", "odd_from", "odd_to", "tracks", "signalling", "run_minutes", "km_from", "km_to")
_SECTIONS = (
    (FAR_WEST, ELM, BIRCH, 2, "automatic_block", 11, 100.0, 112.0),
    (WEST, BIRCH, HOME, 2, "automatic_block", 12, 112.0, 126.0),
    (EAST, HOME, LIME, 2, "cab_signalling", 11, 126.0, 139.0),
    (FAR_EAST, LIME, ALDER, 1, "semi_automatic_block", 13, 139.0, 151.0),
    (LESSON, HOME, PINE, 1, "telephone", 14, 0.0, 11.0),
    (BRANCH, PINE, ROWAN, 1, "electric_staff", 12, 11.0, 20.0),
    (QUARRY, PAPER, HOME, 1, "telephone", 10, 6.0, 0.0),
)
SECTIONS = tuple(row[0] for row in _SECTIONS)
NETWORK = Change(
    stations=[_station(code) for code in NAMES],
    sections=[dict(zip(_COLUMNS, row, strict=True)) for row in _SECTIONS],
)
# Where a train goes on to, by the station it has reached and the section it came from.
ONWARD = {
    (BIRCH, FAR_WEST): WEST,
    (BIRCH, WEST): FAR_WEST,
    (HOME, WEST): EAST,
    (HOME, EAST): WEST,
    (HOME, LESSON): WEST,
    (HOME, QUARRY): EAST,
    (LIME, EAST): FAR_EAST,
    (LIME, FAR_EAST): EAST,
    (PINE, LESSON): BRANCH,
    (PINE, BRANCH): LESSON,
}


def _author(username: str, name: str, role: Role, *stations: str) -> Author:
    return Author(Person(username, name, role), frozenset(stations))


OFFICER = _author("dsp", "Иванова А. П.", Role.DUTY_OFFICER, HOME)
OPERATOR = _author("operator", "Соколова М. И.", Role.OPERATOR, HOME)
RELIEF = _author("smena", "Петров С. Н.", Role.DUTY_OFFICER, HOME)
DISPATCHER = _author("dnc", "Орлов В. Г.", Role.DISPATCHER, *NAMES)
INSPECTOR = _author("revizor", "Громова Е. А.", Role.INSPECTOR, *NAMES)
ADMIN = _author("administrator", "Белов Д. К.", Role.ADMIN)
SIMULATED_DISPATCHER = _author("sim-dnc", "Лебедева Н. С.", Role.DISPATCHER, *NAMES)

# Each station's two duty officers; the first is on duty when the demo opens.
SHIFTS = {HOME: (OFFICER, RELIEF)} | {
    code: (
        _author(f"sim-{code.lower()}-1", first, Role.DUTY_OFFICER, code),
        _author(f"sim-{code.lower()}-2", second, Role.DUTY_OFFICER, code),
    )
    for code, first, second in (
        (ELM, "Морозов И. Л.", "Крылова Т. В."),
        (BIRCH, "Волкова О. Д.", "Ершов П. А."),
        (LIME, "Никитин Р. Е.", "Фомина Л. Б."),
        (ALDER, "Егорова Г. М.", "Тихонов Ю. С."),
        (PINE, "Кузнецов А. В.", "Лосева К. Н."),
        (ROWAN, "Макарова В. И.", "Гусев Б. Т."),
    )
}
NEIGHBOURS = frozenset(SHIFTS) - {HOME}


@dataclass(frozen=True, slots=True)
class Login:
    author: Author
    title: str
    hint: str


LOGINS = (
    Login(OFFICER, "Дежурный по станции", "уже на дежурстве"),
    Login(OPERATOR, "Оператор", "пишет, а дежурный подписывает"),
    Login(RELIEF, "Сменщик", "принимает дежурство"),
    Login(DISPATCHER, "Диспетчер", "участок, приказы, график"),
    Login(INSPECTOR, "Ревизор", "поиск и разбор"),
    Login(ADMIN, "Администратор", "станции и работники"),
)
EVERYONE = tuple(
    dict.fromkeys(
        (
            *(login.author for login in LOGINS),
            SIMULATED_DISPATCHER,
            *(officer for pair in SHIFTS.values() for officer in pair),
        )
    )
)
