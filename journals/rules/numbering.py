"""Counters that start again each Moscow day or month."""

from datetime import datetime

from journals.rules.clock import moscow

_PERIODS_KEPT = 10  # more than the seven days by which an entry may be late


def daily(at: datetime, series: str) -> str:
    return f"{moscow(at):%Y-%m-%d} {series}"


def monthly(at: datetime, series: str) -> str:
    return f"{moscow(at):%Y-%m} {series}"


def next_number(numbers: dict[str, int], key: str) -> int:
    return numbers.get(key, 0) + 1


def counted(numbers: dict[str, int], key: str, number: int) -> dict[str, int]:
    raised = numbers | {key: max(number, numbers.get(key, 0))}
    kept = sorted({each.split()[0] for each in raised} - {key.split()[0]})[-_PERIODS_KEPT:]
    return {each: n for each, n in raised.items() if each.split()[0] in (*kept, key.split()[0])}
