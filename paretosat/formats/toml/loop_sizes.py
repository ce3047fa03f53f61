"""Counts an expression's steps without building it, so that a model too large is refused early.

It never counts more than the interpreter spends. It evaluates only what the count depends on:
the lists of loops, the conditions around inner loops, and look-ups that may cost steps.
"""

import ast
from collections.abc import Callable, Iterable, Set
from itertools import islice
from math import prod
from typing import Any, NamedTuple

from paretosat.errors import ModelError
from paretosat.formats.toml.budget import StepCount, TooManyStepsError
from paretosat.formats.toml.functions import OVER_ITEMS
from paretosat.formats.toml.interpreter import Interpreter, Loop, texts
from paretosat.formats.toml.operations import STEPS_PER_MEMBER
from paretosat.formats.toml.syntax import names_in, size
from paretosat.formats.toml.values import LISTS, Cases, Value, condition, sequence
from paretosat.model.choice import Choice
from paretosat.model.expressions import Expression, Sum
from paretosat.model.limits import MOST_VARIABLES

_LookUp = ast.Name | ast.Subscript | ast.Attribute


class _Cost(NamedTuple):
    """At `least` this many steps. If they vary with a loop's names, `run` spends them all."""

    least: int = 0
    run: Callable[[], object] | None = None


_FREE = _Cost()


class DryRun:
    """Adds up the steps of expressions, on top of what the interpreter had spent at the start."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._real, self._dry = interpreter, Interpreter()
        self._budget = StepCount(interpreter.budget.spent)
        self._dry.budget = self._budget

    def count(self, tree: ast.expr) -> None:
        self._take_names(tree)
        try:
            cost = self._cost(tree, frozenset())
            self._budget.check_capacity(cost.least)
            self._spend(cost)
        except TooManyStepsError:
            raise
        except ModelError:  # It is reported when the expression is built.
            pass

    def passes(self, loop: Loop) -> int:
        """How many passes a family of variables has, as far as is needed to refuse it."""
        self.count(loop)
        self._take_names(loop)
        bound = {name for clause in loop.generators for name in names_in(clause.target)}
        lengths = [self._length(clause.iter, bound) for clause in loop.generators]
        if None not in lengths:
            most = prod(length or 0 for length in lengths)
            if not any(clause.ifs for clause in loop.generators):
                return most
            if most <= MOST_VARIABLES:
                return 0
        self._dry.budget = StepCount()
        try:
            return sum(1 for _ in islice(self._dry.passes(loop), MOST_VARIABLES + 1))
        except ModelError:
            return 0

    def _take_names(self, tree: ast.expr) -> None:
        names = self._real.names
        self._dry.names = {name: names[name] for name in names_in(tree) if name in names}
        # A misspelt text is reported when the expression is built.
        self._dry.words.update(text for node in ast.walk(tree) for text in texts(node))

    def _spend(self, cost: _Cost) -> None:
        if cost.run:
            cost.run()
        else:
            self._budget.spend(cost.least)

    def _cost(self, node: ast.expr, bound: Set[str]) -> _Cost:
        """`bound` has the names of the loops around the node."""
        if isinstance(node, Loop):
            return self._clause(node, 0, bound)
        if isinstance(node, ast.IfExp):
            return self._either(node, bound)
        if isinstance(node, ast.BoolOp):  # Its later parts may be skipped.
            return self._cost(node.values[0], bound)
        if isinstance(node, _LookUp) and _is_plain(node):
            return self._look_up(node, bound, 0) if self._may_cost(node) else _FREE
        parts, lists = _operands(node), _opened(node)
        return self._sum(
            self._look_up(part, bound, lists[part])
            if part in lists and isinstance(part, _LookUp) and _is_plain(part)
            else self._cost(part, bound)
            for part in parts
        )

    def _sum(self, costs: Iterable[_Cost]) -> _Cost:
        costs = list(costs)
        runs = [cost.run for cost in costs if cost.run]
        fixed = sum(cost.least for cost in costs if not cost.run)

        def run() -> None:
            self._budget.spend(fixed)
            for each in runs:
                each()

        return _Cost(sum(cost.least for cost in costs), run if runs else None)

    def _clause(self, loop: Loop, level: int, bound: Set[str]) -> _Cost:
        """The cost of a loop from one of its `for`s on."""
        if level == len(loop.generators):
            parts = (loop.key, loop.value) if isinstance(loop, ast.DictComp) else (loop.elt,)
            return self._sum(self._cost(part, bound) for part in parts)
        clause, each, dry = loop.generators[level], size(loop), self._dry
        inside = bound | names_in(clause.target)
        body = self._guarded(clause, self._clause(loop, level + 1, inside), inside)
        length = self._length(clause.iter, bound)
        least = self._cost(clause.iter, bound).least + (length or 0) * (each + body.least)
        if length is not None and not body.run:
            return _Cost(least)

        def run() -> None:
            items = sequence(dry.value(clause.iter))
            if not body.run:
                self._budget.spend(len(items) * (each + body.least))
                return
            self._budget.check_capacity(len(items) * (each + body.least))
            self._budget.spend(len(items) * each)
            for _ in dry.bindings(clause.target, items):
                body.run()

        return _Cost(least, run)

    def _guarded(self, clause: ast.comprehension, body: _Cost, bound: Set[str]) -> _Cost:
        if not clause.ifs:
            return body
        test = self._cost(clause.ifs[0], bound)
        if body == _FREE:
            return test

        def run() -> None:
            if self._dry.guard(clause) is not False:
                self._spend(body)

        return _Cost(test.least, run)

    def _either(self, node: ast.IfExp, bound: Set[str]) -> _Cost:
        test, body, other = (self._cost(n, bound) for n in (node.test, node.body, node.orelse))
        if body == other == _FREE:
            return test

        def run() -> None:
            truth = condition(self._dry.value(node.test))
            if truth is not False:
                self._spend(body)
            if truth is not True:
                self._spend(other)

        return _Cost(test.least + min(body.least, other.least), run)

    def _look_up(self, node: ast.expr, bound: Set[str], steps_per_item: int) -> _Cost:
        def run() -> None:
            if isinstance(value := self._dry.value(node), list):
                self._dry.budget.spend(steps_per_item * len(value))

        if not bound.isdisjoint(names_in(node)):
            return _Cost(0, run)
        return _Cost(self._aside(run)[1])

    def _may_cost(self, node: ast.expr) -> bool:
        """Whether a look-up has a slice, or seems to give a sum or to have a variable as index."""
        while isinstance(node, ast.Subscript | ast.Attribute):
            if isinstance(node, ast.Subscript) and (
                isinstance(node.slice, ast.Slice)
                or any(
                    isinstance(self._first_item(name), Expression | Choice | Cases)
                    for name in names_in(node.slice)
                )
            ):
                return True
            node = node.value
        return isinstance(node, ast.Name) and isinstance(self._first_item(node.id), Sum | Cases)

    def _first_item(self, name: str) -> Value:
        value = self._dry.names.get(name)
        while isinstance(value, (dict, *LISTS)) and value:
            value = next(iter(value.values() if isinstance(value, dict) else value))
        return value

    def _length(self, items: ast.expr, bound: Set[str]) -> int | None:
        """The length of a list that is the same in every pass and has no loop of its own."""
        if not _is_plain(items) or not bound.isdisjoint(names_in(items)):
            return None
        return self._aside(lambda: len(sequence(self._dry.value(items))))[0] or 0

    def _aside(self, work: Callable[[], Any]) -> tuple[Any, int]:
        """The outcome and the steps of work that the interpreter may never get to."""
        self._dry.budget = StepCount()
        try:
            return work(), self._dry.budget.spent
        except ModelError:
            return None, 0
        finally:
            self._dry.budget = self._budget


def _is_plain(node: ast.expr) -> bool:
    return not any(isinstance(each, Loop) for each in ast.walk(node))


def _operands(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.Call):
        return node.args
    operands = []
    while isinstance(node, ast.BinOp):  # A long sum is too deep for recursion.
        operands.append(node.right)
        node = node.left
    if operands:
        return [*operands, node]
    return [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]


def _opened(node: ast.expr) -> dict[ast.expr, int]:
    """The operands that may be lists which the node goes through, and its steps for each item."""
    if isinstance(node, ast.Compare):
        pairs = zip(node.ops, node.comparators, strict=True)
        return {
            right: STEPS_PER_MEMBER for op, right in pairs if isinstance(op, ast.In | ast.NotIn)
        }
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        if node.func.id in OVER_ITEMS and len(node.args) == 1:
            return {node.args[0]: 1}
        if node.func.id == "dot":  # It goes through its first list twice.
            return dict(zip(node.args, (2, 1), strict=False))
    return {}
