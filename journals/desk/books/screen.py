"""A book on the desk, and the pieces of markup that its cells are made of."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString

from forms_du.extracts import stamped
from forms_du.table import Box, Placed, Row, Spread, escaped
from journals.desk.books.base import Journal, Note
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.rules.clock import clock


def words(*parts: object, by: str = " ") -> str:
    """Text is escaped and markup is kept. An empty part is left out."""
    return SafeString(by.join([escaped(str(part)) for part in parts if part]))


def _element(name: str, style: str, text: object) -> str:
    return SafeString(f'<{name} class="{style}">{escaped(str(text))}</{name}>') if text else ""


span = partial(_element, "span")
bold, italic, struck = (partial(_element, name, "") for name in "bis")
faint, void, tag, bad_tag = (partial(span, each) for each in ("faint", "void", "tag", "tag bad"))


def text_of(value: object, time: Callable[[datetime], str] = clock) -> str:
    return time(value) if isinstance(value, datetime) else "" if value is None else str(value)


def tags(entry: Any) -> str:
    late = entry.entered_late and tag(f"внесено {stamped(entry.recorded_at)}")
    irregular = getattr(entry, "irregular", "") and bad_tag("нарушение")
    return words(late, irregular) if late or irregular else ""


def button(text: str, label: str, action: str, target: str) -> str:
    about = f'data-{action}="{escaped(target)}" aria-label="{escaped(label)}"'
    return SafeString(f'<button type="button" class="quiet" {about}>{escaped(text)}</button>')


def opening_on(summary: str, step: Step) -> str:
    form = render_to_string("desk/_step.html", {"step": step, "button_first": True})
    return format_html("<details><summary>{}</summary>{}</details>", summary, form)


def table(journal: Journal[Any], now: Situation, chosen: str | None) -> dict[str, object]:
    """The context of templates/book.html."""
    volumes = {volume.key: volume for volume in journal.volumes()}
    book = volumes[chosen if chosen in volumes else journal.lying_open(now)]
    columns = [(screen, title) for _, title, _, screen, _ in book.columns if screen]
    spread = Spread(len(book.pages), len(columns), by_day=bool(book.ruling))
    headings = (
        [Box(s.title(page) if callable(s.title) else s.title or title) for s, title in columns]
        for page in book.pages
    )
    return {
        "kind": book.ruling and f"spread {book.ruling}",
        "key": book.key or book.name,
        "caption": words(book.title, book.subtitle, by=": "),
        "volumes": volumes.values(),
        "widths": [screen.style for screen, _ in columns] * spread.pages,
        "head": [Row(spread.joined(headings))],
        "rows": list(spread.rows(_placed(book, spread, each, now) for each in book.entries())),
        "nothing": book.nothing,
        "page": None,  # of paper; a name that is missing costs the template an error for each row
    }


def _placed(book: Journal[Any], spread: Spread, entry: Any, now: Situation) -> Placed:
    if isinstance(entry, Note):
        return Placed(entry.at, entry.side, _note(entry, spread))
    shown, time = book.shown(entry, now), clock if spread.by_day else stamped
    boxes = [
        Box(text_of(shown[key] if key in shown else getattr(entry, key), time), screen.style)
        for key, _, _, screen, _ in book.columns
        if screen
    ]
    return Placed(entry.at, book.side(entry), boxes, entry.id)


def _note(note: Note, spread: Spread) -> list[Box]:
    if note.side is None:
        text = words(note.timed and clock(note.at), note.text, tags(note))
        return [Box(text, span=spread.width)]
    text = words(italic(note.text), tags(note))
    return [Box(), Box(clock(note.at)), Box(text, span=spread.columns - 2)]
