"""A problem as a CP-SAT model, whose box and objective change from call to call.

The model is written as CP-SAT's own message, in which variables and literals are numbered just
as in a `Problem`. That spares the slow import of `cp_model`, and its wrapping arithmetic.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from operator import le
from typing import Any

from ortools.sat.python import cp_model_helper

from paretosat.backends.cpsat.cumulative import Cumulative, with_cumulatives
from paretosat.backends.cpsat.limits import overflow
from paretosat.backends.structure import is_about_distances
from paretosat.errors import UnsupportedError
from paretosat.lowering.linearise import one_hot, without_all_different, without_simple_lookups
from paretosat.lowering.problem import Linear, Problem, Row, Terms, Vector

VAST = 2**17
"""Past this many values, stepping through them one by one takes a noticeable time."""


def translatable(original: Problem, poll: Callable[[], None]) -> Problem:
    """The problem with no look-ups. Raises `UnsupportedError` if something in it may overflow."""
    problem = original
    if is_about_distances(problem):
        problem = without_all_different(problem, poll)
    problem = one_hot(without_simple_lookups(problem, poll), poll)
    if problem.opaque is not None:
        problem = _with_definitions_as_rows(problem, original)
    if cause := overflow(problem):
        raise UnsupportedError(cause)
    return problem


def _with_definitions_as_rows(problem: Problem, original: Problem) -> Problem:
    """An opaque constraint still holds the variables that were replaced everywhere else."""
    bounds = (*original.bounds, *problem.bounds[len(original.bounds) :])
    ties = [
        Row((*linear.terms, (variable, -1)), -linear.constant, -linear.constant)
        for variable, linear in problem.definitions
    ]
    return replace(problem, bounds=bounds, rows=(*problem.rows, *ties), definitions=())


class Translation:
    """The problem is one from `translatable`."""

    def __init__(self, problem: Problem, poll: Callable[[], None]) -> None:
        problem, cumulatives = with_cumulatives(problem, poll)
        self.problem = problem
        self.proto: Any = cp_model_helper.CpModelProto()
        self._goal: Terms = ()
        self._range: Any = None
        self._terms = 0
        self._objective_variables: dict[int, int] = {}
        self._below: dict[tuple[int, int], int] = {}
        self._exclusions: dict[Vector, Any] = {}
        self._domains: dict[int, list[int]] = {}
        if problem.opaque is not None:
            problem.opaque.write(self.proto, problem.bounds)
        else:
            for low, high in problem.bounds:
                poll()
                self._add_variable(low, high)
        self._add_constraints(poll)
        for cumulative in cumulatives:
            poll()
            self._add_cumulative(cumulative)
        self._box = [
            self._add_linear(terms, *problem.span(terms)).linear.domain
            for terms in problem.objectives
        ]

    @property
    def has_exclusions(self) -> bool:
        return bool(self._exclusions)

    @property
    def entries(self) -> int:
        """A measure of its size. A variable or a constraint takes longer to load than a term."""
        return self._terms // 4 + len(self.proto.variables) + len(self.proto.constraints)

    def set_box(self, box: Vector) -> bool:
        """Bound the objectives. False if the box is plainly empty."""
        if not all(map(le, self.problem.lowest, box)):
            return False
        for domain, bound, highest in zip(self._box, box, self.problem.highest, strict=True):
            domain[1] = min(bound, highest)
        return True

    def set_goal(self, terms: Terms) -> None:
        """Minimise this sum; if it is empty, any solution will do."""
        if terms != self._goal:
            self._goal = terms
            self.proto.clear_objective()
            self.set_goal_range(None, None)
            if terms:
                _write_terms(self.proto.objective, terms)

    def set_goal_range(self, low: int | None, high: int | None) -> bool:
        """Bound the present goal, where None is no bound. False if plainly no value is left."""
        if self._range is not None:
            self._range.clear_linear()
        if low is None and high is None:
            return True
        least, greatest = self.problem.span(self._goal)
        low, high = least if low is None else low, greatest if high is None else high
        if low <= high:
            if self._range is None:
                self._range = self.proto.constraints.add()
            _write_terms(self._range.linear, self._goal)
            self._range.linear.domain.extend([low, high])
        return low <= high

    def set_bounds(self, variable: int, low: int, high: int) -> None:
        """The bounds must leave some value. An adopted variable keeps the gaps in its domain."""
        message = self.proto.variables[variable]
        whole = self._domains.setdefault(variable, list(message.domain))
        message.copy_from(cp_model_helper.IntegerVariableProto())
        for start, end in zip(whole[::2], whole[1::2], strict=True):
            if max(start, low) <= min(end, high):
                message.domain.extend([max(start, low), min(end, high)])

    def exclude(self, point: Vector) -> None:
        """Require, in all later calls, that some objective be better than at this point."""
        if any(value > high for value, high in zip(point, self.problem.highest, strict=True)):
            return
        # Every call loads the whole model, so the clauses that this one implies are emptied.
        for earlier in [other for other in self._exclusions if all(map(le, point, other))]:
            self._exclusions.pop(earlier).clear_bool_or()
        self._exclusions[point] = self._add_clause(
            [
                self._is_below(objective, value)
                for objective, value in enumerate(point)
                if value > self.problem.lowest[objective]
            ]
        )

    def _is_below(self, objective: int, value: int) -> int:
        if (objective, value) not in self._below:
            literal = self._below[objective, value] = self._add_variable(0, 1)
            terms = self._objective(objective)
            below = self._add_linear(terms, self.problem.lowest[objective], value - 1)
            below.enforcement_literal.append(literal)
            above = self._add_linear(terms, value, self.problem.highest[objective])
            above.enforcement_literal.append(~literal)
        return self._below[objective, value]

    def _objective(self, objective: int) -> Terms:
        """One variable for the sum keeps exclusions short, but CP-SAT can stall on a vast one."""
        terms = self.problem.objectives[objective]
        if self.problem.highest[objective] - self.problem.lowest[objective] > VAST:
            return terms
        if objective not in self._objective_variables:
            self._objective_variables[objective] = self._variable_for(Linear(terms))
        return ((self._objective_variables[objective], 1),)

    def _add_constraints(self, poll: Callable[[], None]) -> None:
        problem, add = self.problem, self.proto.constraints.add
        for row in problem.rows:
            poll()
            self._add_row(row)
        for clause in problem.clauses:
            poll()
            self._add_clause(clause)
        for operands in problem.all_different:
            poll()
            if len(operands) > 1:
                self._write_operands(add().all_diff, operands)
        for product in problem.products:
            poll()
            self._write_function(add().int_prod, product.target, (product.left, product.right))
        for maximum in problem.maxima:
            poll()
            self._write_function(add().lin_max, maximum.target, maximum.operands)

    def _add_cumulative(self, cumulative: Cumulative) -> None:
        constraints = self.proto.constraints
        capacity = self._variable_for(cumulative.capacity)
        tasks, first = sorted(cumulative.tasks), len(constraints)
        for task in tasks:
            interval = constraints.add().interval
            _write_terms(interval.start, ((task.start, 1),))
            _write_terms(interval.end, ((task.start, 1),))
            interval.size.offset = interval.end.offset = task.length
        message = constraints.add().cumulative
        _write_terms(message.capacity, ((capacity, 1),))
        message.intervals.extend(list(range(first, first + len(tasks))))
        for task in tasks:
            message.demands.add().offset = task.demand

    def _add_row(self, row: Row) -> None:
        least, greatest = self.problem.span(row.terms)
        low = least if row.low is None else max(row.low, least)
        high = greatest if row.high is None else min(row.high, greatest)
        if low > high:
            self._add_clause([] if row.condition is None else [~row.condition])
        elif (low, high) == (least, greatest):
            return
        elif row.condition is not None:
            sides = [(low, high)]
            # CP-SAT can hang on a conditional sum of 0/1 variables that is bounded on both sides.
            if least < low and high < greatest and self._is_count(row.terms):
                sides = [(low, greatest), (least, high)]
            for side in sides:
                self._add_linear(row.terms, *side).enforcement_literal.append(row.condition)
        elif high == 1 and all(c == 1 and self.problem.bounds[v] == (0, 1) for v, c in row.terms):
            # Without presolve, CP-SAT would not notice these by itself.
            constraint = self.proto.constraints.add()
            choice = constraint.exactly_one if low else constraint.at_most_one
            choice.literals.extend([variable for variable, _ in row.terms])
        else:
            self._add_linear(row.terms, low, high)

    def _is_count(self, terms: Terms) -> bool:
        """Whether each variable of the sum is 0/1 or fixed."""
        bounds = (self.problem.bounds[variable] for variable, _ in terms)
        return all(low == high or (low, high) == (0, 1) for low, high in bounds)

    def _write_function(self, message: Any, target: int, operands: Iterable[Linear]) -> None:
        _write_terms(message.target, ((target, 1),))
        self._write_operands(message, operands)

    def _write_operands(self, message: Any, operands: Iterable[Linear]) -> None:
        for operand in operands:
            _write_terms(message.exprs.add(), ((self._variable_for(operand), 1),))

    def _variable_for(self, linear: Linear) -> int:
        terms, constant = linear.terms, linear.constant
        if len(terms) == 1 and terms[0][1] == 1 and not constant:
            return terms[0][0]
        least, greatest = self.problem.span(terms)
        variable = self._add_variable(least + constant, greatest + constant)
        self._add_linear((*terms, (variable, -1)), -constant, -constant)
        return variable

    def _add_variable(self, low: int, high: int) -> int:
        self.proto.variables.add().domain.extend([low, high])
        return len(self.proto.variables) - 1

    def _add_clause(self, literals: Iterable[int]) -> Any:
        constraint = self.proto.constraints.add()
        constraint.bool_or.literals.extend(list(literals))
        return constraint

    def _add_linear(self, terms: Terms, low: int, high: int) -> Any:
        self._terms += len(terms)
        constraint = self.proto.constraints.add()
        _write_terms(constraint.linear, terms)
        constraint.linear.domain.extend([low, high])
        return constraint


def _write_terms(message: Any, terms: Terms) -> None:
    message.vars.extend([variable for variable, _ in terms])
    message.coeffs.extend([coefficient for _, coefficient in terms])
