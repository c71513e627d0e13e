"""Bodies whose fields are made from what their commands declare."""

from collections.abc import Callable
from dataclasses import MISSING, fields
from enum import StrEnum
from functools import cache
from typing import Annotated, Any, ClassVar, get_args, get_origin, get_type_hints

from rest_framework import serializers

from journals.api.bodies import fields as f
from journals.rules.inputs import Input

Field = serializers.Field[Any, Any, Any, Any]


class Declared(f.Strict):
    """Has the inputs of the dataclass `of`; those with no default are required.

    One variant of a command names its own instead: it `needs` some and `takes` others, besides
    those of its base classes. Each class's names belong to the `of` that it states or inherits.
    """

    of: ClassVar[Any]
    needs: ClassVar[str]
    takes: ClassVar[str]

    def get_fields(self) -> dict[str, Field]:
        made: dict[str, Field] = {}
        for body in reversed(type(self).__mro__):
            if issubclass(body, Declared):
                for name, required in body._own_names().items():
                    made[name] = _field(_inputs(body.of)[name], required=required)
        return super().get_fields() | made

    @classmethod
    def _own_names(cls) -> dict[str, bool]:
        own = vars(cls)
        if "needs" in own or "takes" in own:
            needs, takes = (own.get(way, "").split() for way in ("needs", "takes"))
            return dict.fromkeys(needs, True) | dict.fromkeys(takes, False)
        declared = fields(cls.of) if "of" in own else ()
        return {d.name: d.default is MISSING for d in declared if d.name in _inputs(cls.of)}


class CommandBody(Declared, f.Body):
    pass


def variants(by: str, *bodies: type[f.Strict]) -> dict[str, type[f.Strict]]:
    """Each body under the values that it allows for the field `by`."""
    return {value: body for body in bodies for value in vars(body().fields[by])["members"]}


def body_of(command: Any) -> type[f.Body]:
    """For a command that needs no checks across its fields."""
    if not _inputs(command):
        return f.Body
    return type(f"{command.__name__}Body", (CommandBody,), {"of": command})


@cache
def _inputs(declaring: Any) -> dict[str, tuple[Any, Input]]:
    hints = get_type_hints(declaring, include_extras=True)
    return {name: found for name, hint in hints.items() if (found := _input(hint))}


def _input(hint: Any) -> tuple[Any, Input] | None:
    """The type, and what may be entered, of `X` or `X | None`."""
    marked = next((each for each in (hint, *get_args(hint)) if get_origin(each) is Annotated), None)
    return (marked.__origin__, marked.__metadata__[0]) if marked else None


@cache
def _group(declaring: Any) -> type[Declared]:
    members = {
        "of": declaring,
        "__doc__": declaring.__doc__,
        "validate": lambda _, attrs: declaring(**attrs),
    }
    return type(f"{declaring.__name__}Fields", (Declared,), members)


_PLAIN: dict[str, Callable[..., Field]] = {
    "code": f.Code,
    "train": f.Train,
    "km": f.Km,
    "flag": f.Flag,
    "time": f.RecentMoment,
    "moment": f.Moment,
}


def _field(declared: tuple[Any, Input], *, required: bool) -> Field:
    kind, entered = declared
    if entered.kind == "text":
        return f.Text(entered.most, required=required)
    if entered.kind == "int":
        return f.Whole(entered.least, entered.most, required=required)
    if entered.kind == "choice" and issubclass(kind, StrEnum):
        return f.Choice(*kind, required=required)
    if entered.kind == "group":
        return _group(kind)(required=required)
    if entered.kind == "list" and (item := _input(kind)):
        child = _field(item, required=True)
        return f.Many(child, entered.least, entered.most, required=required)
    return _PLAIN[entered.kind](required=required)
