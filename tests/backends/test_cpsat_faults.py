"""Adopted constraints on which CP-SAT by itself loses solutions, against a brute force."""

from itertools import combinations, product
from operator import mul
from random import Random

import pytest
from ortools.sat.python import cp_model

import paretosat as ps
from tests.adopt.fronts import front

STARTS, FLAGS = 3, 3
DOMAINS = [range(4)] * STARTS + [range(2)] * FLAGS


def random_span(random):
    """The variable of its start, its size, and the variable of its presence or None."""
    present = random.choice([None, *range(STARTS, STARTS + FLAGS)])
    return random.randrange(STARTS), random.randint(1, 3), present


def interval(cp, variables, span):
    start, size, present = span
    literal = True if present is None else variables[present]
    return cp.new_optional_fixed_size_interval_var(variables[start], size, literal, "")


def cells(values, span):
    start, size, present = span
    absent = present is not None and not values[present]
    return () if absent else range(values[start], values[start] + size)


def boxes(random, cp, variables):
    sides = [[random_span(random) for _ in range(3)] for _ in range(2)]
    cp.add_no_overlap_2d(*[[interval(cp, variables, span) for span in side] for side in sides])

    def holds(values):
        areas = [
            set(product(cells(values, x), cells(values, y))) for x, y in zip(*sides, strict=True)
        ]
        return not any(first & second for first, second in combinations(areas, 2))

    return holds


def conditional_cumulative(random, cp, variables):
    def amount():
        """A constant, or that plus one of the variables."""
        base, share, place = random.randint(0, 3), random.randint(0, 1), random.randrange(6)
        return lambda values: base + values[place] if share else base

    tasks = [(random_span(random), amount()) for _ in range(random.randint(1, 4))]
    capacity, switch = amount(), random.randrange(STARTS, STARTS + FLAGS)
    intervals = [interval(cp, variables, span) for span, _ in tasks]
    demands = [demand(variables) for _, demand in tasks]
    cp.add_cumulative(intervals, demands, capacity(variables)).only_enforce_if(variables[switch])

    def holds(values):
        loads = [
            sum(demand(values) for span, demand in tasks if time in cells(values, span))
            for time in range(6)
        ]
        return not values[switch] or max(loads) <= capacity(values)

    return holds


@pytest.mark.parametrize("constrain", [boxes, conditional_cumulative])
def test_no_point_is_lost(constrain):
    for seed in range(30):
        check(constrain, Random(seed))


def check(constrain, random):
    cp = cp_model.CpModel()
    variables = [cp.new_int_var(0, domain[-1], "") for domain in DOMAINS]
    holds = constrain(random, cp, variables)
    rows = [[random.randint(-3, 3) for _ in variables] for _ in range(2)]
    solutions = filter(holds, product(*DOMAINS))
    expected = front(tuple(sum(map(mul, row, each)) for row in rows) for each in solutions)
    model = ps.from_cpsat(cp, [sum(map(mul, row, variables)) for row in rows])
    assert sorted(point.objectives for point in ps.solve(model, workers=1)) == expected
