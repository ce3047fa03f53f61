"""Adopted PySAT formulas, against brute force."""

import random
from itertools import product

import pytest
from pysat.formula import (
    CNF,
    ITE,
    PYSAT_FALSE,
    PYSAT_TRUE,
    WCNF,
    And,
    Atom,
    CNFPlus,
    Equals,
    Formula,
    Implies,
    Neg,
    Or,
    XOr,
)

import paretosat as ps
from tests.support.dominance import undominated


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
    assert sorted(p.objectives for p in ps.solve(model, backend="sat")) == undominated(points)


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


@pytest.fixture
def atoms():
    Formula.set_context("test")
    yield [Atom(number) for number in range(1, 5)]
    Formula.set_context("default")
    Formula.cleanup("test")


@pytest.mark.parametrize("seed", range(30))
def test_a_formula_has_the_solutions_of_its_truth_table(atoms, seed):
    rng = random.Random(seed)
    gates = [
        (And, 2, lambda a, b: a and b),
        (Or, 2, lambda a, b: a or b),
        (XOr, 2, lambda a, b: a != b),
        (Equals, 2, lambda a, b: a == b),
        (Implies, 2, lambda a, b: b or not a),
        (Neg, 1, lambda a: not a),
        (ITE, 3, lambda a, b, c: b if a else c),
    ]
    rows = list(product((0, 1), repeat=4))
    parts = list(zip(atoms, zip(*rows, strict=True), strict=True))
    for _ in range(4):
        gate, arity, truth = rng.choice(gates)
        operands, columns = zip(parts[-1], *rng.sample(parts[:-1], arity - 1), strict=True)
        parts.append((gate(*operands), list(map(truth, *columns))))
    formula, column = parts[-1]
    if seed % 2:
        formula.clausify()
    model = ps.from_pysat(formula, [[(0, [1, 2, 3, 4])]])
    run = ps.solve(model, all_solutions=True, backend="sat")
    found = [tuple(point.solution[f"x{number}"] for number in range(1, 5)) for point in run]
    assert sorted(found) == [row for row, true in zip(rows, column, strict=True) if true]


def test_a_formula_may_hold_constants(atoms):
    model = ps.from_pysat(And(Or(atoms[0], PYSAT_FALSE), PYSAT_TRUE), [[(3, [-1])]])
    assert [point.objectives for point in ps.solve(model)] == [(3,)]


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("truth", [False, True])
def test_a_long_xor_may_hold_constants(atoms, place, truth):
    operands = [*atoms[:place], Atom(truth), *atoms[place:2]]
    model = ps.from_pysat(And(XOr(*operands), atoms[2]), [[(0, [1, 2, 3, 4])]])
    run = ps.solve(model, all_solutions=True, backend="sat")
    found = {(point.solution["x1"], point.solution["x2"]) for point in run}
    assert found == {(a, b) for a in (0, 1) for b in (0, 1) if a ^ b ^ truth}


def test_a_number_that_pysat_takes_for_itself_is_not_shared_in_silence(atoms, caplog):
    formula = Or(And(*atoms[:2]), atoms[2])
    with pytest.raises(ps.ModelError, match="uses variable 5"):
        ps.from_pysat(formula, [[(1, [5])]])
    ps.from_pysat(formula, [[(1, [5])]])
    assert "is read as that part" in caplog.text


def test_many_unused_variables_are_left_out(caplog):
    result = ps.solve(ps.from_pysat([[2, 1_999_999]], [[(1, [-2])]])).result()
    assert result.points == (ps.Point((0,), {"x2": 0, "x1999999": 1}),)
    assert "are unused" in caplog.text


def test_float_noise_is_removed(caplog):
    cnf = CNFPlus()
    cnf.atmosts.append([[1, 2], 1 / 3, [1 - 2 / 3, 2 / 3]])
    model = ps.from_pysat(cnf, [[(1.1 * 3, [2]), (1, [1])]])
    assert [str(point.objectives[0]) for point in ps.solve(model)] == ["3.3"]
    assert caplog.text.count("float noise") == 1
