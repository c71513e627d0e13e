"""The last record: what a browser keeps of one station, to read and print with no server."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Self

import msgspec
from django.conf import settings
from msgspec import Struct

from forms_du.blanks import STYLESHEET, reserve_html
from forms_du.engine import own_rules, tight_html
from forms_du.options import PrintOptions
from journals.api.views.snapshot import one_moment
from journals.desk.release import release
from journals.exports.situation import SectionRows, situation
from journals.exports.snapshot import imprint
from journals.ledger import feed, state
from journals.ledger.models import Entry
from journals.network.authors import Author
from journals.network.models import Station as StationRow
from journals.offline import books, notebook, row_kinds, wording
from journals.rules.blank_facts import Form
from journals.rules.layout import ROMAN
from journals.rules.world import Station, World
from journals.telephonograms.models import Telephonogram

MOST_EVENTS = 300  # after more than these, everything is read again
MARGIN = timedelta(minutes=1)
SET_UP = ("station.defined", "station.removed", "section.", "categories.", "history.")


class Cursor(Struct, array_like=True):
    """How far a browser's copy goes. `since` is when the oldest unfinished thing began."""

    release: str
    seq: int
    hash: str
    since: int  # Unix time

    @classmethod
    def read(cls, text: str) -> Self | None:
        """One that cannot be read is from another release, and the browser gets everything."""
        try:
            cursor = msgspec.json.decode(text, type=cls)
        except msgspec.DecodeError:
            return None
        return cursor if 0 <= cursor.seq < 2**63 and 0 <= cursor.since < 2**33 else None

    def is_in_ledger(self) -> bool:
        return Entry.objects.filter(seq=self.seq).values_list("hash").first() == (self.hash,)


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
    author.require_sees(code)
    person = author.person
    with one_moment():
        row = StationRow.objects.get(code=code)
        head = imprint(row.name, person.signature)
        now = head.made_at
        keys = [f"{part}:{each}" for each in row.setup.sections for part in ("section", "warnings")]
        world, sheet = state.read(
            lambda world: (world, situation(world, code, now)),
            [f"station:{code}", f"faults:{code}", *keys],
        )
        station = world.station(code)
        went_back = cursor is not None and not cursor.is_in_ledger()
        events = None if went_back else _events_since(cursor, head.seq, station)
        if cursor is None or events is None:
            journals, stationery = books.whole(person, station, now), _stationery(world, station)
        else:
            since = datetime.fromtimestamp(cursor.since, UTC)
            journals, stationery = [*books.changed(person, station, now, events, since)], None
        began = min([now, *_unfinished(world, station)]) - MARGIN
    reached = Cursor(release(), head.seq, head.hash, int(began.timestamp()))
    writes = notebook.keeps_notebook(person, station)
    return Record(
        user=person.username,
        code=code,
        name=row.name,
        at=now,
        cursor=msgspec.json.encode(reached).decode(),
        went_back=went_back,
        lines=[line for each in sheet["sections"] for line in _past_lines(each)],
        sheet=tight_html("printed/situation.html", sheet | {"imprint": head, "kept": True}),
        start=notebook.start(person, world, station, sheet) if writes else None,
        journals=journals,
        stationery=stationery,
    )


def _events_since(
    cursor: Cursor | None, head: int, station: Station
) -> list[feed.EventEntry] | None:
    """None if the browser's copy cannot be brought up to date by parts."""
    if cursor is None or cursor.release != release():
        return None
    reach = feed.Reach(frozenset([station.code]), frozenset(station.setup.sections))
    events = feed.read(reach, cursor.seq, head, MOST_EVENTS)
    is_too_much = len(events) == MOST_EVENTS or any(e.type.startswith(SET_UP) for e in events)
    return None if is_too_much else events


def _unfinished(world: World, station: Station) -> Iterator[datetime]:
    yield from (draft.at for draft in station.drafts)
    unsigned = Telephonogram.objects.filter(id__in=station.to_countersign)
    yield from unsigned.values_list("at", flat=True)
    for section in world.sections(station.setup.sections):
        yield from (each.telephonogram.at for each in section.telephonograms)
        for passage in (passage for line in section.lines for passage in line.passages):
            yield from filter(None, (passage.opened_at, passage.departed_at))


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
