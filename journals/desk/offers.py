"""Everything that can be done about a train whose number has been typed, the likeliest first.

The order never depends on what is barred, so the same number and Enter always mean the same step.
"""

from dataclasses import dataclass, field

from journals.desk import slips
from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import permitting, starting, unusual, warning_blank
from journals.desk.steps import standing as on_tracks
from journals.desk.steps.fields import ANOTHER_TRAIN
from journals.desk.steps.passages import next_steps
from journals.desk.steps.warning_blank import LONGEST_ROUTE as LONGEST_ROUTE
from journals.movements.models import Movement
from journals.rules.commands import Move
from journals.rules.layout import ROMAN
from journals.rules.lines import Section
from journals.rules.passages import Passage
from journals.rules.site import Site, route_from
from journals.rules.trains import digits, runs_that_way, same_train, with_letters


@dataclass(frozen=True, slots=True)
class Offer:
    way: str
    step: Step


@dataclass(slots=True)
class Offers:
    usual: list[Offer] = field(default_factory=list)
    other: list[Offer] = field(default_factory=list)
    passages: list[str] = field(default_factory=list)  # whose recorded movements can be corrected
    meant: slips.Meant | None = None

    def add(self, way: str, steps: list[Step], *, usual: bool) -> None:
        known = {offer.step.key for offer in (*self.usual, *self.other)}
        fresh = [Offer(way, step) for step in steps if step.key not in known]
        (self.usual if usual else self.other).extend(fresh)


def way_name(site: Site, origin: str, destination: str) -> str:
    leaves = origin == site.station
    name = site.layout.place(destination if leaves else origin).name
    track = f", {ROMAN[site.track]} путь" if site.layout.tracks > 1 else ""
    return f"{'на ст.' if leaves else 'со ст.'} {name}{track}"


def offers_for(now: Situation, train: str, preferred: str) -> Offers:
    standing, offers = now.standing(train), Offers()
    train = with_letters(standing.train, train) if standing else train
    sections = [section for section in now.sections if section.layout.has(now.code)]
    chosen, preferred = preferred, preferred or _likely_way(now, train)
    sections.sort(key=lambda section: section.code != preferred)
    known = [
        (now.site(section, line.track), passage)
        for section in sections
        for line in section.lines
        for passage in line.passages
        if passage.is_named(train) and _is_current(now, passage)
    ]
    for site, passage in known:
        way = way_name(site, passage.origin, passage.destination)
        offers.add(way, next_steps(now, site, passage), usual=True)
        train = with_letters(passage.train, train) if same_train(passage.train, train) else train
        offers.passages += [passage.id] if passage.departed else []
    for site, passage in known:
        _add_unusual(now, offers, site, passage, train)
    going = any(passage.origin == now.code for _, passage in known)
    fresh = [each for each in sections if all(site.section is not each for site, _ in known)]
    wanted = [each for each in fresh if chosen in ("", each.code)]
    _add_closed_lines(now, offers, wanted, train, usual=not going)
    for section in fresh:
        _add_leaving(now, offers, section, train, usual=not going)
    leaving = list(offers.usual)
    for section in fresh:
        _add_coming(now, offers, section, train, usual=not (known or standing))
    _doubt_the_number(now, offers, leaving, train)
    if standing:
        here = [unusual.renumber(now, standing.train), *on_tracks.about_train(now, standing)]
        offers.add("на станции", here, usual=False)
    elif not any(each.departed for _, each in known):
        # A set goes back under the next number, and would hold its track under the old one.
        sets = [x.train for x in now.station.standing if abs(digits(x.train) - digits(train)) == 1]
        turned = [unusual.renumber(now, each, train) for each in sets]
        offers.add("на станции", [*turned, *on_tracks.formed(now, train)], usual=False)
    return offers


def _is_current(now: Situation, passage: Passage) -> bool:
    if now.ctx.late:
        return passage.opened_at <= now.ctx.at
    return passage.departed or passage.holds or not passage.late


def _likely_way(now: Situation, train: str) -> str:
    """A train most likely leaves as planned, or else as its number did last time."""
    if len(now.sections) < 3:
        return ""
    if (plan := now.expected(train)) and plan.to_section:
        return plan.to_section
    left = Movement.objects.filter(train_number=digits(train), place=now.code, event=Move.DEPARTURE)
    return left.order_by("-at").values_list("section", flat=True).first() or ""


def _doubt_the_number(now: Situation, offers: Offers, leaving: list[Offer], train: str) -> None:
    """Past the first, a step for a train that is yet to come is chosen on purpose."""
    if meant := slips.meant_instead(now, train):
        for offer in leaving or (offers.usual[:1] if meant.approaches else []):
            slips.ask_about_number(offer.step, train, meant)
            offers.meant = meant


def _add_unusual(now: Situation, offers: Offers, site: Site, passage: Passage, train: str) -> None:
    way = way_name(site, passage.origin, passage.destination)
    if passage.origin == now.code:
        offers.add(way, [warning_blank.issue(now, site, train)], usual=False)
    offers.add(way, unusual.about_passage(now, site, passage), usual=False)
    if passage.origin == now.code and passage.departed and not passage.is_in:
        later = starting.own_steps(now, site, train, most=1)[0]
        if ANOTHER_TRAIN in later.fields:
            offers.add(way, [later], usual=False)


def _add_closed_lines(
    now: Situation, offers: Offers, sections: list[Section], train: str, *, usual: bool
) -> None:
    for site in starting.closed_lines_for(now, sections, train):
        way = way_name(site, now.code, site.layout.across_from(now.code).code)
        offers.add(way, [permitting.onto_closed_line(now, site, train)], usual=usual)


def _add_leaving(
    now: Situation, offers: Offers, section: Section, train: str, *, usual: bool
) -> None:
    route = route_from(section.layout, now.code, train)
    fits = runs_that_way(train, odd=route.odd)
    sites = starting.usual_tracks(now, section, now.code, train)
    for site in sites:
        way = way_name(site, now.code, route.destination)
        steps = (
            starting.sending(now, site, train)
            if fits
            else starting.own_steps(now, site, train, most=1)
        )
        offers.add(way, steps, usual=usual and fits)
    if not fits:
        return
    way = way_name(sites[0], now.code, route.destination)
    offers.add(way, [warning_blank.issue(now, sites[0], train)], usual=False)
    offers.add(way, unusual.leaving(now, sites[0], train), usual=False)
    for line in section.lines:
        if all(site.track != line.track for site in sites):
            wrong = now.site(section, line.track)
            way = way_name(wrong, now.code, route.destination) + " (неправильный)"
            offers.add(way, starting.sending(now, wrong, train), usual=False)


def _add_coming(
    now: Situation, offers: Offers, section: Section, train: str, *, usual: bool
) -> None:
    layout = section.layout
    for origin in layout.places:
        odd = route_from(layout, origin.code, train).odd
        if origin.code == now.code or not runs_that_way(train, odd=odd):
            continue
        sites = starting.usual_tracks(now, section, origin.code, train)
        for line in section.lines:
            site = now.site(section, line.track)
            way, is_usual = way_name(site, origin.code, now.code), site in sites
            offers.add(way, starting.receiving(now, site, train, origin), usual=usual and is_usual)
        offers.add(
            way_name(sites[0], origin.code, now.code),
            unusual.coming(now, sites[0], train, origin),
            usual=False,
        )
