"""A problem of rows and clauses as a formula, and a model of the formula as values."""

from collections.abc import Iterator

from paretosat.backends.sat.groups import Group, LiteralGroups, as_group
from paretosat.backends.sat.oracle import Oracle
from paretosat.backends.structure import ORDER_ENCODED
from paretosat.encodings.adder import Adder
from paretosat.encodings.cardinality import at_most_one
from paretosat.encodings.order import OrderEncoding, choice, new_order_encoding, single
from paretosat.encodings.sink import FALSE, TRUE
from paretosat.encodings.sums import require_between
from paretosat.lowering.problem import Problem, Row, Terms

# Comparing two order encodings propagates fully, but takes a clause for each value.
_ORDER_ENCODED_IF_COMPARED = 1000
_MOST_CLAUSES_OF_COMPARISONS = 1_000_000
# Adding in bulk is quicker, but a stop must wait for it.
_CLAUSES_AT_ONCE = 1000
# For the meter, in steps of Python.
_STEPS_OF_A_TERM = 200


class Formula:
    """Each variable is its lowest value plus some addends: none, one, or one for each bit."""

    def __init__(self, problem: Problem, sink: Oracle) -> None:
        self.problem = problem
        self._sink = sink
        self._groups = LiteralGroups()
        compared = _compared(problem)
        self._digits = [
            self._new_variable(high - low, variable in compared)
            for variable, (low, high) in enumerate(problem.bounds)
        ]
        self._lows = [low for low, _ in problem.bounds]
        self._steps = [
            (variable, literal - 1, digit.values[1])
            for variable, digits in enumerate(self._digits)
            for digit in digits
            for literal in digit.at_least[1:]
        ]
        self._unwritten = self._constraints()

    def write(self) -> None:
        """Write the constraints. It may raise `OutOfWork`, and go on when next called."""
        sink = self._sink
        sink.catch_up()
        for _ in self._unwritten:
            sink.catch_up()
            sink.meter.spend(0)

    def addends(self, terms: Terms) -> tuple[int, list[OrderEncoding]]:
        """A sum as a constant plus addends."""
        self._sink.poll(_STEPS_OF_A_TERM * len(terms))
        weights = dict(terms)
        scaled = [
            self._choice(group, {variable: weights.pop(variable) for variable in members})
            for group, members in self._groups.cover(tuple(weights))
        ]
        constant = 0
        for variable, weight in weights.items():
            constant += weight * self._lows[variable]
            scaled += [digit.times(weight) for digit in self._digits[variable]]
        return constant + sum(least for least, _ in scaled), [addend for _, addend in scaled]

    def literals(self, variable: int) -> list[int]:
        """The literals that determine the variable. Each one that is true raises its value."""
        return [literal for digit in self._digits[variable] for literal in digit.at_least[1:]]

    def values(self, model: list[int]) -> list[int]:
        values = self._lows.copy()
        for variable, entry, step in self._steps:
            if model[entry] > 0:
                values[variable] += step
        return values

    def _constraints(self) -> Iterator[None]:
        """Yields wherever the writing can pause."""
        problem = self.problem
        positive = [self._literal(variable) for variable in range(len(problem.bounds))]
        # The negation of variable v is ~v, which counts from the end of a list.
        translate = [*positive, *[-literal for literal in reversed(positive)]].__getitem__
        for start in range(0, len(problem.clauses), _CLAUSES_AT_ONCE):
            clauses = problem.clauses[start : start + _CLAUSES_AT_ONCE]
            self._sink.add_all([[*map(translate, clause)] or [FALSE] for clause in clauses])
            yield
        others = []
        for row in problem.rows:
            if group := as_group(problem, row):
                self._add_group(group)
                yield
            else:
                others.append(row)
        for row in others:
            self._add_row(row)
            yield

    def _new_variable(self, width: int, is_compared: bool) -> list[OrderEncoding]:
        sink = self._sink
        sink.poll()
        if width < 0:
            sink.add([])
        if width <= 0:
            return []
        if width < ORDER_ENCODED or is_compared:
            return [new_order_encoding(sink, range(width + 1))]
        bits = [single(1 << place, sink.new_literal()) for place in range(width.bit_length())]
        sink.add([Adder(sink, bits).at_most(width)])
        return bits

    def _literal(self, literal: int) -> int:
        if literal < 0:
            return -self._literal(~literal)
        if digits := self._digits[literal]:
            return digits[0].at_least[1]
        return TRUE if self._lows[literal] else FALSE

    def _add_group(self, group: Group) -> None:
        literals = [self._literal(variable) for variable in group.variables]
        at_most_one(self._sink, literals)
        if group.exact:
            self._sink.add(literals)
        self._groups.add(group)

    def _add_row(self, row: Row) -> None:
        least, greatest = self.problem.span(row.terms)
        low = least if row.low is None else row.low
        high = greatest if row.high is None else row.high
        if low > least or high < greatest:
            constant, addends = self.addends(row.terms)
            condition = TRUE if row.condition is None else self._literal(row.condition)
            require_between(self._sink, addends, low - constant, high - constant, condition)

    def _choice(self, group: Group, weights: dict[int, int]) -> tuple[int, OrderEncoding]:
        """The sum over some variables of one group."""
        if group.exact and len(group.variables) <= 4 * len(weights):
            cases = [(weights.get(v, 0), self._literal(v)) for v in group.variables]
            return choice(self._sink, cases)
        cases = [(weight, self._literal(variable)) for variable, weight in weights.items()]
        none = self._sink.new_literal()
        self._sink.add([none, *(literal for _, literal in cases)])
        for _, literal in cases:
            self._sink.add([-none, -literal])
        return choice(self._sink, [(0, none), *cases])


def _compared(problem: Problem) -> set[int]:
    """The variables of conditional rows of two terms, such as the times of a schedule.

    In the order encoding such a row takes a clause for each value, and propagates bounds fully.
    """
    compared: set[int] = set()
    clauses = 0
    for row in problem.rows:
        if row.condition is not None and len(row.terms) == 2:
            few, many = sorted([problem.bounds[v][1] - problem.bounds[v][0] for v, _ in row.terms])
            if few > 1 and many < _ORDER_ENCODED_IF_COMPARED:
                compared.update([variable for variable, _ in row.terms])
                clauses += many
    return compared if clauses <= _MOST_CLAUSES_OF_COMPARISONS else set()
