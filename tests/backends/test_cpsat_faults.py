"""Adopted constraints on which CP-SAT by itself loses solutions, against a brute force."""

from itertools import combinations, product
from operator import mul
from random import Random

import pytest
from ortools.sat.python import cp_model

import paretosat as ps
from paretosat.backends.cpsat import settings
from paretosat.backends.cpsat.solver import CheckingSolver, CpSatSolver, StockSolver
from paretosat.backends.cpsat.translation import Translation
from paretosat.lowering.lower import lower
from tests.support.dominance import undominated

STARTS, FLAGS = 3, 3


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
            for time in range(9)
        ]
        return not values[switch] or max(loads) <= capacity(values)

    return holds


def reservoir(random, cp, variables):
    def amount(least):
        base, share, place = random.randint(least, 2), random.randint(-1, 1), random.randrange(6)
        return lambda values: base + share * values[place]

    events = [(amount(0), amount(-2), random_span(random)[2]) for _ in range(random.randint(1, 4))]
    low, high = random.randint(-3, 0), random.randint(0, 4)
    cp.add_reservoir_constraint_with_active(
        [time(variables) for time, _, _ in events],
        [change(variables) for _, change, _ in events],
        [True if flag is None else variables[flag] for _, _, flag in events],
        low,
        high,
    )

    def holds(values):
        active = [(t(values), c(values)) for t, c, flag in events if flag is None or values[flag]]
        return all(low <= sum(c for t, c in active if t <= now) <= high for now, _ in active)

    return holds


@pytest.mark.parametrize("solver", [CpSatSolver, StockSolver, CheckingSolver])
@pytest.mark.parametrize("constrain", [boxes, conditional_cumulative, reservoir])
def test_no_point_is_lost(monkeypatch, constrain, solver):
    monkeypatch.setattr("paretosat.backends.cpsat.solver.StockSolver", solver)
    for seed in range(40):
        check(constrain, Random(seed), staggered=seed >= 30)


def check(constrain, random, staggered):
    """Staggered starts have bounds that settle the order of some pairs."""
    starts = [
        range(2 * at, 2 * at + 2 + (at < 2)) if staggered else range(4) for at in range(STARTS)
    ]
    domains = starts + [range(2)] * FLAGS
    cp = cp_model.CpModel()
    variables = [cp.new_int_var(domain[0], domain[-1], "") for domain in domains]
    holds = constrain(random, cp, variables)
    rows = [[random.randint(-3, 3) for _ in variables] for _ in range(2)]
    solutions = filter(holds, product(*domains))
    expected = undominated(tuple(sum(map(mul, row, each)) for row in rows) for each in solutions)
    model = ps.from_cpsat(cp, [sum(map(mul, row, variables)) for row in rows])
    assert sorted(point.objectives for point in ps.solve(model, workers=1)) == expected


def test_pairs_whose_order_is_settled_add_no_variable():
    cp = cp_model.CpModel()
    starts = [cp.new_int_var(3 * at, 3 * at + 1, "") for at in range(20)]
    spans = [cp.new_fixed_size_interval_var(start, 2, "") for start in starts]
    cp.add_no_overlap_2d(spans, spans)
    cp.add_reservoir_constraint(starts, [1, -1] * 10, 0, 1)
    problem = lower(ps.from_cpsat(cp, [starts[0]])).problem
    assert len(Translation(problem, lambda: None).proto.variables) == len(starts)


@pytest.mark.parametrize("solver", [StockSolver, CheckingSolver])
@pytest.mark.parametrize("place", ["nowhere", "domain", "row", "maximum", "demand", "objective"])
def test_the_search_for_implied_bounds_is_off_wherever_a_number_is_large(place, solver):
    def size(here):
        return 10**9 if here == place else 1

    cp = cp_model.CpModel()
    x, y, _ = [cp.new_int_var(0, high, "") for high in (5, 5, size("domain"))]
    cp.add(size("row") * x + 3 * y >= 2)
    cp.add_max_equality(y, [x, 3 - size("maximum") * x])
    cp.add_cumulative([cp.new_fixed_size_interval_var(x, 2, "")], [size("demand")], 4)
    problem = lower(ps.from_cpsat(cp, [x, size("objective") * x + y])).problem
    chosen = settings.parameters(solver(problem)._settings_for(()))
    assert not chosen.cp_model_presolve
    assert chosen.auto_detect_greater_than_at_least_one_of == (place == "nowhere")
