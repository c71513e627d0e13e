"""Which book and page a telephonogram goes on (app. 5, cl. 11 and 12)."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from journals.rules.layout import Layout


class Page(StrEnum):
    LEFT = "left"
    RIGHT = "right"


@dataclass(frozen=True, slots=True)
class Book:
    id: str
    sections: tuple[Layout, ...]

    @property
    def title(self) -> str:
        return ", ".join(layout.name for layout in self.sections)

    @property
    def headings(self) -> tuple[str, ...]:
        """One heading for a book with no sides, else the left page's and the right page's."""
        first = self.sections[0]
        if first.tracks == 1:
            return tuple(layout.name for layout in self.sections)
        left = "I путь" if first.tracks == 2 else "I и III пути"
        return (left, "II и IV пути" if first.tracks == 4 else "II путь")

    def page(self, section: str, track: int | None) -> Page | None:
        """A section a side between single lines; on a double line the page follows the track."""
        if len(self.sections) > 1:
            return Page.LEFT if section == self.sections[0].code else Page.RIGHT
        if self.sections[0].tracks == 1 or track is None:
            return None
        return Page.LEFT if track % 2 else Page.RIGHT


def books_of(station: str, sections: Sequence[Layout]) -> list[Book]:
    """The side from which odd trains come is first."""
    ordered = sorted(sections, key=lambda layout: (layout.odd_to.code != station, layout.code))
    if [layout.tracks for layout in ordered] == [1, 1]:
        return [Book(station, tuple(ordered))]
    return [Book(f"{station}.{layout.code}", (layout,)) for layout in ordered]


def book_for(books: Sequence[Book], section: str) -> Book:
    """Past block posts in total failure, an entry can name a further section of the stretch."""
    own = [book for book in books if any(each.code == section for each in book.sections)]
    beyond = [book for book in books if any(section in each.stretch for each in book.sections)]
    return (own or beyond or books)[0]
