"""No train leaves an issuing station without the warnings in force (15/10)."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from journals.rules import events as e
from journals.rules.clock import precedes
from journals.rules.commands import Move
from journals.rules.history import live_only
from journals.rules.passages import Passage
from journals.rules.refusals import Code, Refusal
from journals.rules.site import Site
from journals.rules.trains import same_train
from journals.rules.warnings import concerns, is_on_its_track
from journals.rules.world import HandedBlank, LiveWarning

MOST_NAMED = 5


def issues_warnings(site: Site) -> bool:
    return site.world.station(site.station).setup.issues_warnings


def blanks_in_hand(site: Site, section: str, train: str, *, odd: bool) -> list[HandedBlank]:
    """Whichever station issued them. Each serves one departure onto the section."""
    return [
        each
        for each in site.world.warning_book(section).blanks
        if same_train(each.train, train) and each.leg.odd == odd and not each.carried_by
        if not precedes(site.at, each.at) and site.at < each.leg.until
    ]


def _way_ahead(site: Site, train: str, *, odd: bool, returns: bool) -> Iterator[tuple[str, bool]]:
    """To the next station, and on as far as the train's own ДУ-61 says that it goes."""
    code, stretch = site.section.code, site.layout.stretch
    onward = stretch if odd else stretch[::-1]
    for each in onward[onward.index(code) :] if stretch and not returns else (code,):
        yield each, odd
    for blank in blanks_in_hand(site, code, train, odd=odd)[-1:]:
        leg: e.Leg | None = blank.leg
        while leg and leg.onward:
            blanks = site.world.warning_book(leg.onward).blanks
            leg = next((each.leg for each in blanks if each.permit == blank.permit), None)
            if leg and site.world.find_section(leg.section):
                yield leg.section, leg.odd


def lacking(
    site: Site,
    train: str,
    *,
    odd: bool,
    returns: bool = False,
    further: Sequence[tuple[str, bool]] = (),
) -> list[LiveWarning]:
    """The warnings ahead that no ДУ-61 has given the train. `further` lengthens its way."""
    way = dict.fromkeys((*_way_ahead(site, train, odd=odd, returns=returns), *further))
    site.world.need(*(f"{kind}:{code}" for code, _ in way for kind in ("section", "warnings")))
    found, run = [], timedelta()
    for code, heading in way:
        section = site.world.stored_section(code)
        blanks = blanks_in_hand(site, code, train, odd=heading)
        run += timedelta(minutes=section.layout.run_minutes)
        # A blank does not go stale over a warning that starts after the train will have passed.
        ahead = [run, *(each.leg.until - site.at for each in blanks)]
        horizon = max(ahead) if blanks else site.ctx.warning_horizon
        given = {warning for each in blanks for warning in each.leg.warnings}
        for warning in site.world.warnings(code):
            restriction = warning.restriction
            on_its_track = (
                restriction.track in (None, site.track)
                if code == site.section.code
                else is_on_its_track(restriction, section, train, odd=heading)
            )
            due = on_its_track and concerns(restriction, train, site.at, horizon)
            if due and warning.id not in given and not precedes(site.at, warning.written_at):
                found.append(warning)
    return found


@live_only
def require_warned(site: Site, passage: Passage) -> None:
    if passage.shunting or passage.origin != site.station or not issues_warnings(site):
        return
    train, odd = passage.train, passage.odd
    returns = passage.run.to_km is not None or passage.works_to is not None
    missing = lacking(site, train, odd=odd, returns=returns)
    if not missing:
        return
    numbers = ", ".join(str(each.number) for each in missing[:MOST_NAMED])
    numbers += " и другие" * (len(missing) > MOST_NAMED)
    named = "передано предупреждение" if len(missing) == 1 else "переданы предупреждения"
    new = "новый бланк" if blanks_in_hand(site, site.section.code, train, odd=odd) else "бланк"
    detail = f"Поезду № {train} не {named} № {numbers}. Выдайте {new} ДУ-61."
    raise Refusal(Code.WARNINGS_NOT_ISSUED, "15/10", detail)


def carried(site: Site, departure: e.MovementRecorded) -> list[e.Event]:
    """The next train of this number needs a ДУ-61 of its own."""
    if departure.is_reported or departure.event is not Move.DEPARTURE:
        return []
    if not issues_warnings(site):
        return []
    blanks = blanks_in_hand(site, departure.section, departure.train, odd=departure.odd)
    permits = tuple(each.permit for each in blanks)
    where = {"station": site.station, "section": departure.section}
    return [e.WarningsCarried(**where, movement=departure.id, permits=permits)] if permits else []
