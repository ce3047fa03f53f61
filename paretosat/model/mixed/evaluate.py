"""Checks a solution on the user's own model: exactly where no real is involved, else in floats.

It shares no logic with the lowering, so that a fault there is caught here.
"""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import chain, repeat
from math import inf, isfinite, prod
from numbers import Real as RealNumber
from operator import truediv
from typing import Any

import numpy as np

from paretosat.errors import InputError, SolverError
from paretosat.model.adopted import solution_type
from paretosat.model.collector import collector_paused
from paretosat.model.evaluate import (
    Evaluator,
    given_values,
    innermost_lists,
    raw_values,
    shown_values,
)
from paretosat.model.expressions import (
    Absolute,
    Comparison,
    Expression,
    Greatest,
    Junction,
    Not,
    Real,
    Sum,
    Table,
    Times,
)
from paretosat.model.mixed.reals import real_nodes
from paretosat.model.mixed_problem import Floats
from paretosat.model.model import (
    Constraint,
    Declaration,
    Model,
    Objective,
    nested,
    scalars,
    with_parts,
)
from paretosat.model.numbers import Number

FEASIBILITY = 1e-6
"""A row may be missed by this share of its size: the sum of its terms' absolute values.

A real counts as at least 1 there, so that a row whose terms are all near 0 has some room.
"""

_NOISE = 1e-13
"""A value below this share of the numbers that it was made from is shown as 0."""


class MixedEvaluator:
    """Each node has a value and a size. Linear sums and their comparisons run as one batch."""

    @collector_paused()
    def __init__(self, model: Model) -> None:
        self._declarations, self._constraints = model.variables, model.constraints
        self._solution_type = solution_type(model)
        self._variables = variables = scalars(model)
        self._is_real = np.array([isinstance(each, Real) for each in variables], bool)
        self._steps = np.array([each.step for each in variables], float)
        self._offsets = np.array([each.offset for each in variables], float)
        counts = [prod(each.shape) for each in self._declarations]
        self._lows = np.repeat([float(each.low) for each in self._declarations], counts)
        self._highs = np.repeat([float(each.high) for each in self._declarations], counts)
        self._places = {id(variable): variable.index for variable in variables}
        nodes = real_nodes(model)
        goals = [objective.expression for objective in model.objectives]
        self._compile_discrete(model, nodes, goals)
        self._compile_linear(nodes)
        self._others = [node for key, node in nodes.items() if key not in self._places]
        self._place(self._others)
        self._mixed = [at for at, c in enumerate(self._constraints) if id(c.condition) in nodes]
        self._truths = self._at([self._constraints[at].condition for at in self._mixed])
        self._goals = self._at(goals)
        self._last: tuple[Any, Sequence[Number]] | None = None

    def objectives(self, values: Sequence[float] | Floats) -> tuple[float, ...]:
        """The point of these values, in the user's senses. Raises SolverError for no solution."""
        given = self._checked(values)
        exact = self._discrete_parts(np.where(self._is_real, 0, given).astype(np.int64))
        cells = np.concatenate([self._offsets + self._steps * given, np.array(exact, float)])
        sizes = np.abs(cells)
        np.maximum(sizes[: len(given)], self._is_real, out=sizes[: len(given)])
        count = len(self._constants)
        sums = np.bincount(self._owners, self._weights * cells[self._operands], count)
        spread = np.bincount(self._owners, np.abs(self._weights) * sizes[self._operands], count)
        cells = np.concatenate([cells, sums + self._constants])
        sizes = np.concatenate([sizes, spread + np.abs(self._constants)])
        for relation, at in self._comparisons.items():
            cells = np.concatenate([cells, _holds(relation, cells[at], sizes[at])])
            sizes = np.concatenate([sizes, np.ones(len(at))])
        if self._others:
            listed, listed_sizes = cells.tolist(), sizes.tolist()
            for node in self._others:
                value, size = self._value(node, listed, listed_sizes)
                listed.append(value)
                listed_sizes.append(size)
            cells, sizes = np.array(listed, float), np.array(listed_sizes, float)
        if not (truths := cells[self._truths]).all():
            place = self._mixed[int(truths.argmin())]
            name = self._constraints[place].name
            shown = place + 1 if name is None else repr(name)
            raise SolverError(f"the back end's solution breaks constraint {shown}")
        return tuple(_rounded(cells[at], sizes[at]) for at in self._goals)

    def solution(self, values: Sequence[float] | Floats) -> dict[str, Any]:
        """These values in the user's names, shapes, units and options."""
        given = np.array(values, float)
        size = min(1.0, float(np.abs(given).max(initial=0)))
        # Rounding is slow, and most reals lie at one of a few bounds.
        distinct, places = np.unique(given[self._is_real], return_inverse=True)
        given[self._is_real] = np.array([_rounded(at, size) for at in distinct.tolist()])[places]
        listed, named, start = given.tolist(), self._solution_type(), 0
        for declaration in self._declarations:
            own = listed[start : start + prod(declaration.shape)]
            start += len(own)
            if declaration.kind != "real":
                own = shown_values(declaration, list(map(round, own)))
            named[declaration.name] = nested(own, declaration.shape)
        return named

    def values(self, solution: Mapping[str, Any]) -> Floats:
        """The inverse of `solution`. Raises InputError for a missing, extra or impossible value."""
        found: list[float] = []
        for declaration, given in given_values(self._declarations, solution):
            read = _real_values if declaration.kind == "real" else raw_values
            found += read(declaration, given)
        return np.array(found, float)

    def _checked(self, values: Sequence[float] | Floats) -> Floats:
        given = np.asarray(values, float)
        if len(given) != len(self._variables):
            raise SolverError(
                f"the back end gave {len(given)} values for {len(self._variables)} variables"
            )
        within = _within(given, self._lows, self._highs)
        whole = (given == np.round(given)) & (np.abs(given) <= 2**53)
        if not (fits := np.isfinite(given) & np.where(self._is_real, within, whole)).all():
            name = self._variables[int(fits.argmin())].name
            raise SolverError(f"the back end's solution puts {name} outside its domain")
        return given

    def _discrete_parts(self, raw: Any) -> Sequence[Number]:
        """Solutions that follow each other mostly share their integers."""
        last = self._last
        if last is None or not np.array_equal(raw, last[0]):
            last = self._last = raw, self._exact.objectives(raw.tolist())
        return last[1]

    def _place(self, nodes: Sequence[Expression]) -> None:
        for node in nodes:
            self._places[id(node)] = len(self._places)

    def _at(self, nodes: Sequence[Expression]) -> Any:
        return np.array([self._places[id(node)] for node in nodes], np.intp)

    def _compile_discrete(
        self, model: Model, nodes: dict[int, Expression], goals: list[Expression]
    ) -> None:
        """The exact evaluator checks the discrete constraints, and values the discrete operands."""
        nonlinear = [n for n in nodes.values() if type(n) is not Sum or n.indices() is None]
        operands = [*goals, *(child for node in nonlinear for child in node.children())]
        parts = {id(n): n for n in operands if id(n) not in nodes and id(n) not in self._places}
        self._place(list(parts.values()))
        true = Constraint(None, Junction(True, ()))
        constraints = [true if id(c.condition) in nodes else c for c in model.constraints]
        named = [Objective(str(key), "min", part) for key, part in parts.items()]
        self._exact = Evaluator(with_parts(model, (), self._variables, constraints, named))

    def _compile_linear(self, nodes: dict[int, Expression]) -> None:
        sums = [
            node
            for node in nodes.values()
            if type(node) is Sum
            and (node.indices() or all(id(each) in self._places for each in node.children()))
        ]
        scaled = [each.scaled() for each in sums]
        self._owners = np.repeat(np.arange(len(sums)), [len(each[0]) for each in scaled] or 0)
        operands = (each.indices() or self._at(each.children()) for each in sums)
        self._operands = np.fromiter(chain.from_iterable(operands), np.intp)
        weights = (map(truediv, above, repeat(below)) for above, _, below in scaled)
        self._weights = np.fromiter(chain.from_iterable(weights), float)
        self._constants = np.array([above / below for _, above, below in scaled], float)
        self._place(sums)
        by_relation: dict[str, list[Comparison]] = {}
        for node in nodes.values():
            if isinstance(node, Comparison) and id(node.difference) in self._places:
                by_relation.setdefault(node.relation, []).append(node)
        self._comparisons = {}
        for relation, comparisons in by_relation.items():
            self._comparisons[relation] = self._at([each.difference for each in comparisons])
            self._place(comparisons)

    def _value(
        self, node: Expression, cells: list[float], sizes: list[float]
    ) -> tuple[float, float]:
        places = [self._places[id(child)] for child in node.children()]
        values, spreads = [cells[at] for at in places], [sizes[at] for at in places]
        match node:
            case Sum():
                _, weights, constant = node.flattened()
                total, size = float(constant), abs(float(constant))
                for weight, value, spread in zip(map(float, weights), values, spreads, strict=True):
                    total, size = total + weight * value, size + abs(weight) * spread
                return total, size
            case Times():
                return prod(values), prod(spreads)
            case Absolute():
                return abs(values[0]), spreads[0]
            case Greatest():
                return max(zip(values, spreads, strict=True))
            case Table():
                entry = node.entries[min(node.entries, key=lambda key: abs(key - values[0]))]
                if not isinstance(entry, Expression):
                    return float(entry), abs(float(entry))
                return cells[self._places[id(entry)]], sizes[self._places[id(entry)]]
            case Comparison():
                return _holds(node.relation, values[0], spreads[0]), 1.0
            case Not():
                return not values[0], 1.0
            case Junction():
                return (all if node.every else any)(values), 1.0
        return len(set(values)) == len(values), 1.0


def _holds(relation: str, difference: Any, size: Any) -> Any:
    """A difference within the tolerance counts as 0."""
    room = FEASIBILITY * size
    if relation in ("<=", "<"):
        return difference <= room if relation == "<=" else difference < -room
    return abs(difference) <= room if relation == "==" else abs(difference) > room


def _within(value: Any, low: Any, high: Any) -> Any:
    room = FEASIBILITY * (1 + abs(value))
    return (low - room <= value) & (value <= high + room)


def _rounded(value: float, size: float) -> float:
    return float(f"{value:.12g}") if abs(value) > _NOISE * size else 0.0


def _real_values(declaration: Declaration, given: Any) -> list[float]:
    low, high, values = float(declaration.low), float(declaration.high), []
    for name, items in innermost_lists(declaration.name, given, declaration.shape):
        for place, item in enumerate(items):
            is_number = isinstance(item, RealNumber | Decimal) and not isinstance(item, bool)
            try:
                value = float(item) if is_number else inf
            except (OverflowError, ValueError):
                value = inf
            if not (isfinite(value) and _within(value, low, high)):
                where = f"{name}[{place}]" if declaration.shape else name
                raise InputError(
                    f"the solution gives {where} the value {item!r:.40}, outside its domain"
                )
            values.append(value)
    return values
