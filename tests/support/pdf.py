"""Read a PDF as its reader would: its words, where they stand, and which have a line through."""

import io
import re
import subprocess
from dataclasses import dataclass
from xml.etree import ElementTree

from PIL import Image

XHTML = "{http://www.w3.org/1999/xhtml}"
POINTS_PER_MM = 72 / 25.4
PIXELS_PER_POINT = 3
INK = 90  # darker than any tint or stripe


@dataclass(frozen=True)
class Word:
    text: str
    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Page:
    width: float
    height: float
    words: tuple[Word, ...]

    @property
    def size_mm(self):
        return round(self.width / POINTS_PER_MM), round(self.height / POINTS_PER_MM)


def poppler(pdf, *command):
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout


def pdf_text(pdf, page=None):
    """What plain `pdftotext` gives, on one line; pages count from 1."""
    only = ("-f", str(page), "-l", str(page)) if page else ()
    return " ".join(poppler(pdf, "pdftotext", *only, "-", "-").decode().split())


def pdf_pages(pdf):
    """Every page with its words, in the order they were drawn."""
    root = ElementTree.fromstring(poppler(pdf, "pdftotext", "-raw", "-bbox", "-", "-"))
    return [
        Page(float(page.get("width")), float(page.get("height")), tuple(map(_word, page)))
        for page in root.iter(f"{XHTML}page")
    ]


def drawn_text(pdf):
    """The words in the order they were drawn, which keeps each cell of a table together."""
    return " ".join(poppler(pdf, "pdftotext", "-raw", "-", "-").decode().split())


def _word(element):
    return Word(element.text, *(float(element.get(k)) for k in ("xMin", "yMin", "xMax", "yMax")))


def pdf_image(pdf, page=1):
    dpi = str(72 * PIXELS_PER_POINT)
    pixels = poppler(pdf, "pdftoppm", "-r", dpi, "-f", str(page), "-l", str(page), "-")
    return Image.open(io.BytesIO(pixels))


def colour_at(image, x_mm, y_mm):
    scale = POINTS_PER_MM * PIXELS_PER_POINT
    return image.getpixel((round(x_mm * scale), round(y_mm * scale)))


def split_by_strike(image, words):
    """The text left standing and the text with a line through it, judged by the page's pixels."""
    ink = image.convert("L").point(lambda shade: shade < INK)
    standing, struck = [], []
    for word in words:
        for part in _alternatives(word):
            (struck if _has_line_through(ink, part) else standing).append(part.text)
    return " ".join(standing), " ".join(struck)


def _alternatives(word):
    """Poppler reads «станции/поста» as one word; letters are near enough of one width to cut it."""
    letter = (word.right - word.left) / len(word.text)
    for part in re.finditer(r"[^/.,()]+", word.text):
        inset = letter if len(part[0]) > 4 else 0
        left, right = word.left + part.start() * letter, word.left + part.end() * letter
        yield Word(part[0], left + inset, word.top, right - inset, word.bottom)


def _has_line_through(ink, word):
    height = word.bottom - word.top
    box = (word.left, word.top + 0.45 * height, word.right, word.top + 0.65 * height)
    band = ink.crop([round(edge * PIXELS_PER_POINT) for edge in box])
    rows = (band.crop((0, y, band.width, y + 1)).tobytes() for y in range(band.height))
    return any(row.count(1) > 0.95 * band.width for row in rows)


def words_outside(pdf, margin_mm):
    """Words that reach into the edge of the sheet, where a printer leaves no ink."""
    margin = margin_mm * POINTS_PER_MM
    return [
        word
        for page in pdf_pages(pdf)
        for word in page.words
        if min(word.left, word.top, page.width - word.right, page.height - word.bottom) < margin
    ]


def overprinted(pdf):
    """Pairs of words printed over each other; lines of type may share their blank edges."""
    return [
        (one.text, other.text)
        for page in pdf_pages(pdf)
        for index, one in enumerate(page.words)
        for other in page.words[index + 1 :]
        if min(one.right, other.right) - max(one.left, other.left) > 1
        and min(one.bottom, other.bottom) - max(one.top, other.top) > 5
    ]
