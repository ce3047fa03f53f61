"""Both solvers for mixed problems, against every vertex of every choice of the integers."""

import random
from itertools import combinations, product
from math import inf

import numpy as np
import pytest

from paretosat.backends.highs.mixed_solver import HighsMixedSolver
from paretosat.backends.meter import OutOfWork
from paretosat.backends.mixed import Unbounded
from paretosat.backends.simplex.mixed.solver import SimplexMixedSolver
from paretosat.errors import Interrupted, UnsupportedError
from paretosat.lowering.mixed.problem import MixedProblem
from paretosat.search import selection
from tests.support.interrupts import interrupted_in_compiled_code

both = pytest.mark.parametrize("solver_class", [HighsMixedSolver, SimplexMixedSolver])
NO_BOX, EQUAL = np.full(2, inf), np.ones(2)


def mixed(bounds, integer, rows, objectives, constants=(0, 0)):
    """A row is its coefficients for every column, and its two sides."""
    matrix = np.array([row[0] for row in rows], float).reshape(len(rows), len(bounds))
    at, columns = np.nonzero(matrix)
    return MixedProblem(
        len(bounds),
        *np.array(bounds, float).T.copy(),
        np.array(integer, bool),
        np.searchsorted(at, np.arange(len(rows) + 1)),
        columns,
        matrix[at, columns],
        *(np.array([row[side] for row in rows], float) for side in (1, 2)),
        np.array(objectives, float),
        np.array(constants, float),
    )


def dense(problem):
    matrix = np.zeros((len(problem.row_lows), len(problem.lows)))
    rows = np.repeat(np.arange(len(matrix)), np.diff(problem.starts))
    matrix[rows, problem.columns] = problem.coefficients
    return matrix


def random_problem(rng):
    whole, reals = rng.randint(0, 3), rng.randint(1, 3)
    bounds = [rng.choice([(0, 1), (0, 1), (-1, 2)]) for _ in range(whole)]
    inside = [rng.randint(*ends) for ends in bounds] + [rng.randint(0, 2) for _ in range(reals)]
    bounds += [rng.choice([(0, 4), (-2.5, 3), (0, 10)]) for _ in range(reals)]

    def terms():
        return [rng.choice([0, 0, 1, -1, 2, -3, 0.1, 0.7, 5]) for _ in bounds]

    def row():
        at = np.dot(chosen := terms(), inside) + rng.choice([0, 0, 0, 1, -0.5])
        return chosen, *rng.choice([(at, at), (-inf, at), (at, inf), (at - 1, at + 2)])

    rows = [row() for _ in range(rng.randint(0, 4))]
    return mixed(bounds, [1] * whole + [0] * reals, rows, [terms(), terms()], (3, -7))


def limits(problem, box):
    """All that a solution in the box meets, as `matrix @ values <= sides`."""
    rows = np.vstack([dense(problem), np.eye(len(problem.lows))])
    matrix = np.vstack([rows, -rows, problem.objectives])
    sides = np.r_[
        problem.row_highs, problem.highs, -problem.row_lows, -problem.lows, box - problem.constants
    ]
    return matrix[sides < inf], sides[sides < inf]


def least_vertex(problem, box, weights, choices=None):
    (matrix, sides), count = limits(problem, box), problem.integer.sum()
    ranges = [range(int(problem.lows[j]), int(problem.highs[j]) + 1) for j in range(count)]
    reals, best = matrix[:, count:], inf
    bases = np.array(list(combinations(range(len(sides)), reals.shape[1])))
    bases = bases[np.abs(np.linalg.det(reals[bases])) > 1e-9]
    for whole in choices or product(*ranges):
        left = sides - matrix[:, :count] @ np.array(whole)
        vertices = np.linalg.solve(reals[bases], left[bases][..., None])[..., 0]
        for vertex in vertices[(vertices @ reals.T <= left + 1e-10).all(axis=1)]:
            point = problem.objectives @ np.r_[whole, vertex] + problem.constants
            best = min(best, weights @ point)
    return best


def check_against_vertices(solver_class, seed):
    rng = random.Random(seed)
    problem = random_problem(rng)
    solver = solver_class(problem)

    def check(found, expected, slack=0):
        assert (found is None) == (expected == inf), seed
        if found:
            (matrix, sides), values = limits(problem, box), found.values
            assert (matrix @ values <= sides + 1e-6).all(), seed
            assert (values[problem.integer] % 1 == 0).all()
            assert expected - 1e-6 <= weights @ found.point <= expected + slack + 1e-6, seed

    box = NO_BOX
    for _ in range(4):
        weights = np.array([rng.choice([0, 1, 1, 0.3, 4]) for _ in range(2)], float)
        least = least_vertex(problem, box, weights)
        check(found := solver.least(box, weights, 0), least)
        if found is None:
            box = NO_BOX
            continue
        check(solver.least(box, weights, 0.5), least, 0.5)
        check(solver.least(box, weights, inf, least + 0.01), least, 0.01)
        assert solver.least(box, weights, inf, least - 1e-4) is None, seed
        weights = weights[::-1]
        fixed = least_vertex(problem, box, weights, [found.values[problem.integer]])
        check(solver.least_with_integers_of(found, box, weights), fixed)
        box = found.point + [rng.choice([0, -0.37, 1, inf]) for _ in range(2)]


@both
def test_every_call_agrees_with_the_vertices(solver_class):
    for seed in range(50):
        check_against_vertices(solver_class, seed)


@pytest.mark.parametrize(
    ("solver_class", "big"), [(HighsMixedSolver, 1e9), (SimplexMixedSolver, 1e6)]
)
def test_no_flow_leaks_through_a_big_m_row(solver_class, big):
    rows = [([-big, 1, 0], -inf, 0), ([0, 1, 1], 0.5, inf)]
    problem = mixed([(0, 1), (0, big), (0, 9)], [1, 0, 0], rows, [[100, 0, 0], [0, 1, 300]])
    assert solver_class(problem).least(NO_BOX, EQUAL, 0).values.tolist() == [1, 0.5, 0]


@pytest.mark.parametrize("integer", [0, 1])
def test_unbounded_is_told_from_infeasible(integer):
    def solver(side):
        rows = [([2, 2, 0], side, side), ([1, 0, -1], -inf, 0)]
        bounds = [(0, 3), (0, 3), (0, inf)]
        return HighsMixedSolver(mixed(bounds, [integer, integer, 0], rows, [[0, 0, -1], [1, 0, 0]]))

    with pytest.raises(Unbounded):
        solver(4).least(NO_BOX, EQUAL, 0)
    assert solver(4).least(NO_BOX, np.array([0.0, 1]), 0).point[1] == 0
    assert solver(3 if integer else 13).least(NO_BOX, EQUAL, 0) is None


def market_split():
    """Branch and bound needs hours to show that these equations have no solution."""
    matrix = np.random.default_rng(1).integers(0, 100, (6, 50))
    rows = [([*row, 0], row.sum() // 2, row.sum() // 2) for row in matrix]
    return mixed([(0, 1)] * 51, [1] * 50 + [0], rows, np.ones((2, 51)))


@both
def test_a_call_that_is_cut_short_proves_nothing(solver_class):
    solver = solver_class(market_split())
    solver.meter.limit = 0.03
    with pytest.raises(OutOfWork):
        solver.least(NO_BOX, EQUAL, 0)
    solver.meter.limit = inf
    assert solver.least(EQUAL, EQUAL, 0) is None
    with interrupted_in_compiled_code(solver), pytest.raises(Interrupted):
        solver.least(NO_BOX, EQUAL, 0)
    with pytest.raises(Interrupted):
        solver.least(EQUAL, EQUAL, 0)


def test_a_damaged_tableau_changes_no_answer():
    noise = np.random.default_rng(0)

    class Damaged(SimplexMixedSolver):
        def least(self, *question):
            for search in self._tree, self._linear:
                search.tableau[1:, :-1] *= noise.uniform(0.9, 1.1, search.tableau[1:, :-1].shape)
            return super().least(*question)

    for seed in range(25):
        check_against_vertices(Damaged, seed)


def offered(problem):
    return [offer.name for offer in selection.mixed_offers(problem, None)]


def test_simplex_comes_first_where_it_can_bound_a_small_problem():
    def capped(side):
        return mixed([(0, inf)] * 2, [0, 0], [([1, 2], 1, side)], np.eye(2))

    assert offered(capped(5)) == ["simplex", "highs"]
    assert offered(capped(inf)) == ["highs"]
    with pytest.raises(UnsupportedError, match="two bounds"):
        selection.mixed_offers(capped(inf), None, ["simplex"])


@pytest.mark.parametrize(("size", "names"), [(1500, ["highs", "simplex"]), (2500, ["highs"])])
def test_highs_comes_first_for_a_large_problem(size, names):
    rows = [(row, 0, 1) for row in np.eye(size)]
    assert offered(mixed([(0, 1)] * size, [0] * size, rows, np.ones((2, size)))) == names


def test_coefficients_that_highs_would_drop_are_refused():
    problem = mixed([(0, inf)] * 2, [0, 0], [([1e-20, 1e20], 1, inf)], np.eye(2))
    with pytest.raises(UnsupportedError, match="so far apart"):
        HighsMixedSolver(problem).least(NO_BOX, EQUAL, 0)


def test_a_large_linear_program_is_right_from_any_earlier_basis():
    """Each pair of columns shares 1, so each goes wholly to the one that costs less."""
    pairs = 6000
    costs = np.random.default_rng(0).uniform(1, 2, (2, 2 * pairs))
    # Each equation is two rows, one of them negated, and they are merged.
    rows = np.arange(0, 4 * pairs + 1, 2), np.tile(np.arange(2 * pairs), 2)
    terms, sides = np.repeat([1.0, -1.0], 2 * pairs), np.repeat([1.0, -1.0], pairs)
    columns = np.zeros(2 * pairs), np.ones(2 * pairs), np.zeros(2 * pairs, bool)
    solver = HighsMixedSolver(
        MixedProblem(0, *columns, *rows, terms, sides, sides + inf, costs, np.zeros(2))
    )
    for weights in np.array([(1.0, 9), (9, 1), (1, 8), (1, 0)]):
        found = solver.least(NO_BOX, weights, 0)
        least = (weights @ costs).reshape(pairs, 2).min(axis=1).sum()
        assert weights @ found.point == pytest.approx(least, rel=1e-9)
    tied = solver.least(np.array([found.point[0], inf]), np.array([0.0, 1]), 0)
    assert tied.point == pytest.approx(found.point, rel=1e-6)
    # A box must bind no later question, and must bind again after one that had none.
    for _ in range(2):
        other = solver.least(NO_BOX, np.array([0.0, 1]), 0)
        assert other.point[1] == pytest.approx(costs[1].reshape(pairs, 2).min(axis=1).sum())
        middle = (found.point[0] + other.point[0]) / 2
        boxed = solver.least(np.array([middle, inf]), np.array([0.0, 1]), 0)
        assert boxed.point[0] == pytest.approx(middle)


@both
def test_a_real_that_the_rows_hold_at_zero_is_not_taken_for_a_tiny_one(solver_class):
    rows = [([0.3, 0.7, 0], -inf, 0.6), ([0, 1, 1], 3, inf)]
    problem = mixed([(2, 5), (0, 9), (0, 9)], [1, 0, 0], rows, [[1, 1, 0], [0, 1, 1]])
    assert solver_class(problem).least(NO_BOX, EQUAL, 0).values == pytest.approx([2, 0, 3])
