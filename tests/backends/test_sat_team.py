"""Solvers of `sat` that share out the levels of a front of two objectives."""

from contextlib import suppress
from math import inf
from random import Random
from threading import Event

import pytest

import paretosat as ps
from paretosat.backends.meter import OutOfWork
from paretosat.backends.sat.levels import Levels
from paretosat.backends.sat.solver import SatSolver
from paretosat.lowering.lower import lower
from paretosat.workers import dispatcher
from tests.listing import Knapsack, Listing, points, within


def test_a_floor_is_the_highest_that_was_proven_for_that_limit_or_a_looser_one():
    random = Random(0)
    for _ in range(50):
        levels, added = Levels(), []
        for _ in range(12):
            added.append((random.randint(-5, 5), random.randint(-5, 5)))
            levels.add_floor(*added[-1])
            for limit in range(-6, 7):
                proven = [floor for under, floor in added if limit <= under]
                assert levels.floor(limit, -3) == max([-3, *proven])


def test_solvers_claim_levels_from_the_top_and_share_only_the_floor():
    levels = Levels()
    assert [levels.claim(solver, 3, 6) for solver in "abcde"] == [6, 5, 4, 3, 3]


def test_answers_hold_however_the_calls_of_a_team_are_cut_short():
    for seed in range(40):
        random, problem = Random(seed), lower(Knapsack(seed, 2, items=8).model).problem
        seen = {found.point for found in Listing(problem).solutions}
        front = {p for p in seen if not any(q != p and within(q, p) for q in seen)}
        levels = Levels()
        team, answers = [SatSolver(problem, levels) for _ in range(3)], 0
        while answers < 12:
            solver = random.choice(team)
            box = tuple(map(random.randint, problem.lowest, problem.highest))
            solver.meter.limit = solver.meter.spent + 10 ** random.uniform(-4.5, -3)
            with suppress(OutOfWork):
                found = solver.undominated(box)
                inside = {point for point in front if within(point, box)}
                assert found.point in inside if found else not inside
                answers += 1


@pytest.mark.parametrize("backend", ["sat", "auto"])
def test_a_second_solver_finishes_the_front_while_the_first_is_held_up(monkeypatch, backend):
    model, solvers, undominated = ps.Model(), [], SatSolver.undominated
    take = model.bools("take", 6)
    model.add(take[0] | take[1])
    model.minimize(sum(take))
    model.maximize(ps.dot(range(1, 7), take))

    def held_up_after_one_call(solver, box):
        solvers.append(solver)
        while solver is solvers[0] and len(solvers) > 1:
            Event().wait(0.005)
            solver.poll()
        return undominated(solver, box)

    monkeypatch.setattr(SatSolver, "undominated", held_up_after_one_call)
    result = ps.solve(model, backend=backend, workers=2).result()
    assert points(result) == [(1, 2), (2, 8), (3, 13), (4, 17), (5, 20), (6, 21)]
    assert (result.status, result.backends, len(set(solvers))) == ("complete", ("sat",), 2)


def slowed_solvers(monkeypatch, seconds):
    """Delay each call, and give the set that collects the solvers that are called."""
    solvers, undominated = set(), SatSolver.undominated

    def slowly(solver, box):
        solvers.add(solver)
        Event().wait(seconds)
        return undominated(solver, box)

    monkeypatch.setattr(SatSolver, "undominated", slowly)
    return solvers


def test_one_worker_makes_one_solver(monkeypatch):
    solvers = slowed_solvers(monkeypatch, 0.03)
    case = Knapsack(1, 2)
    assert points(ps.solve(case.model, backend="sat", workers=1).result()) == case.front
    assert len(solvers) == 1


@pytest.mark.parametrize(("patience", "count"), [(0, 2), (inf, 1)])
def test_a_second_solver_waits_until_its_set_up_would_pay(monkeypatch, patience, count):
    solvers = slowed_solvers(monkeypatch, 0.003)
    monkeypatch.setattr(dispatcher, "_PATIENCE", patience)
    monkeypatch.setattr(dispatcher, "_LONGEST_PATIENCE", patience)
    case = Knapsack(1, 3)
    assert points(ps.solve(case.model, backend="sat", workers=2).result()) == case.front
    assert len(solvers) == count
