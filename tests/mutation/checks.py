"""Which code counts as a refusing check, where no mutant may survive."""

import re

import libcst as cst
import libcst.matchers as m

_CHECK = m.Name(m.MatchIfTrue(re.compile(r"_?(require_|refuse)").match))
_CALLS_A_CHECK = m.Expr(m.Call(_CHECK | m.Attribute(attr=_CHECK)))
# Whatever else is raised is a Refusal, made on the spot or by a helper.
_OTHER_ERRORS = m.Name(m.MatchIfTrue(re.compile(r"Invalid|Forbidden|\w+Error").fullmatch))
_REFUSES = _CALLS_A_CHECK | m.Raise(exc=~m.Call(_OTHER_ERRORS))
_RETURNS = m.Annotation(m.Name("Refusal") | m.Name("bool"))
_WHOLE_FUNCTION = m.FunctionDef(name=_CHECK) | m.FunctionDef(returns=_RETURNS)


def is_refusing(module, path):
    """`path` leads from a function down to the node that changes."""
    if module.startswith("journals.rules.interlock.") or m.matches(path[0], _WHOLE_FUNCTION):
        return True
    for node, child in zip(path, (*path[1:], None), strict=True):
        if isinstance(node, cst.Expr | cst.Raise) and m.matches(node, _REFUSES):
            return True
        if isinstance(node, cst.If) and child is node.test and m.findall(node, _REFUSES):
            return True
    return False
