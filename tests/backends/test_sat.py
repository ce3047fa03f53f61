from paretosat.backends.sat.formula import Formula
from paretosat.backends.sat.oracle import Oracle
from paretosat.backends.sat.solver import SatSolver
from paretosat.encodings import sums
from paretosat.lowering.problem import Problem, Row
from tests.support.contract import Contract, check_against_brute_force


class TestSat(Contract):
    solver_class = SatSolver


def test_integers_past_64_bits_are_exact():
    for seed in range(15):
        check_against_brute_force(SatSolver, seed, 10**24)


def test_adders_alone_give_the_same_answers(monkeypatch):
    monkeypatch.setattr(sums, "MOST_CLAUSES", 0)
    for seed in range(60):
        check_against_brute_force(SatSolver, seed, 3)


def test_a_board_is_summed_as_one_term_for_each_line():
    lines = [range(4 * i, 4 * i + 4) for i in range(4)] + [range(i, 16, 4) for i in range(4)]
    rows = tuple(Row(tuple((cell, 1) for cell in line), 1, 1) for line in lines)
    scores = tuple((cell, cell + 1) for cell in range(16))
    formula = Formula(Problem(((0, 1),) * 16, 16, (scores,), rows), Oracle(lambda: None))
    formula.write()
    constant, addends = formula.addends(scores)
    assert constant == 1 + 5 + 9 + 13
    assert [addend.values for addend in addends] == [[0, 1, 2, 3]] * 4
