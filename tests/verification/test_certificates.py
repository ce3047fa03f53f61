"""Verify's own certificates decide boxes as brute force does, whatever the floats suggest."""

import random
from collections import Counter
from operator import le, mul

import numpy as np
import pytest

from paretosat.errors import UnsupportedError
from paretosat.lowering.builder import never_stop
from paretosat.lowering.problem import Problem, Row, total
from paretosat.verification.certificates.rows import rows_of
from paretosat.verification.certificates.solver import CertificateSolver
from tests.support.lowered import feasible


def random_problem(rng, largest):
    """Three 0/1 variables and up to three integers, with clauses and conditional rows."""
    lows = [rng.randint(-3, 2) for _ in range(rng.randint(0, 3))]
    bounds = ((0, 1),) * 3 + tuple((low, low + rng.randint(0, 3)) for low in lows)

    def terms():
        chosen = rng.sample(range(len(bounds)), rng.randint(0, len(bounds)))
        return tuple((v, rng.choice((-1, 1)) * rng.randint(1, largest)) for v in chosen)

    def row():
        sum_, slack = terms(), rng.choice((0, largest))
        value = total(sum_, [rng.randint(*each) for each in bounds]) + rng.choice((0, 0, 0, 1))
        low, high = rng.choice(((value, None), (None, value), (value - slack, value)))
        return Row(sum_, low, high, rng.choice((None, None, rng.randint(-3, 2))))

    clauses = [tuple(rng.choices(range(-3, 3), k=3)) for _ in range(rng.randint(0, 2))]
    objectives = tuple(terms() for _ in range(rng.randint(1, 3)))
    rows = tuple(row() for _ in range(rng.randint(0, 3)))
    return Problem(bounds, len(bounds), objectives, rows, tuple(clauses))


@pytest.mark.parametrize("largest", [4, 1000, 2**33])
@pytest.mark.parametrize("noise", [0, 1, np.nan])
def test_boxes_are_decided_as_by_brute_force_even_with_a_wrong_tableau(largest, noise):
    rng, outcomes = random.Random(largest), Counter()
    for seed in range(100):
        problem = random_problem(rng, largest)
        every = set(map(problem.solution, feasible(problem)))
        solver = CertificateSolver(problem, rows_of(problem, never_stop))
        tableau = solver._lp.columns[: len(problem.bounds) + 1]
        tableau += noise * np.random.default_rng(seed).normal(size=tableau.shape)
        points = sorted({each.point for each in every}) or [problem.highest]
        boxes = [tuple(at - rng.randint(0, 1) for at in rng.choice(points)) for _ in range(40)]
        full = [box for box in boxes if any(all(map(le, s.point, box)) for s in every)]
        empty = [box for box in boxes if box not in full]
        assert solver.clear(empty) == (None, ())
        for box in full[:5]:
            found, _ = solver.clear(rng.sample([*empty, box], len(empty) + 1))
            assert found in every
            assert all(map(le, found.point, box))
        outcomes.update(full=len(full), empty=len(empty))
    assert min(outcomes["full"], outcomes["empty"]) > 500


def test_the_boxes_that_the_work_did_not_reach_are_given_back():
    rng, count = random.Random(0), 30
    weights = [2 * rng.randint(100, 999) for _ in range(count)]
    # No even weights add up to an odd number, and only a huge tree shows that.
    odd = sum(map(mul, weights, rng.choices((0, 1), k=count))) + 1
    row = Row(tuple(enumerate(weights)), odd, odd)
    problem = Problem(((0, 1),) * count, count, (((0, 1),), ((1, 1),)), (row,))
    solver = CertificateSolver(problem, rows_of(problem, never_stop))
    solver.meter.limit = 0.01
    assert solver.clear([(-1, 1)] * 4 + [(1, 1)]) == (None, [(1, 1)])


def test_numbers_that_could_overflow_are_refused():
    with pytest.raises(UnsupportedError, match="too large"):
        rows_of(Problem(((0, 2**30),), 1, (((0, 2**30),),)), never_stop)
