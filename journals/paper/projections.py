from collections.abc import Iterator

from journals.ledger import rows
from journals.ledger.projection import Stamp, projects
from journals.paper.models import SentRow
from journals.rules import events as e


@projects
def entered(event: e.PaperRowEntered, stamp: Stamp) -> Iterator[rows.Statement]:
    yield rows.add(
        SentRow,
        **stamp.columns(),
        station=event.station,
        row=event.row,
        fingerprint=event.fingerprint,
        entry=event.entry,
        text=event.text,
    )
