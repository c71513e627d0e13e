"""Query strings."""

from journals.api.bodies.fields import Choice, Code, Day, Flag, Strict, Text, Whole
from journals.rules.blank_facts import Form

LONGEST_PAGE = 1000
USUAL_PAGE = 200
LAST_SEQ = 2**53 - 1  # the largest whole number that every JSON reader keeps exactly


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


class StreamQuery(Strict):
    """`after` is the last `seq` seen; `epoch` is the one it was seen in."""

    after = Whole(0, LAST_SEQ, required=False)
    epoch = Text(64, required=False, allow_blank=False)


class FeedQuery(StreamQuery):
    limit = Whole(1, LONGEST_PAGE, required=False)


class DistrictQuery(Strict):
    district = Text(60, required=False)


class ReserveQuery(Strict):
    form = Choice(*Form)
    copies = Whole(1, 50, required=False)
