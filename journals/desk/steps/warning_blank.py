"""ДУ-61: its route, and its place before a departure from an issuing station."""

from journals.desk.forms import Step
from journals.desk.situation import Situation
from journals.desk.steps import permitting
from journals.rules.layout import Layout
from journals.rules.movements import warned
from journals.rules.site import Site, route_from

LONGEST_ROUTE = 30


def _route(now: Situation, site: Site, train: str) -> list[tuple[Layout, bool]]:
    """On along the line, as far as the next junction or the end of the district."""
    layouts = now.memory.district(site.layout.district)
    first = now.world.stored_section(site.section.code).layout
    route = [(first, route_from(first, now.code, train).odd)]
    while len(route) < LONGEST_ROUTE:
        last, odd = route[-1]
        here, taken = last.end(odd=odd).code, {each.code for each, _ in route}
        onward = [each for each in layouts if each.has(here) and each.code not in taken]
        if len(onward) != 1:
            break
        route.append((onward[0], onward[0].odd_from.code == here))
    return route


def issue(now: Situation, site: Site, train: str) -> Step:
    route = [(each.code, each.name) for each, _ in _route(now, site, train)]
    return permitting.warnings_blank(now, site, train, route)


def if_due(now: Situation, site: Site, train: str) -> list[Step]:
    """Until a blank says where the train goes, a warning anywhere on its likely route counts."""
    if now.ctx.late or not warned.issues_warnings(site):
        return []
    route = [(each.code, odd) for each, odd in _route(now, site, train)]
    section, odd = route[0]
    further = () if warned.blanks_in_hand(site, section, train, odd=odd) else route
    lacks = warned.lacking(site, train, odd=odd, further=further)
    return [issue(now, site, train)] if lacks else []
