"""How tasks are shared out, on pools that stand in for a cluster."""

from itertools import islice

import pytest

import paretosat as ps
from paretosat.workers.budget import Budget
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.pool import LocalWorker, Lost, Pool

PROBLEM = ps.Problem(((0, 1),), 1, (((0, 1),),))


class Idle(ps.BaseSolver):
    def find(self, box):
        return None


class Dying(LocalWorker):
    def perform(self, call, excluded):
        raise Lost(midway=True)


class Distant(Pool):
    size, trip, worthwhile = 2, 60, 600

    def __init__(self, *workers):
        super().__init__()
        self.jobs = 0
        for worker in workers:
            self.add_worker(worker(PROBLEM, lambda: Idle))

    def give(self, job, *, urgent=False):
        self.jobs += 1
        super().give(job, urgent=urgent)


def coordinator_of(workers):
    return Coordinator(PROBLEM, lambda: Idle, workers, Budget(None))


def parities(coordinator, count, **options):
    tasks = iter(range(count))
    return coordinator.each(lambda: next(tasks, None), lambda _, task: task % 2, **options)


def test_quick_tasks_travel_together_and_count_one_by_one():
    pool = Distant(LocalWorker, LocalWorker)
    coordinator = coordinator_of(lambda *_: pool)
    assert sorted(parities(coordinator, 1001)) == [(task, task % 2) for task in range(1001)]
    coordinator.close()
    assert (coordinator.sat_calls, coordinator.unsat_calls) == (500, 501)
    assert pool.jobs < 100


def test_tasks_that_wait_ahead_outlive_a_close():
    coordinator = coordinator_of(3)
    answers, tasks = parities(coordinator, 50, ahead=True), []
    while some := list(islice(answers, 4)):
        tasks += [task for task, _ in some]
        coordinator.close()
    coordinator.close()
    assert sorted(tasks) == list(range(50))


def test_a_task_that_kills_worker_after_worker_ends_the_run():
    coordinator = coordinator_of(lambda *_: Distant(*[Dying] * 6))
    with pytest.raises(ps.SolverError, match="4 workers died on the same task"):
        coordinator.find((1,))
    coordinator.close()
