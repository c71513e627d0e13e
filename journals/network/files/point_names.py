"""What a name in an official list says of its point: «ОП Дачи», «Брод (пост)», «Луг (эксп.)»."""

import re
from enum import Enum, auto

from journals.network.files.cells import spelling


class PointKind(Enum):
    STATION = auto()
    BLOCK_POST = auto()
    HALT = auto()
    TARIFF = auto()  # a second code for export or transfer, or a border
    AUXILIARY_POST = auto()
    SKIPPED = auto()  # by the admin


WHY_LEFT_OUT = {
    PointKind.HALT: "остановочный пункт не ограничивает перегон",
    PointKind.TARIFF: "это тарифная точка, а не отдельная станция",
    PointKind.AUXILIARY_POST: "вспомогательный пост не ограничивает перегон, его заводят отдельно",
    PointKind.SKIPPED: "так выбрано",
}

_REMARK = re.compile(r" ?\(([^()]*)\)?")
_HALT = r"о ?п|ост(ановочн\w+)? (п|пункт|платформа|площадка)|пл|платф|платформа"
_POST = r"блок ?пост|пут(евой)? ?пост|[бп] ?п"
_AUXILIARY = r"всп(ом(огательный)?)? пост|вп"
_TARIFF = r"эксп(орт\w*)?|перев(алка)?"
_BORDER = r"стык|(гос ?|государственная )?граница"
_STATION = r"рзд|разъезд|ст|станция|обг(онный)?( п| пункт)?"
# For each kind, how a name says it and how a remark in brackets does. The first to fit wins.
_SIGNS = {
    PointKind.HALT: (rf"({_HALT}) .+|.+ оп|\d+( й)? км", _HALT),
    PointKind.TARIFF: (
        rf".+ ({_TARIFF})|({_BORDER})( .+)?",
        rf"(.+ )?({_TARIFF}|{_BORDER}|паром\w*|погран\w*)( .+)?",
    ),
    PointKind.AUXILIARY_POST: (rf"({_AUXILIARY}) .+", _AUXILIARY),
    # «Заневский Пост» is a station: a post is named by its number or carries a remark.
    PointKind.BLOCK_POST: (rf"({_POST})( .+)?|пост \d.*|.+ (блок ?пост)", rf"{_POST}|п|пост"),
}
_PATTERNS = {kind: tuple(map(re.compile, signs)) for kind, signs in _SIGNS.items()}
_HINT = re.compile(r"^пост\b|\b(пункт|платформа)\b|\d км пост")
_KIND_REMARK = re.compile(rf"{_STATION}|{_HALT}|{_POST}|{_AUXILIARY}|п|пост")


def kind_of(label: str) -> PointKind:
    name, remarks = _words(_REMARK.sub("", label)), _remarks(label)
    for kind, (in_name, in_remark) in _PATTERNS.items():
        if in_name.fullmatch(name) or any(map(in_remark.fullmatch, remarks)):
            return kind
    return PointKind.STATION


def is_doubtful(label: str) -> bool:
    """It is taken for a station, though something in it may say otherwise."""
    unknown = not all(map(_KIND_REMARK.fullmatch, _remarks(label)))
    hinted = bool(_HINT.search(_words(_REMARK.sub("", label))))
    return kind_of(label) is PointKind.STATION and (unknown or hinted)


def plain_name(label: str) -> str:
    """Without what only tells the kind."""
    name = _REMARK.sub(lambda x: "" if _KIND_REMARK.fullmatch(_words(x[1])) else x[0], label)
    return name.removeprefix("ОП ")


def _remarks(label: str) -> list[str]:
    return [_words(part) for remark in _REMARK.findall(label) for part in remark.split(",")]


def _words(text: str) -> str:
    return " ".join(map(spelling, re.findall(r"[^\W\d_]+|\d+", text)))
