"""Decisions that one constraint ties together: all different, or with a limit on their total."""

from collections.abc import Iterator
from typing import NamedTuple

from paretosat.lowering.problem import Problem


class DistinctGroup(NamedTuple):
    """The variables, each plus its shift, take different values from 0 to `values - 1`."""

    variables: list[int]
    shifts: list[int]
    values: int


class TotalGroup(NamedTuple):
    """The sum of the variables, each counted from its lowest value, lies in this range."""

    variables: list[int]
    least: int
    most: int


def distinct_groups(problem: Problem) -> Iterator[DistinctGroup]:
    for operands in problem.all_different:
        shifts = {
            each.terms[0][0]: each.constant
            for each in operands
            if len(each.terms) == 1 and each.terms[0][1] == 1
            if each.terms[0][0] < problem.decisions
        }
        if len(shifts) > 1:
            low = min(problem.bounds[variable][0] + shift for variable, shift in shifts.items())
            high = max(problem.bounds[variable][1] + shift for variable, shift in shifts.items())
            yield DistinctGroup(
                list(shifts), [shift - low for shift in shifts.values()], high - low + 1
            )


def totals(problem: Problem) -> Iterator[TotalGroup]:
    for row in problem.rows:
        if row.condition is not None or not row.terms:
            continue
        weight = row.terms[0][1]
        if any(each != weight or variable >= problem.decisions for variable, each in row.terms):
            continue
        least, greatest = problem.span(row.terms)
        low = least if row.low is None else max(least, row.low)
        high = greatest if row.high is None else min(greatest, row.high)
        ends = (low - least, high - least) if weight > 0 else (greatest - high, greatest - low)
        if low <= high:
            variables = [variable for variable, _ in row.terms]
            yield TotalGroup(variables, -(-ends[0] // abs(weight)), ends[1] // abs(weight))
