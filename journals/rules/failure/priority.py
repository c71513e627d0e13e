"""Who may send a train onto a single line in total failure (app. 7, cl. 4 and 7 to 9)."""

from journals.rules.layout import Layout, Place
from journals.rules.site import Site


def first_to_go(layout: Layout, track: int) -> Place:
    """The odd direction; on a double line, the direction for which the track is right."""
    return layout.start(odd=layout.is_right(track, odd=True))


def right_holder(site: Site) -> str:
    failure = site.line.failure
    return (failure and failure.right) or first_to_go(site.layout, site.track).code
