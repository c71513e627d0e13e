"""Every small change to a module's functions and constants, as source text."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from tests.mutation import checks


@dataclass(frozen=True)
class Mutant:
    name: str
    source: str  # of the whole unit
    lines: range  # of the statement that changed
    refusing: bool


@dataclass(frozen=True)
class Unit:
    """A function, a method or a module's constant."""

    module: str
    path: str
    name: str
    is_function: bool
    line: int  # where its code object says it starts
    source: str
    mutants: tuple[Mutant, ...]
    followers: tuple["Unit", ...] = ()  # of a constant: the later ones, which may be made from it


def _drop_statement(node):
    """mutmut never takes a whole check away."""
    if isinstance(node, cst.Raise) or isinstance(node.value, cst.Call):
        yield cst.Pass()


OPERATORS = [(kind, operator) for kind, _, operator in mutation_operators]
OPERATORS.append((cst.Expr | cst.Raise, _drop_statement))


def units_of(module):
    units = list(_Reader(module, Path(module.__file__).read_text(encoding="utf-8")).units())
    constants = [unit for unit in units if not unit.is_function]
    return [
        *(replace(unit, followers=tuple(constants[n + 1 :])) for n, unit in enumerate(constants)),
        *(unit for unit in units if unit.is_function),
    ]


def _is_registry(value):
    """It is filled as other modules load, so making it anew would empty it."""
    return isinstance(value, cst.Dict) and not value.elements


def _walk(node, parents=()):
    if not isinstance(node, cst.Annotation | cst.Decorator):
        yield node, parents
        for child in node.children:
            yield from _walk(child, (*parents, node))


def _shared(one, other):
    return sum(takewhile(bool, map(str.__eq__, one, other)))


def _difference(old, new):
    """«a.b ⟦== → !=⟧ c»: the words that differ, and a few on each side."""
    old, new = (re.findall(r" ?(?:\w+|[<>=!]=|\S)", " ".join(t.split())) for t in (old, new))
    head = _shared(old, new)
    tail = _shared(old[head:][::-1], new[head:][::-1])
    was, now = ("".join(words[head : len(words) - tail]).strip() for words in (old, new))
    before, after = "".join(old[:head][-5:]), "".join(old[len(old) - tail :][:4])
    return f"{before} ⟦{was} → {now}⟧ {after.strip()}".strip()


class _Reader:
    def __init__(self, module, text):
        wrapper = MetadataWrapper(cst.parse_module(text), unsafe_skip_copy=True)
        self.module, self.text, self.tree = module, text, wrapper.module
        self.places = wrapper.resolve(PositionProvider)
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def units(self):
        for node in self.tree.body:
            if isinstance(node, cst.FunctionDef):
                yield self._unit(node, self._function_name(node))
            elif isinstance(node, cst.ClassDef):
                methods = (each for each in node.body.body if isinstance(each, cst.FunctionDef))
                yield from (self._unit(m, f"{node.name.value}.{m.name.value}") for m in methods)
            elif isinstance(node, cst.SimpleStatementLine):
                match node.body[0]:
                    case cst.Assign([cst.AssignTarget(cst.Name(name))]) | cst.AnnAssign(
                        cst.Name(name)
                    ) if name.isupper() and not _is_registry(node.body[0].value):
                        yield self._unit(node, name)

    def _function_name(self, node):
        if node.name.value != "_":
            return node.name.value
        return f"_({self.tree.code_for_node(node.params.params[0].annotation.annotation)})"

    def _span(self, node):
        place = self.places[node]
        return [self.line_starts[at.line - 1] + at.column for at in (place.start, place.end)]

    def _unit(self, root, name):
        (start, end), place = self._span(root), self.places[root].start
        source, seen, mutants = self.text[start:end], Counter(), []
        for node, parents in _walk(root):
            for mutated in self._sources(node, start, end):
                label = f"{self.module.__name__}.{name}: {_difference(source, mutated)}"
                seen[label] += 1
                statements = (n for n in (*parents, node) if isinstance(n, cst.BaseStatement))
                statement = self.places[list(statements)[-1]]
                mutants.append(
                    Mutant(
                        name=label + (f" #{seen[label]}" if seen[label] > 1 else ""),
                        source=" " * place.column + mutated,
                        lines=range(statement.start.line, statement.end.line + 1),
                        refusing=checks.is_refusing(self.module.__name__, (*parents, node)),
                    )
                )
        decorators = getattr(root, "decorators", ())
        return Unit(
            module=self.module.__name__,
            path=self.module.__file__,
            name=name,
            is_function=isinstance(root, cst.FunctionDef),
            line=self.places[decorators[0]].start.line if decorators else place.line,
            source=" " * place.column + source,
            mutants=tuple(mutants),
        )

    def _sources(self, node, start, end):
        changes = [new for kind, op in OPERATORS if isinstance(node, kind) for new in op(node)]
        for new in changes:
            left, right = self._span(node)
            code = self._code(node, new)
            yield self.text[start:left] + code + self.text[right:end]

    def _code(self, old, new):
        """The text for the old node's place, which leaves out its brackets and leading lines."""
        if isinstance(old, cst.Match):
            indent = "\n" + " " * self.places[old].start.column
            code = self.tree.code_for_node(new.with_changes(leading_lines=()))
            return code.strip().replace("\n", indent)
        if getattr(old, "lpar", None):
            new = new.with_changes(lpar=new.lpar[len(old.lpar) :], rpar=new.rpar[: -len(old.rpar)])
        return self.tree.code_for_node(new).strip()
