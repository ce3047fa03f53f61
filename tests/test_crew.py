"""How tasks are shared out, on pools that stand in for a cluster."""

from itertools import islice

import pytest

import paretosat as ps
from paretosat.budget import Budget
from paretosat.crew import Crew
from paretosat.pool import Desk, Lost, Pool

PROBLEM = ps.Problem(((0, 1),), 1, (((0, 1),),))


class Idle(ps.BaseSolver):
    def find(self, box):
        return None


class Dying(Desk):
    def perform(self, call, excluded):
        raise Lost(midway=True)


class Distant(Pool):
    size, trip, worthwhile = 2, 60, 600

    def __init__(self, *seats):
        super().__init__()
        self.jobs = 0
        for seat in seats:
            self.hire(seat(PROBLEM, lambda: Idle))

    def give(self, job, *, urgent=False):
        self.jobs += 1
        super().give(job, urgent=urgent)


def crew_of(workers):
    return Crew(PROBLEM, lambda: Idle, workers, Budget(None))


def parities(crew, count, **options):
    tasks = iter(range(count))
    return crew.each(lambda: next(tasks, None), lambda _, task: task % 2, **options)


def test_quick_tasks_travel_together_and_count_one_by_one():
    pool = Distant(Desk, Desk)
    crew = crew_of(lambda *_: pool)
    assert sorted(parities(crew, 1001)) == [(task, task % 2) for task in range(1001)]
    crew.close()
    assert (crew.sat_calls, crew.unsat_calls) == (500, 501)
    assert pool.jobs < 100


def test_tasks_that_wait_ahead_outlive_a_close():
    crew = crew_of(3)
    answers, tasks = parities(crew, 50, ahead=True), []
    while some := list(islice(answers, 4)):
        tasks += [task for task, _ in some]
        crew.close()
    crew.close()
    assert sorted(tasks) == list(range(50))


def test_a_task_that_kills_worker_after_worker_ends_the_run():
    crew = crew_of(lambda *_: Distant(*[Dying] * 6))
    with pytest.raises(ps.SolverError, match="4 workers died on the same task"):
        crew.find((1,))
    crew.close()
