"""Printing a permit from its record. Every print is logged, and a reprint says so."""

from django.conf import settings

from forms_du.blanks import PrintOptions, render_blank
from journals.ledger.write import writing
from journals.network.authors import Author
from journals.permits.models import Permit, Print
from journals.rules.commands import LogPrint
from journals.rules.refusals import Code, Refusal


def print_permit(author: Author, permit: Permit, base_url: str) -> bytes:
    with writing(author) as write:
        result = write.run(LogPrint(station=permit.station, permit=permit.id))
        # Read under the station's lock: two prints at once must not both pass for the original.
        permit.refresh_from_db()
        if permit.number is None:
            raise Refusal(Code.WRONG_STATUS, "5/5", "Неподписанный бланк не печатают.")
        earlier = Print.objects.filter(permit=permit.id).count() - 1
    setup = result.world.station(permit.station).setup
    options = PrintOptions(
        tinted=setup.tinted_blanks,
        on_a4=setup.blanks_on_a4,
        status=permit.status,
        reprint=earlier,
        late=permit.late,
        training=settings.DEMO,
        check_url=f"{base_url}/p/{permit.short_code}",
        short_code=permit.short_code,
    )
    return render_blank(permit.facts, options)
