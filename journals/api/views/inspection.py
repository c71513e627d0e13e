"""Reads across the journals, as on the inspector's pages."""

from typing import ClassVar

from django.utils import timezone

from journals.api.bodies.fields import Choice, Code, Data, Day, Flag, Moment, Strict, Text
from journals.api.views.base import EntryView
from journals.inspection import past, search, story
from journals.inspection.scope import Period, Scope, period_of
from journals.network.models import Section
from journals.rules.clock import day_of


class PeriodQuery(Strict):
    """Moscow days, both included, at most 31; by default today."""

    station = Code(required=False)
    from_date = Day(required=False)
    to_date = Day(required=False)


class SearchQuery(PeriodQuery):
    by = Choice(*search.SEARCHES)
    q = Text(80)


class MomentQuery(Strict):
    """`at` is by default now."""

    at = Moment(required=False)


class PastQuery(MomentQuery):
    """With `as_known`, as the lines showed at that very instant: pass a refusal's `at`."""

    as_known = Flag()


class StoryQuery(MomentQuery):
    train = Text(40)


def days(query: Data) -> Period:
    last = query.get("to_date") or day_of(timezone.now())
    return period_of(query.get("from_date") or last, last)


class Finding(EntryView):
    filters: ClassVar[type[Strict]] = PeriodQuery
    shows = search.Found

    def where(self, query: Data) -> tuple[Scope, Period]:
        return Scope.of(self.author, query.get("station", "")), days(query)


class Search(Finding):
    """Entries of every journal by train, blank (number or short code) or surname."""

    route = "search"
    filters = SearchQuery

    def show(self, query: Data) -> object:
        return search.SEARCHES[query["by"]](*self.where(query), query["q"])


class Refusals(Finding):
    """Commands that the rules refused."""

    route = "refusals"

    def show(self, query: Data) -> object:
        return search.refusals(*self.where(query))


class Irregularities(Finding):
    """Facts recorded against a rule, shifts taken without handover, and movements taken back."""

    route = "irregularities"

    def show(self, query: Data) -> object:
        return search.irregular(*self.where(query))


class TrainStory(EntryView):
    """Everything about the run of `train` nearest to `at`, under each number that it took."""

    route = "train-story"
    filters, shows = StoryQuery, story.Story

    def show(self, query: Data) -> object:
        number = search.train_number(query["train"], "train")
        return story.story(Scope.of(self.author), number, query.get("at") or timezone.now())


class SectionPast(EntryView):
    """A section's lines at the end of the minute `at`, with the entries that explain them."""

    route = "sections/<name:section>/past"
    filters, shows = PastQuery, past.PastSection

    def show(self, query: Data) -> object:
        section = Section.objects.get(code=self.kwargs["section"].upper())
        self.author.require_sees(*section.stations)
        moment = query.get("at") or timezone.now()
        as_known = query.get("as_known", False)
        return past.section_at(Scope.of(self.author), section.layout, moment, as_known=as_known)
