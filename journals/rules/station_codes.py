"""A station's code: its ЕСР number, or a short code where it has none (ours)."""

import re

ESR_LENGTH = 6
SHORT_CODE_LENGTH = 24

_DIGITS = re.compile(r"[0-9]+")
_SHORT_CODE = re.compile(r"[A-ZА-ЯЁ][A-ZА-ЯЁ0-9_-]*")


def check_digit(first_five: str) -> int:
    """The sixth digit of the ЕСР code that starts with these five."""
    if len(first_five) != ESR_LENGTH - 1 or not _DIGITS.fullmatch(first_five):
        raise ValueError("Контрольная цифра кода ЕСР считается по пяти цифрам.")
    for first_weight in (1, 3):
        weighted = enumerate(first_five, start=first_weight)
        remainder = sum(weight * int(digit) for weight, digit in weighted) % 11
        if remainder < 10:
            return remainder
    return 0


def station_code(text: str) -> str:
    """The code as it is stored. Raises ValueError with a message for the user."""
    code = text.strip().upper()
    if not code:
        raise ValueError("Укажите код станции.")
    if len(code) > SHORT_CODE_LENGTH:
        raise ValueError(f"Код станции длиннее {SHORT_CODE_LENGTH} знаков.")
    if _DIGITS.fullmatch(code):
        _require_esr(code)
    elif not _SHORT_CODE.fullmatch(code):
        raise ValueError(
            f"«{code}» не подходит как код станции. Нужны шесть цифр ЕСР или краткий код: "
            "первая буква, затем буквы, цифры, дефис или подчёркивание."
        )
    return code


def _require_esr(code: str) -> None:
    if len(code) != ESR_LENGTH:
        raise ValueError(f"В коде ЕСР шесть цифр, а в «{code}» их {len(code)}.")
    if int(code[-1]) != check_digit(code[:-1]):
        raise ValueError(f"В коде ЕСР «{code}» не сходится контрольная цифра. Проверьте все цифры.")
