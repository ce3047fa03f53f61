"""Adopted PySAT formulas, against brute force."""

import random
from itertools import product

import pytest
from pysat.formula import CNF, WCNF, CNFPlus

import paretosat as ps
from tests.adopt.fronts import front


@pytest.mark.parametrize("seed", range(10))
def test_the_front_is_that_of_brute_force(seed):
    rng = random.Random(seed)

    def clauses(count, sizes):
        literals = [sign * number for number in range(1, 7) for sign in (1, -1)]
        return [rng.choices(literals, k=rng.choice(sizes)) for _ in range(count)]

    cnf, wcnf = CNFPlus(), WCNF()
    cnf.extend(clauses(4, (2, 3)))
    cnf.append([[1, -2, 3, 4], 2], is_atmost=True)
    wcnf.extend(clauses(1, (3,)))
    wcnf.extend(clauses(6, (1, 2)), weights=[rng.randint(1, 9) for _ in range(6)])
    pairs = [(rng.randint(-3, 9), clause) for clause in clauses(6, (0, 1, 1, 2))]
    objectives = [list(zip(wcnf.wght, wcnf.soft, strict=True)), pairs]
    points = [
        tuple(sum(w for w, clause in softs if true.isdisjoint(clause)) for softs in objectives)
        for true in map(set, product(*[(number, -number) for number in range(1, 7)]))
        if not any(map(true.isdisjoint, cnf.clauses + wcnf.hard)) and len(true & {1, -2, 3, 4}) <= 2
    ]
    model = ps.from_pysat(cnf, [wcnf, pairs])
    assert sorted(p.objectives for p in ps.solve(model, backend="sat")) == front(points)


def test_objectives_take_names_and_no_variable_is_left_out():
    model = ps.from_pysat(CNF(from_clauses=[[3], [-1]]), {"cost": [([-3], 2), (1, [2])]})
    result = ps.solve(model).result()
    assert result.header.names == ("cost",)
    assert result.points == (ps.Point((2,), {"x1": 0, "x2": 1, "x3": 1}),)


@pytest.mark.parametrize(
    ("cnf", "objectives", "message"),
    [
        ([[1, 0]], [[]], r"cnf\[0\] holds 0"),
        ([1, 2], [[]], r"cnf\[0\] is 1"),
        ([[1], [1.0]], [[]], r"cnf\[1\] holds 1.0"),
        ([[10**9]], [[]], "past the limit"),
        ([], [[[1, 2]]], r"minimize\[0\]\[0\] is \[1, 2\]"),
        ([], [[(None, [1])]], r"minimize\[0\]\[0\]"),
        ([], [], "minimize is empty"),
        (WCNF(), [[]], "is a WCNF"),
    ],
)
def test_slips_are_named(cnf, objectives, message):
    with pytest.raises(ps.ModelError, match=message):
        ps.from_pysat(cnf, objectives)
