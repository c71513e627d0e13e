"""A working, a kind of telephonogram or a command that is left out of its table is named here."""

from dataclasses import dataclass, fields

import pytest

from journals.rules import commands as c
from journals.rules.access import require_role
from journals.rules.decide import RULES
from journals.rules.kinds import KINDS, MOVE_NAMES, Kind, Move, Subject
from journals.rules.order_kinds import ORDERS, Effect, OrderKind
from journals.rules.orders.kinds import CHECKS
from journals.rules.people import Role
from journals.rules.registry import rule
from journals.rules.telephone.life import JUDGES
from journals.rules.workings import WORKINGS, Judge, Working
from tests.rules.harness import forbidden

COMMANDS = {
    each
    for each in vars(c).values()
    if isinstance(each, type) and issubclass(each, c.Command) and not each.__subclasses__()
}


def test_every_working_has_its_row():
    assert set(Working) - set(WORKINGS) == set()
    usual = (row for row in WORKINGS.values() if row.judge is not Judge.FAILURE)
    assert [row.name for row in usual if not (row.short and row.worked_by and all(row.cases))] == []


def test_every_kind_of_telephonogram_has_its_row_and_its_judge():
    assert set(Kind) - set(KINDS) == set()
    assert set(Subject) - set(JUDGES) == set()
    assert {kind for kind, row in KINDS.items() if row.move} == {
        kind for kind, row in KINDS.items() if row.subject is Subject.MOVEMENT
    }


def test_every_kind_of_order_has_its_row_and_words_for_what_it_needs():
    assert set(OrderKind) - set(ORDERS) == set()
    known = {each.name for each in fields(c.IssueOrder)}
    assert {name for row in ORDERS.values() for name in row.fields} - known == set()
    unchecked = {Effect.NONE, Effect.CLOSE, Effect.CONTROL}
    assert set(Effect) - set(CHECKS) == unchecked


def test_every_movement_has_its_name():
    assert set(Move) - set(MOVE_NAMES) == set()


def test_every_command_has_its_rule_and_its_roles():
    assert c.RecordMovement in COMMANDS
    assert COMMANDS - set(RULES) == set()
    assert {command for command in COMMANDS if not command.roles} == set()


def test_a_command_has_one_rule():
    def another(world, command: c.TakeDuty, ctx):
        return []

    with pytest.raises(TypeError, match="TakeDuty has two rules"):
        rule(another)


def test_a_command_with_no_stated_roles_is_open_to_nobody():
    @dataclass(frozen=True)
    class Unlisted(c.Command):
        pass

    for role in Role:
        with forbidden():
            require_role(Unlisted, role)
