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
from numpy.typing import NDArray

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
from paretosat.model.reals import real_nodes

Floats = NDArray[np.float64]

FEASIBILITY = 1e-6
"""A row may be missed by this share of its size: the sum of its reals' absolute terms.

A real is counted there from its bound that is nearer to 0, so that one far from 0 gains no room.
It counts as at least 1, and at least its unit, so that a row whose terms are all near 0 has some.
"""

FULL_DIGITS, TWELVE_DIGITS = 2e-15, 1e-11
"""A row may also be missed by rounding: this share of all its terms, as they stand."""

# A unit is a guess, so it counts only up to this share of the solution's largest real.
_SMALL = 1e-3


class MixedEvaluator:
    """Each node has a value and an error. Linear sums and their comparisons run as one batch."""

    @collector_paused()
    def __init__(self, model: Model, units: Floats | None = None) -> None:
        """`units` are those in which the solver counts the variables."""
        self._declarations, self._constraints = model.variables, model.constraints
        self._solution_type = solution_type(model)
        variables = scalars(model)
        self._variables = variables
        self._is_real = np.array([isinstance(each, Real) for each in variables], bool)
        self._steps = np.array([each.step for each in variables], float)
        self._offsets = np.array([each.offset for each in variables], float)
        counts = [prod(each.shape) for each in self._declarations]
        self._lows = np.repeat([float(each.low) for each in self._declarations], counts)
        self._highs = np.repeat([float(each.high) for each in self._declarations], counts)
        self._units = 1.0 if units is None else units[: len(variables)]
        self._origins = np.clip(0, self._lows, self._highs)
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

    def objectives(
        self, values: Sequence[float] | Floats, rounding: float = FULL_DIGITS
    ) -> tuple[float, ...]:
        """The point of these values, in the user's senses. Raises SolverError for no solution."""
        given = np.asarray(values, float)
        if len(given) != len(self._variables):
            raise SolverError(
                f"the back end gave {len(given)} values for {len(self._variables)} variables"
            )
        distances = np.where(self._is_real & np.isfinite(given), np.abs(given - self._origins), 0)
        least = FEASIBILITY * np.maximum(1, np.minimum(self._units, _SMALL * distances.max()))
        room = np.maximum(FEASIBILITY * distances, least * self._is_real)
        self._check_domains(given, room + rounding * np.abs(given))
        cells, _ = self._evaluated(given, room, rounding)
        if not (truths := cells[self._truths]).all():
            place = self._mixed[int(truths.argmin())]
            name = self._constraints[place].name
            shown = place + 1 if name is None else repr(name)
            raise SolverError(f"the back end's solution breaks constraint {shown}")
        return tuple(cells[self._goals].tolist())

    def errors(self, values: Floats, rounding: float) -> Floats:
        """How far each objective may have moved when these values were rounded."""
        errors: Floats = self._evaluated(values, 0 * values, rounding)[1][self._goals]
        return errors

    def _evaluated(self, given: Floats, room: Floats, rounding: float) -> tuple[Floats, Floats]:
        """Each node's value, and how far it may be off. `room` is that of each variable."""
        exact = self._discrete_parts(np.where(self._is_real, 0, given).astype(np.int64))
        cells = np.concatenate([self._offsets + self._steps * given, np.array(exact, float)])
        errors = rounding * np.abs(cells)
        errors[: len(given)] += room
        count = len(self._constants)
        sums = np.bincount(self._owners, self._weights * cells[self._operands], count)
        spread = np.bincount(self._owners, np.abs(self._weights) * errors[self._operands], count)
        cells = np.concatenate([cells, sums + self._constants])
        errors = np.concatenate([errors, spread + rounding * np.abs(self._constants)])
        for relation, at in self._comparisons.items():
            cells = np.concatenate([cells, _holds(relation, cells[at], errors[at])])
            errors = np.concatenate([errors, np.zeros(len(at))])
        if self._others:
            listed, listed_errors = cells.tolist(), errors.tolist()
            for node in self._others:
                value, error = self._value(node, listed, listed_errors, rounding)
                listed.append(value)
                listed_errors.append(error)
            cells, errors = np.array(listed, float), np.array(listed_errors, float)
        return cells, errors

    def solution(self, values: Sequence[float] | Floats) -> dict[str, Any]:
        """These values in the user's names, shapes, units and options."""
        listed, named, start = np.array(values, float).tolist(), self._solution_type(), 0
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

    def _check_domains(self, given: Floats, room: Floats) -> None:
        within = (self._lows - room <= given) & (given <= self._highs + room)
        whole = (given == np.round(given)) & (np.abs(given) <= 2**53)
        if not (fits := np.isfinite(given) & np.where(self._is_real, within, whole)).all():
            name = self._variables[int(fits.argmin())].name
            raise SolverError(f"the back end's solution puts {name} outside its domain")

    def _discrete_parts(self, raw: Any) -> Sequence[Number]:
        """Solutions that follow each other mostly share their integers."""
        last = self._last
        if last is None or not np.array_equal(raw, last[0]):
            last = raw, self._exact.objectives(raw.tolist())
            self._last = last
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
        self, node: Expression, cells: list[float], errors: list[float], rounding: float
    ) -> tuple[float, float]:
        places = [self._places[id(child)] for child in node.children()]
        values, own = [cells[at] for at in places], [errors[at] for at in places]
        match node:
            case Sum():
                _, weights, constant = node.flattened()
                total, error = float(constant), rounding * abs(float(constant))
                for weight, value, off in zip(map(float, weights), values, own, strict=True):
                    total, error = total + weight * value, error + abs(weight) * off
                return total, error
            case Times():
                return prod(values), abs(values[0]) * own[1] + abs(values[1]) * own[0]
            case Absolute():
                return abs(values[0]), own[0]
            case Greatest():
                return max(zip(values, own, strict=True))
            case Table():
                entry = node.entries[min(node.entries, key=lambda key: abs(key - values[0]))]
                if not isinstance(entry, Expression):
                    return float(entry), rounding * abs(float(entry))
                return cells[self._places[id(entry)]], errors[self._places[id(entry)]]
            case Comparison():
                return _holds(node.relation, values[0], own[0]), 0.0
            case Not():
                return not values[0], 0.0
            case Junction():
                return (all if node.every else any)(values), 0.0
        return len(set(values)) == len(values), 0.0


def _holds(relation: str, difference: Any, room: Any) -> Any:
    """A difference within the room counts as 0."""
    if relation in ("<=", "<"):
        return difference <= room if relation == "<=" else difference < -room
    return abs(difference) <= room if relation == "==" else abs(difference) > room


def _real_values(declaration: Declaration, given: Any) -> list[float]:
    low, high, values = float(declaration.low), float(declaration.high), []
    for name, items in innermost_lists(declaration.name, given, declaration.shape):
        for place, item in enumerate(items):
            is_number = isinstance(item, RealNumber | Decimal) and not isinstance(item, bool)
            try:
                value = float(item) if is_number else inf
            except (OverflowError, ValueError):
                value = inf
            room = FEASIBILITY * (1 + abs(value))
            if not (isfinite(value) and low - room <= value <= high + room):
                where = f"{name}[{place}]" if declaration.shape else name
                raise InputError(
                    f"the solution gives {where} the value {item!r:.40}, outside its domain"
                )
            values.append(value)
    return values
