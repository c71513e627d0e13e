"""Suggests a station's name in the genitive, for «из Сосновой». The admin has the last word."""

import re
from functools import cache, lru_cache
from typing import Any

_WORD = re.compile(r"[А-ЯЁа-яё]+")
# From here on a name does not change: «Ростов-на-Дону», «Пост 9 км», «Луг (узк.)», «имени …».
_TAIL = re.compile(r"[- ](?:на|под|в|у)[- ]|\(|\bим(?:\.|ени)|\bкм\b", re.IGNORECASE)
# «Пушкино из Софрино»: on the railway these stay as they are, lest «Пушкина» mean Пушкин.
_FIXED = re.compile(r".*([оеё]во|[иы]но|ко)|санкт|усть|соль|спас|верх|блок")
_UNFIT = frozenset({"Fixd", "Surn", "Name"})
# For words that the dictionary lacks. The first that fits wins.
_ENDINGS = (
    (r"строй$", "строя"),
    (r"озеро$", "озера"),
    (r"(?<!больш)(?<=[жшщч])ая$|яя$", "ей"),
    (r"ая$", "ой"),
    (r"([гкх])ий$|[ыо]й$|ое$", r"\1ого"),
    (r"ий$|ее$", "его"),
    (r"([ыи])е$", r"\1х"),
    (r"ичи$", "ичей"),
    (r"([гкхжшщч])а$|я$", r"\1и"),
    (r"а$", "ы"),
    (r"ье$", "ья"),
    (r"(?<=[аеёиоуыэюя])й$", "я"),
    (r"(?<=[аеёиоуыэюя][вн])ец$", "ца"),
    (r"(?<=[аеёиоуыэюя])лец$", "льца"),
    (r"([бвгджзклмнпрстфхцчшщ])$", r"\1а"),
)


@lru_cache(maxsize=256)
def genitive(name: str) -> str:
    end = tail.start() if (tail := _TAIL.search(name)) else len(name)
    return _WORD.sub(_declined, name[:end]) + name[end:]


def _declined(found: re.Match[str]) -> str:
    word, after = found[0], found.string[found.end() :]
    is_abbreviation = len(word) < 3 or after.startswith(".")
    is_abbreviation |= word.isupper() and not found.string.isupper()
    is_prefix = word.lower().endswith("о") and after.startswith("-")
    if is_abbreviation or is_prefix or _FIXED.fullmatch(word.lower()):
        return word
    form = _in_phrase(word.lower(), found.string.lower(), is_last=not _WORD.search(after))
    if "ё" not in word.lower():
        form = form.replace("ё", "е")
    return form.upper() if word.isupper() else word[0] + form[1:]


def _in_phrase(word: str, name: str, *, is_last: bool) -> str:
    readings = _dictionary().parse(word)
    if " " in name and re.search(r"([оеё]в|ин)а$", word) and not _as_names(readings, known=True):
        return word if is_last else f"{word[:-1]}ой"  # «Дача Долгорукова», «Тихонова Пустынь»
    if " " in name and word[-1] in "ая" and not is_last and {"anim", "gent"} in readings[0].tag:
        return word  # «Генерала Омельченко»
    if word.endswith(("а", "ая")) and not re.search(r"[ыи]е\b", name):  # but «Белые Берега»
        return _by_ending(word)
    if form := _by_dictionary(_as_names(readings, known=True)):
        return form
    if word[-1] in "ыиь" and not word.endswith("ичи"):  # the ending does not tell the gender
        return _by_dictionary(_as_names(readings, known=False)) or word
    return _by_ending(word)


def _as_names(readings: list[Any], *, known: bool) -> list[Any]:
    """The readings that a place's name can have, those known as places first."""
    fitting = [
        each
        for each in readings
        if each.is_known == known and "nomn" in each.tag and _UNFIT.isdisjoint(each.tag.grammemes)
    ]
    return sorted(fitting, key=lambda each: "Geox" not in each.tag)


def _by_dictionary(readings: list[Any]) -> str:
    form = readings[0].inflect({"gent"}) if readings else None
    return form.word if form else ""


def _by_ending(word: str) -> str:
    ending = next((pair for pair in _ENDINGS if re.search(pair[0], word)), None)
    return re.sub(*ending, word, count=1) if ending else word


@cache
def _dictionary() -> Any:
    from pymorphy3 import MorphAnalyzer  # only a process that changes the network loads it

    return MorphAnalyzer()


def drop_dictionary() -> bool:
    """It takes 25 MB, and only set-up needs it. Returns whether it was loaded."""
    loaded = bool(_dictionary.cache_info().currsize)
    _dictionary.cache_clear()
    return loaded
