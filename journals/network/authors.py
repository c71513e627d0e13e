"""A signed-in person together with the stations that this sign-in reaches."""

from dataclasses import dataclass

from django.db.models import QuerySet

from journals.network.models import Section, Station, Token, User
from journals.rules.people import Person, Role
from journals.rules.refusals import Forbidden


@dataclass(frozen=True, slots=True)
class Author:
    person: Person
    stations: frozenset[str]
    reads_everything: bool = False

    @classmethod
    def of(cls, user: User, token: Token | None = None) -> "Author":
        person, limit = user.person, token.stations if token else None
        is_admin = person.role is Role.ADMIN
        if limit is None:
            return cls(person, frozenset(user.stations), reads_everything=is_admin)
        return cls(person, frozenset(limit) if is_admin else frozenset(limit) & {*user.stations})

    def sees(self, *stations: str) -> bool:
        return self.reads_everything or not self.stations.isdisjoint(stations)

    def require_sees(self, *stations: str) -> None:
        if not self.sees(*stations):
            raise Forbidden("Эта станция за вами не закреплена.")

    def visible_stations(self) -> QuerySet[Station]:
        stations = Station.objects.order_by("name", "code")
        return stations if self.reads_everything else stations.filter(code__in=self.stations)

    def visible_sections(self) -> QuerySet[Section]:
        sections = Section.objects.order_by("code")
        if self.reads_everything:
            return sections
        return sections.filter(stations__overlap=sorted(self.stations))


SYSTEM = Author(Person("system", "«Перегон»", Role.ADMIN), frozenset(), reads_everything=True)
