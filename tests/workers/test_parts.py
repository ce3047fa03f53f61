"""Workers that own a part of the search, on a pool that asks for long jobs as a cluster does."""

from itertools import count

import pytest

import paretosat as ps
from paretosat.backends.sweep import Sweep
from paretosat.bnb import driver as bnb
from paretosat.bnb.first_points import spread_weights
from paretosat.workers.pool import LocalWorker, Lost, Pool, Threads
from tests.support.knapsacks import gainful_knapsack


class Mortal(LocalWorker):
    """It is lost once it has done the work of its second job."""

    def __init__(self, problem, load):
        super().__init__(problem, load)
        self.jobs = count()

    def perform(self, call, excluded):
        answer = super().perform(call, excluded)
        if next(self.jobs) == 1:
            raise Lost(midway=False)
        return answer


@pytest.fixture(autouse=True)
def _little_work(monkeypatch):
    """It leaves most sweeps unfinished, even on a model that brute force can solve."""
    monkeypatch.setattr(bnb, "_FIRST_WORK", 0.00002)
    monkeypatch.setattr(bnb, "_LEAST_WORK", 0.00005)


@pytest.mark.parametrize("backend", ["native", "simplex", "enumerate"])
@pytest.mark.parametrize("size", [2, 9])
@pytest.mark.parametrize("worthwhile", [0.0004, 0.1])
def test_parts_make_up_the_front_though_workers_are_lost(monkeypatch, backend, size, worthwhile):
    class Remote(Pool):
        def __init__(self, _, problem, load):
            super().__init__()
            self.size, self.worthwhile = size, worthwhile
            for kind in Mortal, *[LocalWorker] * (size - 1), Mortal:
                self.add_worker(kind(problem, load))

    monkeypatch.setattr("paretosat.workers.cluster.pool.ClusterPool", Remote)
    for seed in range(2):
        model, front = gainful_knapsack(size=12, seed=seed)
        result = ps.solve(model, algorithm="bnb", backend=backend, client=object()).result()
        assert result.status == "complete"
        assert sorted(point.objectives for point in result.points) == sorted(front)


def test_idle_workers_share_a_hard_box_by_its_decisions(monkeypatch):
    from paretosat.backends.native.solver import NativeSolver

    sweep, sweep_subtree, corners = NativeSolver.sweep, NativeSolver.sweep_subtree, set()

    def stalled(solver, boxes):
        """Every box is hard: it takes many tries to close one."""
        if boxes.work > 1000:
            return sweep(solver, boxes)
        swept = sweep(solver, boxes._replace(points=1))
        count = 3 * (len(boxes.corners) == 1)
        return Sweep(swept.costs[:count], swept.rows[:count], False, boxes.work)

    def watched(solver, subtree):
        corners.add(tuple(subtree.corner))
        return sweep_subtree(solver, subtree)

    monkeypatch.setattr(NativeSolver, "sweep", stalled)
    monkeypatch.setattr(NativeSolver, "sweep_subtree", watched)
    model, front = gainful_knapsack(size=12)
    result = ps.solve(model, algorithm="bnb", backend="native", workers=32).result()
    assert result.status == "complete"
    assert sorted(point.objectives for point in result.points) == sorted(front)
    assert len(corners) > 1


@pytest.mark.parametrize(("objectives", "count"), [(1, 1), (2, 32), (3, 28), (4, 20), (40, 1)])
def test_the_first_weights_are_a_lattice_with_no_zero(objectives, count):
    weights = spread_weights((0, 7, 10**18, *[5] * 37)[:objectives], 32)
    assert len(set(weights)) == len(weights) == count
    assert min(map(min, weights)) > 0


@pytest.mark.parametrize("backend", ["native", "simplex"])
def test_a_cluster_proves_an_empty_box_by_its_first_sums(monkeypatch, backend):
    class Remote(Threads):
        worthwhile = 0.1

        def __init__(self, _, problem, load):
            super().__init__(problem, load, 9)

    monkeypatch.setattr("paretosat.workers.cluster.pool.ClusterPool", Remote)
    model = ps.Model()
    x = model.integers("x", 3, 0, 3)
    model.add(4 * x[0] + 6 * x[1] + 9 * x[2] == 11)
    model.minimize(x[0])
    model.minimize(x[1])
    run = ps.solve(model, algorithm="bnb", backend=backend, client=object())
    assert run.result().status == "infeasible"
