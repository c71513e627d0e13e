"""What the set-up pages call things."""

from collections.abc import Mapping

from journals.rules.layout import SIGNALLINGS, WORKING_NAMES, Journal, PlaceKind
from journals.rules.workings import WORKINGS

KINDS = {
    PlaceKind.STATION: "станция",
    PlaceKind.BLOCK_POST: "путевой пост",
    PlaceKind.AUXILIARY_POST: "вспомогательный пост",
}
JOURNALS = {
    Journal.ELECTRONIC: "в этой системе",
    Journal.PAPER: "на бумаге",
    Journal.UNSTAFFED: "без дежурного",
}
SIGNALLING_NAMES = {working: WORKING_NAMES[working] for working in SIGNALLINGS}
SHORT_SIGNALLING = {working: WORKINGS[working].short for working in SIGNALLINGS}
CHECKS = {
    "arrivals_reported": "Сообщают о прибытии каждого поезда",
    "full_checks": "Полные проверки",
}
OPTIONS = {
    "tinted_blanks": "Печатать цветной фон бланков",
    "blanks_on_a4": "Печатать бланки на листе А4",
    "park_signing": "ДУ-50 может подписывать дежурный по парку",
    "extra_columns": "Графы «Локомотив», «Машинист», «По расписанию»",
    "issues_warnings": "Станция выдаёт предупреждения на поезда",
    "reads_orders_back": "Приказы повторяют диспетчеру и ждут слова «Выполняйте»",
    "wrong_line_needs_owner": "Пассажирский по неправильному пути — только по указанию владельца",
}


def yes_no(flag: bool) -> str:
    return "да" if flag else "нет"


def district_name(district: str, names: Mapping[str, str]) -> str:
    """A district that nobody named carries the code of its first station."""
    return f"участок станции {names[district]}" if district in names else district
