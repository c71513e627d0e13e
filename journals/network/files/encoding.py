"""Which encoding a text file was saved in."""

import codecs
import re

from journals.network.files.problems import refused

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1251", "cp866", "koi8-r", "mac-cyrillic")  # the first wins a tie
_SAMPLE_BYTES = 65536
_WORD = re.compile(r"[^\x00-\x7f\xa0«»№–—“”„’…]+")
_RUSSIAN_WORD = re.compile(r"[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+")
_UTF8_RUSSIAN = re.compile(rb"(?:[\xd0\xd1][\x80-\xbf]){3}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_LEAST_RUSSIAN_SHARE = 0.8
_ADVICE = "Сохраните таблицу как «CSV UTF-8» или XLSX."


def decode(data: bytes) -> str:
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1 if error.encoding == "utf-8" else None
        raise refused(f"Файл оборван или в нём смешаны кодировки. {_ADVICE}", row=row) from error
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")  # DOS programs end a file with Ctrl-Z
    if control := _CONTROL.search(text):
        message = f"Найден непечатаемый знак: файл повреждён или не является таблицей. {_ADVICE}"
        raise refused(message, row=text.count("\n", 0, control.start()) + 1)
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    # In UTF-16 the high byte of a Latin letter is 0, and of a Russian one 4.
    for high_bytes, encoding in ((sample[1::2], "utf-16-le"), (sample[::2], "utf-16-be")):
        if high_bytes.count(0) + high_bytes.count(4) > len(high_bytes) / 2:
            return encoding
    if _is_utf8(data) or _UTF8_RUSSIAN.search(data):
        return "utf-8"
    return _code_page(sample)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _code_page(sample: bytes) -> str:
    """Read in a wrong code page, «Софрино» gets odd signs or capitals inside it."""
    shares = {page: _russian_share(sample.decode(page, "replace")) for page in _CODE_PAGES}
    best = max(shares, key=shares.__getitem__)
    if shares[best] < _LEAST_RUSSIAN_SHARE:
        raise refused(f"Файл не является таблицей или его кодировка не распознана. {_ADVICE}")
    return best


def _russian_share(text: str) -> float:
    words = _WORD.findall(text)
    return sum(bool(_RUSSIAN_WORD.fullmatch(word)) for word in words) / len(words) if words else 1
