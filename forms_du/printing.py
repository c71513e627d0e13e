"""Printing permits from their records. Every print is logged, and a reprint says so."""

from collections.abc import Sequence

from django.conf import settings

from forms_du.blanks import render_blanks
from forms_du.options import PrintOptions
from journals.ledger.write import Writing, writing
from journals.network.authors import Author
from journals.permits.models import Permit, Print
from journals.rules.commands import LogPrint


def print_permits(author: Author, permits: Sequence[Permit], base_url: str) -> bytes:
    with writing(author) as write:
        options = [_logged(write, permit, base_url) for permit in permits]
    return render_blanks([(p.facts, each) for p, each in zip(permits, options, strict=True)])


def _logged(write: Writing, permit: Permit, base_url: str) -> PrintOptions:
    result = write.run(
        LogPrint(station=permit.station, permit=permit.id, signed=permit.number is not None)
    )
    # Read under the station's lock: two prints at once must not both pass for the original.
    permit.refresh_from_db()
    setup = result.world.station(permit.station).setup
    return PrintOptions(
        tinted=setup.tinted_blanks,
        on_a4=setup.blanks_on_a4,
        status=permit.status,
        reprint=Print.objects.filter(permit=permit.id).count() - 1,
        late=permit.late,
        training=settings.DEMO,
        check_url=f"{base_url}/p/{permit.short_code}",
        short_code=permit.short_code,
    )
