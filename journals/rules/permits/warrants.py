"""The warrant, ДУ-50: when it may be written, and leaving on it (app. 5, cl. 2, 5, 6 and 9)."""

from journals.rules.blank_facts import Form
from journals.rules.commands import IssuePermit
from journals.rules.exchange import has_consent, needs_consent
from journals.rules.guards import require_order, require_parity
from journals.rules.layout import ROMAN, Working
from journals.rules.lines import OrderKind
from journals.rules.occupancy import require_free
from journals.rules.passages import Kind, Passage
from journals.rules.permits import interval
from journals.rules.refusals import Code, Refusal
from journals.rules.site import Site


def require_order_if_wrong_line(site: Site, passage: Passage) -> None:
    if site.section.is_wrong(site.track, odd=passage.odd) and not passage.departed:
        what = "об отправлении по неправильному пути"
        require_order(site, OrderKind.WRONG_LINE, passage, "5/34", what)


def require_consent(site: Site, passage: Passage) -> None:
    """A consent counts once confirmed, and no longer once given back."""
    if passage.departed or not needs_consent(site.section, site.track, passage):
        given = True
    else:
        given = has_consent(site, passage)
    if passage.has_call(Kind.CANCELLED) or not given:
        waits = passage.has_call(Kind.CONSENT) and not passage.has_call(Kind.CANCELLED)
        advice = "Дождитесь слова «Верно»." if waits else "Сначала запрос, затем согласие."
        detail = f"Нет подтверждённого согласия на приём поезда № {passage.train}. {advice}"
        raise Refusal(Code.NO_CONSENT, "5/2", detail)


def require_may_permit(site: Site, passage: Passage, command: IssuePermit, *, known: bool) -> None:
    """Under cab signalling a track with no exit signal is left on ДУ-50 too, onto a free line."""
    if not known:
        require_parity(passage.train, odd=passage.odd, keep_number=command.keep_number)
    interval.require_may_follow(site, passage)
    by_cab_signalling = site.working is Working.CAB_SIGNALLING and not site.history
    require_free(site, passage, "2/2" if by_cab_signalling else "5/6")
    if not by_cab_signalling:
        require_order_if_wrong_line(site, passage)
        if not passage.departed:
            interval.require_order_if_following(site, passage)
        require_consent(site, passage)


def require_may_leave(site: Site, passage: Passage, *, reported: bool) -> None:
    """A train leaves only with a live warrant; a banker that comes back has its own."""
    if not reported:
        interval.require_may_follow(site, passage)
    require_free(site, passage, "5/6")
    if passage.departed:
        return
    interval.require_interval(site, passage)
    if reported:
        require_order_if_wrong_line(site, passage)
        require_consent(site, passage)
        return
    if not _has_warrant(site, passage, for_banker=False):
        detail = f"На поезд № {passage.train} нет действующей путевой записки. Выдайте ДУ-50."
        raise Refusal(Code.NO_PERMIT, "5/2", detail)
    if passage.run.banker_km is not None and not _has_warrant(site, passage, for_banker=True):
        detail = f"Толкачу поезда № {passage.train} нужна своя путевая записка. Выдайте ДУ-50."
        raise Refusal(Code.NO_PERMIT, "5/9", detail)
    # The other track may have been opened since the warrant, or the order may have lapsed.
    require_order_if_wrong_line(site, passage)


def _has_warrant(site: Site, passage: Passage, *, for_banker: bool) -> bool:
    return any((p.form, p.for_banker) == (Form.DU_50, for_banker) for p in site.permits_of(passage))


def marks(site: Site, passage: Passage, command: IssuePermit) -> tuple[str, ...]:
    """The notes at the top of the warrant (5/31, 5/34, 5/35)."""
    section, track, written = site.section, site.track, []
    if section.is_wrong(track, odd=passage.odd):
        written.append(f"По {ROMAN[track]} неправильному пути")
    if section.is_single(track):
        closed = [each for each in section.closed_tracks() if each != track]
        written += [f"{ROMAN[each]} путь для движения закрыт" for each in closed]
    if command.post_signal_faulty:
        written.append("Светофор на посту неисправен")
    return (*written, *interval.mark(passage))
