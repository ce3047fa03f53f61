"""Checking many solutions at once."""

import random
from fractions import Fraction
from itertools import product
from operator import eq, le, lt, mul, ne

import numpy as np
import pytest

import paretosat as ps
from paretosat.errors import SolverError
from paretosat.model.evaluate import Evaluator


@pytest.mark.parametrize("seed", range(40))
def test_a_batch_agrees_with_arithmetic(seed):
    draw = random.Random(seed)
    model = ps.Model()
    xs = [model.bool("a"), model.integer("b", -2, 1), model.integer("c", 0.25, 1.25, step=0.5)]
    unit = draw.choice([1, Fraction(1, 10), 2**58, 2**62])
    goal, row = ([unit * draw.randint(-3, 3) for _ in xs] for _ in range(2))
    holds = draw.choice([le, lt, eq, ne])
    model.add(holds(ps.dot(row, xs), 0))
    model.minimize(ps.dot(goal, xs) + 7)
    model.maximize(xs[1] if seed % 4 else abs(xs[1]))
    evaluator, solutions, points = Evaluator(model), [], []
    for a, b, c in product((0, 1), range(-2, 2), range(3)):
        values = a, b, Fraction(1 + 2 * c, 4)
        if holds(sum(map(mul, row, values)), 0):
            solutions.append((a, b, c))
            points.append((sum(map(mul, goal, values)) + 7, b if seed % 4 else abs(b)))
        else:
            with pytest.raises(SolverError, match="breaks constraint 1"):
                evaluator.objectives_of_many([*solutions, (a, b, c)])
    assert evaluator.objectives_of_many(solutions) == points
    assert evaluator.objectives_of_many(np.array(solutions, np.int8)) == points


@pytest.mark.parametrize(
    ("batch", "cause"),
    [
        ([(0, 2)], "outside its domain"),
        ([(0, 2**64)], "outside its domain"),
        (np.array([(-1, 0)]), "outside its domain"),
        ([(0,), (0, 0, 0)], "1 values for 2"),
        (np.zeros((2, 3), int), "3 values for 2"),
        ([(0, 1.0)], "not an integer"),
        (np.zeros((1, 2)), "not an integer"),
    ],
)
def test_a_batch_refuses_what_is_no_solution(batch, cause):
    model = ps.Model()
    model.minimize(sum(model.bools("x", 2)))
    with pytest.raises(SolverError, match=cause):
        Evaluator(model).objectives_of_many(batch)
