"""`sat` when its calls are cut short, and how many solvers a run makes."""

from contextlib import suppress
from itertools import count
from math import inf
from random import Random
from threading import Event

import pytest

import paretosat as ps
from paretosat.backends.meter import OutOfWork
from paretosat.backends.sat.solver import SatSolver
from paretosat.lowering.lower import lower
from paretosat.workers import dispatcher
from tests.support.answers import points
from tests.support.dominance import undominated, within
from tests.support.knapsacks import Knapsack
from tests.support.listing import Listing


def test_answers_hold_however_the_calls_are_cut_short():
    for seed in range(40):
        random, problem = Random(seed), lower(Knapsack(seed, 2, items=8).model).problem
        seen = {found.point for found in Listing(problem).solutions}
        front = undominated(seen)
        solver, answers = SatSolver(problem), 0
        while answers < 12:
            box = tuple(map(random.randint, problem.lowest, problem.highest))
            solver.meter.limit = solver.meter.spent + 10 ** random.uniform(-4.5, -3)
            with suppress(OutOfWork):
                found = solver.undominated(box)
                inside = {point for point in front if within(point, box)}
                assert found.point in inside if found else not inside
                answers += 1


def called_solvers(monkeypatch, awaited):
    """The set of solvers that are called. The third call lasts until so many have been."""
    solvers, calls, all_there = set(), count(1), Event()
    answer = SatSolver.undominated

    def watched(solver, box):
        solvers.add(solver)
        if len(solvers) >= awaited:
            all_there.set()
        if next(calls) == 3:
            assert all_there.wait(60)
        return answer(solver, box)

    monkeypatch.setattr(SatSolver, "undominated", watched)
    return solvers


def test_one_worker_makes_one_solver(monkeypatch):
    solvers = called_solvers(monkeypatch, 1)
    case = Knapsack(1, 2)
    assert points(ps.solve(case.model, backend="sat", workers=1).result()) == case.front
    assert len(solvers) == 1


@pytest.mark.parametrize(("patience", "wanted"), [(0, 2), (inf, 1)])
def test_a_second_solver_waits_until_its_set_up_would_pay(monkeypatch, patience, wanted):
    solvers = called_solvers(monkeypatch, wanted)
    monkeypatch.setattr(dispatcher, "_PATIENCE", patience)
    monkeypatch.setattr(dispatcher, "_LONGEST_PATIENCE", patience)
    case = Knapsack(1, 3)
    assert points(ps.solve(case.model, backend="sat", workers=2).result()) == case.front
    assert len(solvers) == wanted
