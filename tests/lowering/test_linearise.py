"""However a board is written, a back end sees its plain 0/1 structure."""

from itertools import combinations, permutations

import pytest

import paretosat as ps
from paretosat.lowering.lower import lower

N = 6
LINES = range(N)
SCORES = [[(7 * row * row + 3 * column**3) % 11 for column in LINES] for row in LINES]
SQUARES = [(row, column) for row in LINES for column in LINES]


def with_integers(model):
    column = model.integers("column", N, 0, N - 1)
    for slope in 0, 1, -1:
        model.add(ps.all_different(column[row] + slope * row for row in LINES))
    return sum(ps.lookup(SCORES[row], column[row]) for row in LINES)


def with_integers_from_one(model):
    column = model.integers("column", N, 1, N)
    for slope in 0, 1, -1:
        model.add(ps.all_different(column[row] + slope * row for row in LINES))
    return sum(SCORES[row][place] * (column[row] == place + 1) for row, place in SQUARES)


def with_sums_of_booleans(model):
    queen = model.bools("queen", (N, N))
    model.add(sum(queen[row]) == 1 for row in LINES)
    for slope in 0, 1, -1:
        for line in range(-N, 2 * N):
            model.add(sum(queen[r][c] for r, c in SQUARES if c + slope * r == line) <= 1)
    return ps.dot(SCORES, queen)


def with_pairs_of_booleans(model):
    queen = model.bools("queen", (N, N))
    model.add(sum(queen[row]) == 1 for row in LINES)
    for (r, c), (s, d) in combinations(SQUARES, 2):
        if r != s and abs(c - d) in (0, s - r):
            model.add(ps.implies(queen[r][c], ~queen[s][d]))
    return ps.dot(SCORES, queen)


@pytest.fixture(
    params=[with_integers, with_integers_from_one, with_sums_of_booleans, with_pairs_of_booleans]
)
def queens(request):
    model = ps.Model()
    score = request.param(model)
    model.minimize(score)
    model.maximize(score)
    return model


def test_queens_become_choices_among_one_boolean_a_square(queens):
    problem = ps.linearise(lower(queens).problem)
    assert not (problem.all_different or problem.lookups or problem.products or problem.maxima)
    assert [(low, high) for low, high in problem.bounds if low < high] == [(0, 1)] * N * N
    for row in problem.rows:
        assert (row.low, row.high, row.condition) in [(1, 1, None), (None, 1, None)]
        assert {coefficient for _, coefficient in row.terms} == {1}
    assert sum(row.low == 1 for row in problem.rows) >= N
    assert all(len(clause) == 2 and max(clause) < 0 for clause in problem.clauses)


def test_queens_keep_every_placement(queens):
    scores = [
        sum(SCORES[row][column[row]] for row in LINES)
        for column in permutations(LINES)
        if all(abs(column[r] - column[s]) != s - r for r, s in combinations(LINES, 2))
    ]
    run = ps.solve(queens, backend="sat", all_solutions=True)
    assert sorted(point.objectives[0] for point in run) == sorted(scores)
