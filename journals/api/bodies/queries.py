"""Query strings."""

from journals.api.bodies.fields import Choice, Code, Day, Flag, Strict, Whole
from journals.rules.blank_facts import Form

LONGEST_PAGE = 1000
USUAL_PAGE = 200


class CommandQuery(Strict):
    """With `dry_run`, the command is judged and nothing is written."""

    dry_run = Flag()


class PageQuery(Strict):
    limit = Whole(1, LONGEST_PAGE, required=False)
    offset = Whole(0, 10**9, required=False)


class DayQuery(PageQuery):
    """`date` is a Moscow day, by default today."""

    date = Day(required=False)


class SectionDayQuery(DayQuery):
    section = Code(required=False)


class FeedQuery(Strict):
    after = Whole(0, 2**62, required=False)
    limit = Whole(1, LONGEST_PAGE, required=False)


class ReserveQuery(Strict):
    form = Choice(*Form)
    copies = Whole(1, 50, required=False)
