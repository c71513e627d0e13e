"""An agreement to shunt beyond the station limit, as its telephonograms move it on (10/44)."""

from dataclasses import replace

from journals.rules.kinds import Kind
from journals.rules.lines import Shunting, Telephonogram


def told(agreed: Shunting | None, sent: Telephonogram) -> Shunting | None:
    if sent.kind is Kind.SHUNTING_REQUEST:
        return Shunting(by=sent.sender, said=sent.kind, telephonogram=sent.id)
    if agreed and sent.kind in (Kind.SHUNTING_CONSENT, Kind.SHUNTING_ENDED):
        holds = agreed.holds or sent.kind is Kind.SHUNTING_CONSENT
        return replace(agreed, said=sent.kind, telephonogram=sent.id, confirmed=False, holds=holds)
    return agreed


def confirmed(agreed: Shunting | None, telephonogram: str) -> Shunting | None:
    if agreed is None or agreed.telephonogram != telephonogram:
        return agreed
    return None if agreed.said is Kind.SHUNTING_ENDED else replace(agreed, confirmed=True)
