"""The formulation and presolve of `simplex`, against brute force."""

import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from paretosat.errors import Interrupted
from paretosat.lowering.builder import Builder, never_stop
from paretosat.lowering.formulate import formulate
from paretosat.lowering.problem import Linear, Maximum, Problem, Product, Row
from tests.support.formulation import check_formulation
from tests.support.lowered import holds, value
from tests.support.problems import random_problem, structured_problem


def nested_problem(rng):
    """Maxima, products, comparisons and conjunctions of each other, and their solutions."""
    bounds = ((0, 1),) * 3 + (rng.choice([(-1, 1), (0, 2), (0, 1)]),)
    builder, functions = Builder(Problem(bounds, 4, ())), []
    if rng.random() < 0.4:
        builder.rows.append(Row(((0, 1), (1, 1), (2, 1)), rng.choice([None, 1]), 1))

    def linear(most=2):
        small = [v for v in range(len(builder.bounds)) if most > 2 or builder.size(v) <= 4]
        chosen = sorted({*rng.sample(small, rng.randint(1, most)), rng.choice(small[-2:])})
        return Linear(tuple((v, rng.choice([1, 1, -1])) for v in chosen), rng.randint(-1, 1))

    def of(each, values):
        return value(each.terms, values, each.constant)

    for _ in range(rng.randint(1, 3)):
        kind, a, b = (
            rng.choice(["max", "abs", "times", "square", "truth", "and"]),
            linear(),
            linear(1),
        )
        if kind in ("max", "abs"):
            b = Linear(tuple((v, -c) for v, c in a.terms), -a.constant) if kind == "abs" else b
            lows, highs = zip(builder.span(a), builder.span(b), strict=True)
            low = max(*lows, 0) if kind == "abs" else max(lows)
            target = builder.variable(min(low + (rng.random() < 0.1), max(highs)), max(highs))
            builder.maxima.append(Maximum(target, (a, b)))
            functions.append(lambda x, a=a, b=b: max(of(a, x), of(b, x)))
        elif kind in ("times", "square"):
            a = b if kind == "square" else a
            corners = [p * q for p in builder.span(a) for q in builder.span(b)]
            target = builder.variable(0 if a == b else min(corners), max(corners))
            builder.products.append(Product(target, a, b))
            functions.append(lambda x, a=a, b=b: of(a, x) * of(b, x))
        elif kind == "truth":
            builder.at_most_zero(a)
            functions.append(lambda x, a=a: int(of(a, x) <= 0))
        else:
            booleans = [v for v, ends in enumerate(builder.bounds) if ends == (0, 1)]
            members = [rng.choice([v, ~v]) for v in rng.sample(booleans[-3:], 2)]
            target = builder.variable()
            for member in members:
                builder.clause([member], target)
            builder.clause([target, *[~member for member in members]])
            functions.append(
                lambda x, m=members: int(all(x[v] if v >= 0 else 1 - x[~v] for v in m))
            )
    for _ in range(rng.randint(0, 2)):
        builder.row(linear(3), None, 1, rng.choice([None, 0, 1, ~1]))
    finished = builder.finish()
    objectives = (linear(3).terms, ((len(finished.bounds) - 1, rng.choice([1, -1])),))
    problem = Problem(**{**vars(finished), "objectives": objectives})
    expected = {}
    for decisions in product(*(range(low, high + 1) for low, high in bounds)):
        values = list(decisions)
        for function in functions:
            values.append(function(values))
        within = all(
            low <= v <= high for v, (low, high) in zip(values, problem.bounds, strict=True)
        )
        if within and holds(problem, values):
            expected[decisions] = tuple(value(terms, values) for terms in objectives)
    return problem, expected


@pytest.mark.parametrize("scale", [1, 10**9, 10**17, 10**30])
def test_any_kind_of_constraint_keeps_its_solutions(scale):
    for seed in range(30):
        check_formulation(random_problem(random.Random(seed + scale), scale))


@pytest.mark.parametrize(
    ("scale", "count"),
    [(1, 250), (10**9, 40), (10**17, 40), (10**400, 40)],
    ids=["small", "1e9", "1e17", "1e400"],
)
def test_presolve_keeps_the_front_and_on_request_every_solution(scale, count):
    for seed in range(count):
        check_formulation(structured_problem(random.Random(seed + scale), scale))


def test_half_a_definition_still_gives_exact_points():
    for seed in range(80):
        check_formulation(*nested_problem(random.Random(seed)))


def shape(problem, every_solution=False):
    program = formulate(problem, never_stop, every_solution=every_solution)
    return len(program.rows), len(program.widths)


def over_booleans(size, rows=(), clauses=(), sign=-1):
    """No column dominates another, since the two objectives rank them in opposite orders."""
    rising = tuple((v, sign * (v + 1)) for v in range(size))
    falling = tuple((v, sign * (size - v)) for v in range(size))
    return Problem(((0, 1),) * size, size, (rising, falling), tuple(rows), tuple(clauses))


def test_pairwise_conflicts_become_one_row_for_each_clique():
    pairs = [*combinations(range(40), 2), *combinations(range(39, 70), 2)]
    assert shape(over_booleans(70, clauses=[(~a, ~b) for a, b in pairs])) == (2, 70)


def test_a_clause_inside_another_replaces_it():
    assert shape(over_booleans(5, clauses=[(0, 1, 2), (0, 1, 2, 3), (2, 3, 4)], sign=1)) == (2, 5)


def test_a_minimised_maximum_needs_no_new_column():
    operands = tuple(Linear(((v, 1),)) for v in range(3))
    goals = (((3, 1),), ((0, -1), (1, -2), (2, -3)))
    assert shape(Problem(((0, 9),) * 4, 3, goals, maxima=(Maximum(3, operands),))) == (3, 4)


def test_an_added_objective_follows_the_exact_point():
    operands = Linear(((0, 1),)), Linear(((1, 1),))
    goals = ((2, 1),), ((0, -1), (1, -2))
    problem = Problem(((0, 9),) * 3, 2, goals, maxima=(Maximum(2, operands),))
    program = formulate(problem, never_stop, every_solution=False)
    longer = replace(program, objectives=(*program.objectives, Linear(((0, 10),))))
    assert longer.solutions(np.array([[3, 4, 9]]))[0].point == (4, -11, 30)


def test_a_big_m_shrinks_to_the_bound_of_its_variable():
    row = Row(((0, 1), (1, -(10**30))), None, 0)
    problem = Problem(((0, 7), (0, 1)), 2, (((0, -1),), ((1, 1),)), (row,))
    assert formulate(problem, never_stop, every_solution=False).rows == (
        (((0, 1), (1, -7)), -7, 0),
    )


def test_dominated_columns_go_unless_every_solution_is_wanted():
    costs = tuple((v, -v - 1) for v in range(6))
    problem = Problem(((0, 1),) * 6, 6, (costs,), (Row(tuple((v, 1) for v in range(6)), None, 2),))
    assert shape(problem) == (0, 0)
    assert shape(problem, every_solution=True) == (1, 6)


def test_bounds_that_creep_do_not_stall_presolve():
    rows = (
        Row(((0, 2), (1, -3)), None, -1),
        Row(((0, -1), (2, 1)), None, -1),
        Row(((1, 3), (2, -2)), None, 0),
    )
    assert shape(Problem(((0, 10**15),) * 3, 3, (((0, 1),),), rows)) == (3, 3)


def test_the_poll_stops_presolve():
    def stop():
        raise Interrupted

    with pytest.raises(Interrupted):
        formulate(over_booleans(3), stop, every_solution=False)
