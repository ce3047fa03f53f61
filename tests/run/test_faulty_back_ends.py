"""What a run does not take from a back end on trust."""

import pytest

import paretosat as ps
from paretosat.archive import Archive
from paretosat.lowering.lower import lower
from paretosat.model.evaluate import Evaluator
from paretosat.run.checker import Checker
from paretosat.run.knowledge import DiscreteKnowledge
from paretosat.search.options import Options
from paretosat.search.plans.plans import Plans
from paretosat.workers.budget import Budget
from paretosat.workers.solvers import Solvers


def line():
    """Each x from 0 to 3 is a point of the front, and is dominated once y is 1."""
    model = ps.Model()
    x, y = model.integer("x", 0, 3), model.bool("y")
    model.minimize(x + y, "cost")
    model.minimize(y - x, "loss")
    return model


def scripted(answers, listed=()):
    """A back end that gives these solutions in turn, whatever it is asked."""

    class Scripted(ps.BaseSolver):
        def find(self, box):
            answer = answers.pop(0) if answers else None
            return answer and self.problem.solution(answer)

        def solutions_at(self, point):
            return map(self.problem.solution, listed)

    return Scripted


@pytest.mark.parametrize(
    ("answers", "options", "fault", "given"),
    [
        ([(3, 0)], {"bound": "cost <= 2"}, "outside the bounds", []),
        ([(1, 0), None, (1, 0)], {}, "twice", [(1, -1)]),
        ([(1, 0)], {"all_solutions": True}, "at another point", [(1, -1)]),
    ],
)
def test_a_solution_out_of_place_stops_the_run(answers, options, fault, given):
    backend = scripted(list(answers), listed=[(1, 0), (2, 0)])
    run = ps.solve(line(), algorithm="gia", backend=backend, workers=1, **options)
    with pytest.raises(ps.SolverError, match=fault):
        run.result()
    assert (run.status, run.reason) == ("stopped", "error")
    assert [point.objectives for point in run.result()] == given


def test_a_candidate_that_a_point_or_another_candidate_dominates_is_left_out():
    lowered = lower(model := line(), lambda: None)
    seen = [lowered.problem.solution(values) for values in [(1, 1), (1, 0), (3, 1)]]
    checker = Checker(Evaluator(model), lowered, {}, Budget(None))
    archive = Archive(lowered.problem.lowest, checker.limit)
    archive.add_point(lowered.problem.solution((3, 0)))
    for found in seen:
        archive.add_candidate(found)
    options = Options(backend="auto", time_limit=None, workers=1)
    knowledge = DiscreteKnowledge(lowered.problem, archive, checker)
    plans = Plans(knowledge, options, Solvers(1, Budget(None)), (), lambda: None)
    candidates = plans.standing().candidates
    assert [point.objectives for point in candidates] == [(1, -1)]


def test_an_answer_outside_its_box_does_not_pass_for_a_searched_box():
    class Stuck(scripted([])):
        def undominated(self, box):
            return self.problem.solution((1, 0))

    with pytest.raises(ps.SolverError, match="not in the box"):
        ps.solve(line(), algorithm="box", backend=Stuck, workers=1).result()
