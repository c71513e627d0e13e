"""What the admin does."""

from http import HTTPStatus
from typing import Any, ClassVar

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from msgspec import Struct

from journals.api import problems
from journals.api.bodies import setup as bodies
from journals.api.bodies.fields import Data, Strict
from journals.api.bodies.queries import PageQuery
from journals.api.views.base import CommandView, ListView
from journals.ledger import state
from journals.ledger.setup import change_network, recording_categories, save_user, take_turn
from journals.ledger.write import Result, Writing
from journals.network.codec import from_plain
from journals.network.models import User
from journals.network.overlaps import laid_anew, overlaps_of
from journals.network.plan import Change
from journals.rules import commands as c
from journals.rules import events as e
from journals.rules.people import Role
from journals.rules.refusals import Invalid, Refusal
from journals.rules.trains import Category
from journals.rules.world import World

LISTING_BYTES = 1024 * 1024  # room for the stations of a whole network


class NetworkChanges(Struct, kw_only=True):
    """The codes of what was added, changed or deleted, and doubts about sections newly laid."""

    stations: list[str]
    sections: list[str]
    overlaps: list[str] = []


class ImportNetwork(CommandView):
    """Add or update stations and sections, all or nothing."""

    route = "network/import"
    command, answers = c.DefineNetwork, NetworkChanges
    body: ClassVar[type[Strict]] = bodies.NetworkBody
    largest_body = settings.MAX_REQUEST_BYTES

    def change(self, values: Data) -> Change:
        return Change(values.get("stations", ()), values.get("sections", ()))

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        change = self.change(values)
        try:
            with transaction.atomic():
                take_turn()
                laid = laid_anew(change.sections)
                events = change_network(write, change, values.get("at")).events
                overlaps = [str(each) for each in overlaps_of(laid)]
                if overlaps and values.get("refuse_overlaps"):
                    raise Invalid("sections", overlaps[0])
        except Refusal as refusal:
            write.appends.clear()
            write.log_refusal(c.DefineNetwork(), refusal)
            return HTTPStatus.CONFLICT, problems.of_refusal(refusal)
        return self.status, NetworkChanges(
            stations=[
                x.station for x in events if isinstance(x, e.StationDefined | e.StationRemoved)
            ],
            sections=[
                x.section for x in events if isinstance(x, e.SectionDefined | e.SectionRemoved)
            ],
            overlaps=overlaps,
        )


class RemoveFromNetwork(ImportNetwork):
    """Delete stations and sections that have no history."""

    route = "network/remove"
    body, status = bodies.RemovalBody, HTTPStatus.OK

    def change(self, values: Data) -> Change:
        stations, sections = values.get("stations", ()), values.get("sections", ())
        return Change(removed_stations=stations, removed_sections=sections)


class CategoryList(Struct):
    categories: tuple[Category, ...]


class Categories(CommandView, ListView):
    """Train categories by number range."""

    route = "categories"
    does = "Replace all train categories."
    command, body, filters = c.DefineCategories, bodies.CategoriesBody, PageQuery
    answers, lists, status = CategoryList, Category, HTTPStatus.OK
    largest_body = LISTING_BYTES

    def build(self, values: Data) -> c.Command:
        return c.DefineCategories(**values)

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        with recording_categories(self.author):
            return super().perform(write, values)

    def answer(self, result: Result) -> object:
        return CategoryList(result.first(e.CategoriesDefined).categories)

    def find(self, query: Data) -> tuple[Category, ...]:
        return state.read(World.categories)


class UserEntry(Struct, kw_only=True):
    username: str
    surname: str
    initials: str
    role: Role
    stations: list[str]
    is_active: bool
    directory: bool = False


class SavingUser(CommandView):
    command, answers = c.DefineUser, UserEntry
    largest_body = LISTING_BYTES

    def user(self) -> User:
        return User()

    def perform(self, write: Writing, values: Data) -> tuple[int, object]:
        take_turn()
        user = self.user()
        save_user(write, user, values, values.get("at"))
        return self.status, from_plain(user, UserEntry)


class Users(SavingUser, ListView):
    """The people who may sign in."""

    route = "users"
    does = "Add a user."
    body, filters, lists = bodies.UserBody, PageQuery, UserEntry

    def find(self, query: Data) -> QuerySet[User]:
        self.require_admin()
        return User.objects.order_by("username")

    def present(self, found: list[Any]) -> list[Any]:
        return [from_plain(user, UserEntry) for user in found]


class ChangeUser(SavingUser):
    """Change a user. Users are switched off, never deleted."""

    route = "users/<name:username>"
    body, status = bodies.UserChangeBody, HTTPStatus.OK

    def user(self) -> User:
        return User.objects.get(username=self.kwargs["username"])
