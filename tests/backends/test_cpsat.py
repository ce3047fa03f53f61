import subprocess
import sys
from random import Random

import pytest

from paretosat.backends.cpsat import settings
from paretosat.backends.cpsat.limits import refusal
from paretosat.backends.cpsat.solver import CheckingSolver, CpSatSolver, StockSolver
from paretosat.errors import SolverError, UnsupportedError
from paretosat.lowering.problem import Linear, Problem, Product, Row
from tests.support.contract import Contract
from tests.support.problems import pigeons


class TestCpSat(Contract):
    solver_class = CpSatSolver


class TestStock(Contract):
    solver_class = StockSolver

    def test_an_interrupt_ends_a_hard_call_and_every_later_one(self, monkeypatch):
        # Probing and symmetry would make the pigeons easy.
        monkeypatch.setattr(settings, "STOCK", settings.LIGHT)
        super().test_an_interrupt_ends_a_hard_call_and_every_later_one()


X = Linear(((0, 1),))


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (Problem(((0, 2**70),), 1, ((),)), "a variable"),
        (Problem(((0, 4),), 1, ((), ((0, 2**61),))), "objective 2"),
        (Problem(((0, 0),), 1, (((0, 2**70),),)), "objective 1"),
        (Problem(((-4, 0),), 1, ((),), (Row(((0, 2**61),), -5, None),)), "a constraint"),
        (Problem(((0, 2**40), (0, 9)), 1, ((),), products=(Product(1, X, X),)), "a product"),
        (Problem(((0, 2**60),) * 9, 9, ((),)), "taken together"),
    ],
)
def test_what_would_overflow_is_refused_with_its_cause(problem, cause):
    assert cause in refusal(problem)
    with pytest.raises(UnsupportedError, match=f"{cause}.*backend sat"):
        CpSatSolver(problem).find(problem.highest)


def test_a_weighted_sum_that_would_overflow_is_still_optimised():
    objectives = (((0, 3), (1, 1)), ((0, -2), (1, -1)))
    problem = Problem(((0, 1),) * 2, 2, objectives, (Row(((0, 1), (1, 1)), 1, None),))
    assert refusal(problem) is None
    assert CpSatSolver(problem).optimise((9, 9), (10**30, 10**30 + 1)).point == (1, -1)


def test_optima_that_floats_cannot_tell_apart_are_exact():
    terms = tuple((variable, 2**55 + (5 * variable + 3) % 8) for variable in range(8))
    problem = Problem(((0, 1),) * 8, 8, (terms,), (Row(tuple((v, 1) for v in range(8)), 3, 8),))
    assert CpSatSolver(problem).undominated(problem.highest).point == (3 * 2**55 + 0 + 1 + 2,)


def test_a_search_that_gives_up_is_an_error_and_not_none(monkeypatch):
    monkeypatch.setitem(settings.ALWAYS, "max_number_of_conflicts", 1)
    with pytest.raises(SolverError, match="without a proof"):
        CpSatSolver(pigeons(12)).find((1,))
    with pytest.raises(SolverError, match="without a proof"):
        list(CpSatSolver(pigeons(12)).solutions_at((1,)))


def test_a_solution_that_is_not_proven_best_is_an_error(monkeypatch):
    monkeypatch.setitem(settings.ALWAYS, "stop_after_first_solution", True)
    random = Random(0)
    weights = tuple((item, random.randint(1000, 2000)) for item in range(30))
    costs = tuple((item, -weight - 100) for item, weight in weights)
    problem = Problem(((0, 1),) * 30, 30, (costs,), (Row(weights, None, 20_000),))
    with pytest.raises(SolverError, match=r"without a proof \(FEASIBLE"):
        CpSatSolver(problem).optimise(problem.highest, (1,))


def test_presolve_serves_only_to_check_a_formula_and_then_without_its_faulty_steps():
    """No small formula is known to show the faults, so the settings themselves are checked."""

    def chosen(solver, high=1, weight=1):
        row = Row(((0, weight), (1, 2)), 2, None)
        problem = Problem(((0, 1), (0, high)), 2, (X.terms,), (row,))
        return settings.parameters(solver(problem)._settings_for(()))

    checking = chosen(CheckingSolver)
    assert checking.cp_model_presolve and checking.keep_all_feasible_solutions_in_presolve
    assert checking.presolve_inclusion_work_limit == 0
    assert not chosen(CheckingSolver, high=2).cp_model_presolve
    assert not chosen(CheckingSolver, weight=10**9).cp_model_presolve
    assert not chosen(StockSolver).cp_model_presolve


def test_asking_about_limits_does_not_import_ortools():
    code = "import sys, paretosat.backends.cpsat.limits; print('ortools' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
