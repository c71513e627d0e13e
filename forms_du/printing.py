"""Printing permits from their records. Every print is logged, and a reprint says so."""

from collections.abc import Sequence
from dataclasses import replace

from django.conf import settings

from forms_du import refill
from forms_du.blanks import STYLESHEET, blank_html, render_blanks
from forms_du.options import PrintOptions
from journals.ledger.ids import short_code
from journals.ledger.write import Writing, writing
from journals.network.authors import Author
from journals.permits import queries
from journals.permits.models import Permit
from journals.rules.blank_facts import BlankFacts
from journals.rules.commands import LogPrint
from journals.rules.layout import StationSetup


def print_permits(author: Author, permits: Sequence[Permit], base_url: str) -> bytes:
    with writing(author) as write:
        blanks = [_logged(write, permit, base_url) for permit in permits]
    return render_blanks(blanks)


def prepare_print(facts: BlankFacts, setup: StationSetup) -> None:
    """Lay out the first print of a blank like this one. Nothing is logged, and no PDF is kept."""
    refill.prepare(blank_html(facts, _first_print(setup, "", short_code(""))), STYLESHEET)


def _first_print(setup: StationSetup, base_url: str, code: str) -> PrintOptions:
    return PrintOptions(
        tinted=setup.tinted_blanks,
        on_a4=setup.blanks_on_a4,
        training=settings.DEMO,
        check_url=f"{base_url}/p/{code}",
        short_code=code,
    )


def _logged(write: Writing, permit: Permit, base_url: str) -> tuple[BlankFacts, PrintOptions]:
    result = write.run(
        LogPrint(station=permit.station, permit=permit.id, signed=permit.number is not None)
    )
    # Read under the station's lock: two prints at once must not both pass for the original.
    permit, earlier = queries.by_id.get(permit.id), queries.times_printed(permit.id) - 1
    first = _first_print(result.world.station(permit.station).setup, base_url, permit.short_code)
    return permit.facts, replace(first, status=permit.status, reprint=earlier, late=permit.late)
