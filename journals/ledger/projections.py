"""The network's tables and the lines' history."""

from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.models import LineChange
from journals.ledger.projection import Stamp, projects
from journals.network.codec import to_column
from journals.network.models import Section, Station
from journals.rules import events as e


@projects
def station_defined(event: e.StationDefined, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.put(
        Station,
        ("code",),
        code=event.station,
        name=event.place.name,
        district=event.setup.district,
        place_data=to_column(event.place),
        setup_data=to_column(event.setup),
    )


@projects
def station_removed(event: e.StationRemoved, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.drop(Station, code=event.station)


@projects
def section_defined(event: e.SectionDefined, stamp: Stamp) -> Iterator[rows.Statement]:
    layout = event.layout
    yield rows.put(
        Section,
        ("code",),
        code=layout.code,
        name=layout.name,
        district=layout.district,
        stations=[place.code for place in layout.places],
        layout_data=to_column(layout),
    )


@projects
def section_removed(event: e.SectionRemoved, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.drop(Section, code=event.section)


@projects
def line_changed(event: e.LineChanged, stamp: Stamp) -> Iterator[rows.Statement]:
    line = event.line
    yield rows.add(
        LineChange,
        **stamp.columns(stamp.recorded_at if stamp.late else None),
        section=event.section,
        track=line.track,
        working=line.working.value,
        closed=line.closed,
        state=line.state.value,
        trains=list(line.trains),
    )
