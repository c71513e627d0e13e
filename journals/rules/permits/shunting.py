"""Shunting beyond the station limit on a warrant, ДУ-50 (10/43 to 10/45)."""

from journals.rules import block
from journals.rules.commands import IssuePermit
from journals.rules.guards import require_ready, train_order, wrong_working
from journals.rules.history import live_only
from journals.rules.layout import Working
from journals.rules.lines import OrderKind
from journals.rules.occupancy import require_clear_to_follow
from journals.rules.passages import Passage
from journals.rules.refusals import Code, Invalid, Refusal
from journals.rules.site import Site

MARK = "Маневры с выездом за границу станции"


@live_only
def require_may_agree(site: Site, shunting: Passage) -> None:
    """Never against a train, though it may be behind one that the same station has sent."""
    require_ready(site)
    if site.line.failure:
        raise wrong_working(site, "10/44", "Связь прервана: телефонограммы не передаются.")
    if site.working is not Working.TELEPHONE:
        block.require_signalled(site, shunting)
    require_clear_to_follow(site, shunting, "10/44")
    found = train_order(site, OrderKind.SHUNTING, "", shunting.origin)
    if found is None or found.awaiting:
        detail = (
            "На манёвры с выездом за границу станции нужно разрешение поездного диспетчера, "
            "принятое обеими станциями."
        )
        raise Refusal(Code.ORDER_REQUIRED, "10/44", detail)


def require_may_permit(site: Site, passage: Passage, command: IssuePermit, *, known: bool) -> None:
    if passage.run.to_km is None:
        raise Invalid("to_km", "Укажите километр, до которого выезжает маневровый состав.")
    require_may_agree(site, passage)
    _require_consent(site, passage)


@live_only
def _require_consent(site: Site, passage: Passage) -> None:
    agreed = site.line.shunting
    if not (agreed and agreed.permits and agreed.by == passage.origin):
        detail = "Нет подтверждённого разрешения соседней станции на манёвры. Сначала запрос."
        raise Refusal(Code.NO_CONSENT, "10/44", detail)


@live_only
def require_may_leave(site: Site, passage: Passage, *, reported: bool) -> None:
    """Under an agreement by telephonograms."""
    require_may_agree(site, passage)
    _require_consent(site, passage)
    if not (reported or passage.departed or passage.live_permits):
        detail = f"Маневровому составу № {passage.train} нужна путевая записка. Выдайте ДУ-50."
        raise Refusal(Code.NO_PERMIT, "10/44", detail)


def marks(site: Site, passage: Passage) -> tuple[str, ...]:
    wrong = not site.layout.is_right(site.track, odd=passage.odd)
    return (f"{MARK} по неправильному пути" if wrong else MARK,)
