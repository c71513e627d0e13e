"""The steps for a train that has no passage on a line yet."""

from collections.abc import Iterable, Iterator
from itertools import islice

from journals.api.bodies.telephonograms import TelephonogramBodies
from journals.desk.forms import Field, Step
from journals.desk.situation import Situation
from journals.desk.steps import fields, moving, permitting, telephoning, warning_blank
from journals.rules.blank_facts import Form
from journals.rules.block import BLOCK_WORKINGS
from journals.rules.commands import Move
from journals.rules.exchange import needs_consent
from journals.rules.guards import train_order
from journals.rules.layout import FAILURE_WORKINGS, Place, PlaceKind
from journals.rules.lines import OrderKind, Section
from journals.rules.passages import Kind, Run
from journals.rules.possessions import named_by_possession, order_to_go_ahead
from journals.rules.site import Site, new_passage, route_from
from journals.rules.trains import category_of, runs_that_way

_GO_TO_WORK = frozenset({"work", "recovery", "fire"})
_GO_TO_HELP = frozenset({"light_engine", "banker"})


def _is_closed_for(now: Situation, site: Site, train: str) -> bool:
    """The line is closed, and this is a train of the kind that is sent onto it."""
    if not site.line.closed:
        return False
    category = category_of(train, now.world.categories())
    kinds = _GO_TO_WORK | _GO_TO_HELP if any(p.stops for p in site.line.holders) else _GO_TO_WORK
    return bool(named_by_possession(site, train) or (category and category.key in kinds))


def closed_lines_for(now: Situation, sections: list[Section], train: str) -> list[Site]:
    """Where ДУ-64 comes first: a line whose closure names the train, then those on its way."""
    sites = (now.site(section, line.track) for section in sections for line in section.lines)

    def rank(site: Site) -> tuple[bool, bool]:
        odd = route_from(site.layout, now.code, train).odd
        return not named_by_possession(site, train), not runs_that_way(train, odd=odd)

    return sorted((site for site in sites if _is_closed_for(now, site, train)), key=rank)


def usual_tracks(now: Situation, section: Section, origin: str, train: str) -> list[Site]:
    """The lines a train from `origin` would take: one meant for it first, closed ones last."""
    odd = route_from(section.layout, origin, train).odd
    sites = [now.site(section, line.track) for line in section.lines]
    ordered = [
        site
        for site in sites
        if train_order(site, OrderKind.WRONG_LINE, train, origin)
        or named_by_possession(site, train)
        or _is_closed_for(now, site, train)
    ]
    usual = [
        site for site in sites if site.line.closed or not section.is_wrong(site.track, odd=odd)
    ]
    rest = sorted((site for site in usual if site not in ordered), key=lambda s: s.line.closed)
    return ordered + rest


def _needs_consent(site: Site, origin: str, train: str) -> bool:
    passage = new_passage(site, train, route_from(site.layout, origin, train), Run())
    return needs_consent(site.section, site.track, passage)


def _request_fields(site: Site, origin: str, train: str) -> tuple[list[Field], list[Field]]:
    """Those always shown, and those behind «Ещё»."""
    more = [*fields.RUN]
    if site.layout.place(origin).kind is not PlaceKind.AUXILIARY_POST:
        more += permitting.post_field(site)
    shown, its_details = fields.follower(TelephonogramBodies, site, origin, train)
    return shown, more + its_details


def sending(now: Situation, site: Site, train: str, most: int | None = None) -> list[Step]:
    """A ДУ-61 that is due comes just before the departure, when the track is settled."""
    leaves_at_once = site.working in BLOCK_WORKINGS and not site.line.closed
    blank = warning_blank.if_due(now, site, train) if leaves_at_once else []
    return (blank + own_steps(now, site, train, most))[:most]


def own_steps(now: Situation, site: Site, train: str, most: int | None = None) -> list[Step]:
    """The usual first step, then the other ways to send a train under this working."""
    steps = list(islice(_by_the_working(now, site, train), most))
    if order_to_go_ahead(site, now.code):
        category = category_of(train, now.world.categories())
        place = 0 if category and category.key == "work" else len(steps)
        steps.insert(place, permitting.onto_closed_line(now, site, train))
    return steps[:most]


def _by_the_working(now: Situation, site: Site, train: str) -> Iterable[Step]:
    helps = site.line.failure and any(each.stops for each in site.line.holders)
    if site.line.closed or helps:
        return [permitting.onto_closed_line(now, site, train)]
    if site.working in FAILURE_WORKINGS and not now.ctx.late:
        return [permitting.in_failure(now, site, train)]
    if site.working in BLOCK_WORKINGS:
        return _under_block(now, site, train)
    warrant = permitting.warrant(now, site, train, agreed=False)
    if not _needs_consent(site, now.code, train):
        return [warrant]
    shown, more = _request_fields(site, now.code, train)
    to = route_from(site.layout, now.code, train).destination
    request = telephoning.say(now, site, Kind.REQUEST, train, to, shown=shown, more=more)
    return [request, warrant]


def _under_block(now: Situation, site: Site, train: str) -> Iterator[Step]:
    yield moving.departure(now, site, train)
    for form in site.rules.blanks:
        if form is Form.DU_50:
            yield permitting.warrant(now, site, train, agreed=False)
        else:
            yield permitting.past_signal(now, site, train)


def receiving(now: Situation, site: Site, train: str, origin: Place) -> list[Step]:
    """A train announced by a neighbour outside the system, or arriving in total failure."""
    if site.working in FAILURE_WORKINGS and not site.line.closed:
        return [moving.arrival(now, site, train, None)]
    if origin.is_electronic:
        return []
    if site.line.closed or site.working in BLOCK_WORKINGS:
        return [moving.reported(now, site, Move.DEPARTURE, train, origin.code)]
    shown, more = _request_fields(site, origin.code, train)
    if not _needs_consent(site, origin.code, train):
        return [telephoning.hear(now, site, Kind.DEPARTED, train, origin.code, more=more)]
    return [telephoning.hear(now, site, Kind.REQUEST, train, origin.code, shown=shown, more=more)]
