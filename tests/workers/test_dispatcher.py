"""How questions are shared out, on pools that stand in for a cluster."""

from itertools import islice

import pytest

import paretosat as ps
from paretosat.workers.budget import Budget
from paretosat.workers.dispatcher import Dispatcher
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


def dispatcher_of(workers):
    return Dispatcher(PROBLEM, lambda: Idle, workers, Budget(None))


def parities(dispatcher, count, **options):
    questions = iter(range(count))
    return dispatcher.outcomes(
        lambda: next(questions, None), lambda _, question: question % 2, **options
    )


def test_quick_questions_travel_together_and_count_one_by_one():
    pool = Distant(LocalWorker, LocalWorker)
    dispatcher = dispatcher_of(lambda *_: pool)
    assert sorted(parities(dispatcher, 1001)) == [
        (question, question % 2) for question in range(1001)
    ]
    dispatcher.close()
    assert (dispatcher.sat_calls, dispatcher.unsat_calls) == (500, 501)
    assert pool.jobs < 100


def test_questions_that_wait_ahead_outlive_a_close():
    dispatcher = dispatcher_of(3)
    answers, questions = parities(dispatcher, 50, ahead=True), []
    while some := list(islice(answers, 4)):
        questions += [question for question, _ in some]
        dispatcher.close()
    dispatcher.close()
    assert sorted(questions) == list(range(50))


def test_a_question_that_kills_worker_after_worker_ends_the_run():
    dispatcher = dispatcher_of(lambda *_: Distant(*[Dying] * 6))
    with pytest.raises(ps.SolverError, match="4 workers died on the same task"):
        dispatcher.ask(lambda solver: solver.find((1,)))
    dispatcher.close()
