"""Checks the program that `simplex` makes of a lowered problem against brute force."""

from operator import le

import numpy as np

from paretosat.lowering.builder import never_stop
from paretosat.lowering.formulate import formulate
from tests.support.dominance import undominated
from tests.support.lowered import brute_force, value


def solutions_of(program):
    """The columns' values in each solution, by a search that checks each row's span."""
    widths = program.widths

    def extend(values):
        for terms, low, high in program.rows:
            fixed = sum(weight * values[j] for j, weight in terms if j < len(values))
            least, greatest = program.span([term for term in terms if term[0] >= len(values)])
            if fixed + least > high or fixed + greatest < low:
                return
        if len(values) == len(widths):
            yield values
            return
        for each in range(widths[len(values)] + 1):
            yield from extend((*values, each))

    return list(extend(()))


def check_formulation(problem, expected=None):
    expected = brute_force(problem) if expected is None else expected
    for every_solution in True, False:
        program = formulate(problem, never_stop, every_solution=every_solution)
        columns = solutions_of(program)
        table = np.array(columns, np.int64).reshape(len(columns), len(program.widths))
        found = program.solutions(table)
        stated = [
            tuple(value(goal.terms, each, goal.constant) for goal in program.objectives)
            for each in columns
        ]
        for solution, point in zip(found, stated, strict=True):
            assert expected[solution.values] == solution.point
            assert (
                solution.point == point if every_solution else all(map(le, solution.point, point))
            )
        assert undominated(stated) == undominated(expected.values())
        if every_solution:
            assert sorted(each.values for each in found) == sorted(expected)
        for terms, low, high in program.rows:
            least, greatest = program.span(terms)
            assert not terms or least <= low <= high <= greatest
            assert all(type(n) is int for n in (low, high, *(n for term in terms for n in term)))
