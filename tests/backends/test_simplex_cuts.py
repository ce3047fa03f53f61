"""The cuts of `simplex`: no solution is cut off, and known fractional solutions are."""

import random

import numpy as np
import pytest

from paretosat.backends.simplex.cuts import Separator
from paretosat.lowering.builder import never_stop
from paretosat.lowering.formulate import formulate
from paretosat.lowering.milp.program import Program, RangedRow
from tests.support.formulation import solutions_of
from tests.support.lowered import value
from tests.support.problems import structured_problem


def program_of(widths, rows):
    """Each row is its coefficients by column, and its upper side."""
    blank = Program(tuple(widths), (), (), ())
    ranged = [RangedRow(tuple(r.items()), blank.span(r.items())[0], high) for r, high in rows]
    return Program(tuple(widths), tuple(ranged), (), ())


def cuts_of(program, x, multipliers):
    return [(dict(cut.terms), cut.high) for cut in Separator(program).separate(x, multipliers)]


def check_cuts(seed, scale):
    rng = random.Random(seed)
    program = formulate(structured_problem(rng, scale), never_stop, every_solution=True)
    solutions, separator, count = solutions_of(program), Separator(program), 0
    for _ in range(3):
        x = np.array([w * rng.choice([0, 1, 0.5, 0.5, rng.random()]) for w in program.widths])
        choices = [0, 0.5, 1 / 3, rng.uniform(-2, 2), rng.random() / scale, 1e300]
        multipliers = np.array([[rng.choice(choices) for _ in program.rows] for _ in range(4)])
        for terms, low, high in separator.separate(x, multipliers):
            assert all(low <= value(terms, each) <= high for each in solutions)
            assert value(terms, x) > high or not solutions
            count += 1
    return count


@pytest.mark.parametrize("scale", [1, 1000, 10**9, 10**16, 10**30])
def test_no_cut_loses_a_solution_whatever_the_floats(scale):
    assert sum(check_cuts(seed + scale, scale) for seed in range(60)) > 10


def test_floats_that_are_not_numbers_do_no_harm():
    program = program_of([1, 1], [({0: 1, 1: 1}, 1)])
    assert cuts_of(program, np.array([np.nan, np.inf]), np.array([[np.nan], [np.inf]])) == []


def test_the_basis_inverse_gives_a_gomory_cut():
    # The two rows meet at (1, 1.5), where the second column is a quarter of their sum.
    program = program_of([9, 9], [({0: 3, 1: 2}, 6), ({0: -3, 1: 2}, 0)])
    assert ({1: 1}, 1) in cuts_of(program, np.array([1, 1.5]), np.array([[0.25, 0.25]]))
