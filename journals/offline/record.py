"""The last record: what a browser keeps of one station, to read and print with no server."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.conf import settings
from msgspec import Struct

from forms_du.blanks import STYLESHEET, reserve_html
from forms_du.engine import own_rules, tight_html
from forms_du.extracts import Imprint
from forms_du.options import PrintOptions
from journals.api.views.snapshot import one_moment
from journals.desk.changes import Cursor
from journals.desk.situation import Situation, at_station
from journals.exports.situation import SectionRows, situation
from journals.exports.snapshot import imprint
from journals.network.authors import Author
from journals.offline import books, notebook, row_kinds, wording
from journals.rules.blank_facts import Form
from journals.rules.layout import ROMAN
from journals.rules.world import Station, World


class Pad(Struct):
    section: str
    name: str
    kinds: list[row_kinds.RowKind]


class Stationery(Struct):
    """What changes only with the set-up or the release."""

    blanks: dict[str, str]  # one empty sheet of each form, as HTML
    styles: dict[str, str]
    pads: list[Pad]
    then_request: str = wording.THEN_REQUEST


class PastLine(Struct):
    name: str
    was: str


class Record(Struct, kw_only=True):
    user: str
    code: str
    name: str
    at: datetime
    cursor: str
    went_back: bool  # the browser's copy has entries that the server has lost
    lines: list[PastLine]
    sheet: str  # the situation sheet, as HTML
    start: notebook.Start | None  # None for those who only read
    journals: list[books.Part]
    stationery: Stationery | None  # only beside all the journals


def read(author: Author, code: str, cursor: Cursor | None) -> Record:
    person = author.person

    def situated(at: Situation) -> tuple[World, Imprint, dict[str, Any]]:
        head = imprint(at.station.place.name, person.signature)
        return at.world, head, situation(at.world, code, head.made_at)

    with one_moment():
        world, head, sheet = at_station(author, code, situated)
        station, now = world.station(code), head.made_at
        went_back = cursor is not None and not cursor.is_in_ledger()
        events = cursor.events(head.seq, station) if cursor and not went_back else None
        if cursor is None or events is None:
            journals, stationery = books.whole(person, station, now), _stationery(world, station)
        else:
            journals = [*books.changed(person, station, now, events, cursor.began)]
            stationery = None
        reached = Cursor.at((head.seq, head.hash), world, station, now)
    writes = notebook.keeps_notebook(person, station)
    return Record(
        user=person.username,
        code=code,
        name=station.place.name,
        at=now,
        cursor=reached.text,
        went_back=went_back,
        lines=[line for each in sheet["sections"] for line in _past_lines(each)],
        sheet=tight_html("printed/situation.html", sheet | {"imprint": head, "kept": True}),
        start=notebook.start(person, world, station, sheet) if writes else None,
        journals=journals,
        stationery=stationery,
    )


def _past_lines(rows: SectionRows) -> Iterator[PastLine]:
    for line in rows.lines:
        track = f", {ROMAN[line.summary.track]} путь" if len(rows.lines) > 1 else ""
        yield PastLine(rows.section.layout.name + track, line.in_the_past)


def _stationery(world: World, station: Station) -> Stationery:
    setup = station.setup
    paper = PrintOptions(
        tinted=setup.tinted_blanks, on_a4=setup.blanks_on_a4, training=settings.DEMO
    )
    layouts = [section.layout for section in world.sections(setup.sections)]
    return Stationery(
        blanks={form.russian: reserve_html(form, station.place.name, 1, paper) for form in Form},
        styles={name: own_rules(name) for name in (STYLESHEET, "situation")},
        pads=[
            Pad(
                layout.code,
                layout.name,
                row_kinds.of_section(station.code, layout, [o for o in layouts if o is not layout]),
            )
            for layout in layouts
        ],
    )
