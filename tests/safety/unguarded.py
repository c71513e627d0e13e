"""The rules with one barrier, or both, taken away."""

import sys
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from journals.rules import barrier, closed_line, occupancy
from tests.safety import judge, take


def nothing(*args, **more):
    return None


@contextmanager
def interlock_alone():
    """No clause rule refuses anything for what is on a line or has been promised it."""
    checks = (
        occupancy.refuse_for,
        occupancy.require_unheld,
        occupancy.require_no_shunting,
        closed_line.require_stop,
    )
    rules = [each for name, each in sys.modules.items() if name.startswith("journals.rules.")]
    with ExitStack() as stack:
        for module in rules:
            for check in checks:
                if getattr(module, check.__name__, None) is check:
                    stack.enter_context(patch.object(module, check.__name__, nothing))
        # The kilometre between two work trains is a margin that only its clause keeps.
        stack.enter_context(patch.object(judge, "require_gap", nothing))
        # Nor is the database's own constraint counted on.
        stack.enter_context(patch.object(take, "require_one_exclusive", nothing))
        yield


@contextmanager
def no_barrier():
    with interlock_alone(), patch.object(barrier, "require_safe", nothing):
        yield
