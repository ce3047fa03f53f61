"""`cpsat`, `sat` and `piecewise` under limits of work, against brute force."""

from contextlib import nullcontext
from itertools import count
from math import inf
from operator import le, mul
from random import Random

import pytest

import paretosat as ps
from paretosat.backends.cpsat import solver as cpsat
from paretosat.backends.cpsat.engine import CpSatEngine
from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Request
from paretosat.backends.piecewise.solver import PiecewiseSolver
from paretosat.backends.sat.solver import SatSolver
from paretosat.encodings import sums
from paretosat.errors import Interrupted
from paretosat.geometry.depths import Floor
from paretosat.lowering.lower import lower
from paretosat.lowering.problem import Problem, Row
from paretosat.problems.rings import rings
from paretosat.search import selection
from tests.support.contract import check_against_brute_force
from tests.support.interrupts import interrupted_in_compiled_code
from tests.support.lowered import brute_force, holds, value
from tests.support.problems import pigeons

GENERAL = [cpsat.CpSatSolver, cpsat.StockSolver, SatSolver]


def retried(solver, call, limits):
    """The answer, and the solutions that each try before it saw."""
    meter, seen = solver.meter, []
    for limit in limits:
        meter.limit, meter.spent, meter.seen = limit, 0.0, []
        try:
            return call(), seen
        except OutOfWork:
            seen.append(meter.seen)
        finally:
            meter.limit = inf
    raise AssertionError("no try finished")


def last_solution(solver):
    return [each for each in solver.meter.seen if not isinstance(each, Floor)][-1]


class Hurried:
    """Gives each call limits that start tiny and grow, and checks what the tries saw."""

    def __init__(self, solver):
        self.solver, self.solutions, self.cuts = solver, brute_force(solver.problem), 0

    def __getattr__(self, name):
        method = getattr(self.solver, name)
        if name not in ("find", "undominated", "optimise"):
            return method

        def call(*question):
            limits = (1e-6 * 3**at for at in count())
            answer, seen = retried(self.solver, lambda: method(*question), limits)
            assert all(self._is_true(claim) for each in seen for claim in each)
            self.cuts += len(seen)
            return answer

        return call

    def _is_true(self, claim):
        if not isinstance(claim, Floor):
            return self.solutions[claim.values] == claim.point
        inside = [point for point in self.solutions.values() if all(map(le, point, claim.box))]
        return all(sum(map(mul, claim.weights, point)) >= claim.level for point in inside)


@pytest.mark.parametrize("solver_class", GENERAL)
def test_calls_that_are_cut_short_change_no_answer(solver_class):
    made = []

    def make(problem):
        made.append(Hurried(solver_class(problem)))
        return made[-1]

    for seed in range(30):
        check_against_brute_force(make, seed, [1, 1000][seed % 2])
    assert sum(solver.cuts for solver in made) > 30


@pytest.mark.parametrize("solver_class", GENERAL[:2])
def test_cpsat_goes_on_from_poor_solutions_and_believes_no_call_that_was_cut(
    monkeypatch, solver_class
):
    solve, draw = CpSatEngine.solve, Random(0)

    def erratic(self, proto, settings, limit):
        if draw.random() < 0.5:
            return solve(self, proto, settings, inf)
        outcome = solve(self, proto, settings | {"stop_after_first_solution": True}, 10.0)
        return outcome._replace(proven=False, values=draw.choice([outcome.values, None]))

    monkeypatch.setattr(CpSatEngine, "solve", erratic)
    for seed in range(30):
        check_against_brute_force(lambda problem: Hurried(solver_class(problem)), seed, 2)


def test_sat_is_right_with_the_smallest_encodings(monkeypatch):
    monkeypatch.setattr(sums, "CROWDED", 0)
    for seed in range(20):
        check_against_brute_force(SatSolver, seed, 3)


def market_split():
    """Solutions are easy to find, and the best is very hard to prove."""
    draw, items, rows = Random(0), 40, []
    for at in range(5):
        weights = [draw.randint(1, 99) for _ in range(items)]
        half = sum(weights) // 2
        rows.append(Row((*enumerate(weights), (items + at, 1)), half, half))
    slack = tuple((items + at, 1) for at in range(5))
    bounds = ((0, 1),) * items + ((0, 2000),) * 5
    return Problem(bounds, len(bounds), (slack,), tuple(rows))


@pytest.mark.parametrize("solver_class", GENERAL)
@pytest.mark.parametrize("ending", [OutOfWork, Interrupted])
def test_an_unfinished_call_leaves_its_best_solution(solver_class, ending):
    problem = market_split()
    solver = solver_class(problem)
    # The first tries only get the solver started, so the last does not depend on the clock.
    while not solver.meter.seen:
        solver.meter.limit, solver.meter.spent = 0.1, 0.0
        with pytest.raises(OutOfWork):
            solver.undominated(problem.highest)
    earlier, solver.meter.seen, solver.meter.spent = last_solution(solver), [], 0.0
    if ending is Interrupted:
        solver.meter.limit = inf
    cause = interrupted_in_compiled_code(solver) if ending is Interrupted else nullcontext()
    with cause, pytest.raises(ending):
        solver.undominated(problem.highest)
    best = last_solution(solver)
    assert holds(problem, best.values)
    assert best.point == (value(problem.objectives[0], best.values),) <= earlier.point


def test_the_work_of_sat_repeats_and_stays_near_its_limit():
    def spent():
        solver = SatSolver(pigeons(13))
        solver.meter.limit = 0.05
        with pytest.raises(OutOfWork):
            solver.find((1,))
        return solver.meter.spent

    assert 0.05 <= spent() == spent() < 0.15


def test_piecewise_finishes_on_limits_that_never_grow():
    model = ps.Model()
    at = [model.integer(name, 0, 99) for name in "xy"]
    for pieces in rings(Random(1), 200, 2, high=99)["functions"]:
        model.maximize(ps.piecewise(at, pieces))
    problem = lower(model).problem
    solver = PiecewiseSolver(problem)
    found, seen = retried(solver, lambda: solver.undominated(problem.highest), [1e-9] * 10_000)
    assert found == PiecewiseSolver(problem).undominated(problem.highest)
    assert any(seen)


class Clock:
    def poll(self):
        pass


@pytest.mark.parametrize(("weight", "names"), [(2**30, ["cpsat"] * 2), (2**70, ["sat"])])
def test_an_enormous_formula_is_offered_only_as_the_last_resort(weight, names):
    terms = tuple((variable, weight + variable) for variable in range(100))
    problem = Problem(((0, 1000),) * 100, 100, (terms,), (Row(terms, weight, None),) * 50)
    offers = selection.ranked_offers(Request(problem, Clock()), ["sat", "cpsat"])
    assert [offer.name for offer in offers] == names
