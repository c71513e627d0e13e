"""Which rule decides which command."""

from collections.abc import Callable
from typing import Any, TypeVar, get_type_hints

from journals.rules.commands import Command, Context
from journals.rules.events import Event
from journals.rules.world import World

Rule = Callable[[World, Any, Context], list[Event]]
R = TypeVar("R", bound=Rule)

RULES: dict[type[Command], Rule] = {}


def rule(decides: R) -> R:
    """Makes a function the rule for the type of its `command` argument."""
    command = get_type_hints(decides)["command"]
    if RULES.setdefault(command, decides) is not decides:
        raise TypeError(f"{command.__name__} has two rules")
    return decides
