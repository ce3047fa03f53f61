from itertools import count, product

import pytest

import paretosat as ps
from tests.support.answers import points
from tests.support.knapsacks import Knapsack
from tests.support.listing import Listing

DRIVERS = ["gia", "oia", "aem", "box"]
BACKENDS = [Listing, "sat", "cpsat", "native"]


@pytest.mark.parametrize("objectives", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("algorithm", DRIVERS)
def test_a_back_end_with_only_find_gives_the_front(algorithm, objectives):
    for seed in range(4):
        case = Knapsack(seed, objectives, items=6)
        result = ps.solve(case.model, algorithm=algorithm, backend=Listing, workers=2).result()
        assert (result.status, points(result)) == ("complete", case.front)
        assert (result.header.algorithm, result.header.backend) == (algorithm, "Listing")
        for point in result:
            assert case.solutions[tuple(point.solution["take"])] == point.objectives


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("objectives", [1, 2, 3])
def test_calls_that_find_nothing_number_as_in_the_paper(backend, objectives):
    case = Knapsack(1, objectives)
    for algorithm, expected in ("gia", len(case.front) + 1), ("oia", 1):
        result = ps.solve(case.model, algorithm=algorithm, backend=backend).result()
        assert (points(result), result.stats.unsat_calls) == (case.front, expected)


@pytest.mark.parametrize("algorithm", ["gia", "oia"])
def test_the_statistics_count_what_the_back_end_answered(algorithm):
    answers = []

    class Counting(Listing):
        def find(self, box):
            answers.append(super().find(box))
            return answers[-1]

    stats = ps.solve(Knapsack(1).model, algorithm=algorithm, backend=Counting).result().stats
    nothing = answers.count(None)
    assert (stats.sat_calls, stats.unsat_calls) == (len(answers) - nothing, nothing)


def test_gia_yields_each_point_straight_after_the_call_that_proves_it():
    case = Knapsack(1)
    run = ps.solve(case.model, algorithm="gia", backend=Listing)
    assert [run.stats.unsat_calls for _ in run] == list(range(1, len(case.front) + 1))


def test_oia_yields_nothing_before_its_last_call():
    run = ps.solve(Knapsack(1).model, algorithm="oia", backend=Listing)
    next(run)
    first = run.stats
    last = run.result().stats
    assert (first.sat_calls, first.unsat_calls) == (last.sat_calls, 1)


@pytest.mark.parametrize("algorithm", ["aem", "box"])
def test_a_point_comes_before_the_search_for_the_next(algorithm):
    case = Knapsack(1)
    run = ps.solve(case.model, algorithm=algorithm, backend=Listing, workers=1)
    calls = [run.stats.sat_calls for _ in run]
    assert len(set(calls)) == len(case.front) > 1


@pytest.mark.parametrize(("error", "reason"), [(ps.Interrupted, "interrupt"), (OSError, "error")])
@pytest.mark.parametrize("algorithm", DRIVERS)
def test_whichever_call_fails_only_proven_points_were_given(algorithm, error, reason):
    case = Knapsack(1, items=5)
    for allowed in count():

        class Failing(Listing):
            left = allowed

            def find(self, box):
                if not self.left:
                    raise error
                self.left -= 1
                return super().find(box)

        run = ps.solve(case.model, algorithm=algorithm, backend=Failing, workers=1)
        try:
            run.result()
        except ps.SolverError:
            assert error is OSError
        result = run.result()
        if result.status == "complete":
            break
        assert (result.status, result.reason) == ("stopped", reason)
        assert set(points(result)) <= set(case.front)
        assert set(points(result.candidates)) <= set(case.solutions.values()) - set(points(result))
        assert not (algorithm == "oia" and result.points)
    assert points(result) == case.front
    assert allowed > len(case.front) > 1


@pytest.mark.parametrize("algorithm", DRIVERS)
def test_a_solution_that_the_model_does_not_bear_out_is_never_given(algorithm):
    class Boasting(Listing):
        def __init__(self, problem):
            super().__init__(problem)
            self.solutions = [ps.Solution(problem.lowest, self.solutions[0].values)]

    run = ps.solve(Knapsack(1).model, algorithm=algorithm, backend=Boasting)
    with pytest.raises(ps.SolverError, match="does not reach its point"):
        next(run)
    assert (run.status, run.reason, run.count, run.candidates) == ("stopped", "error", 0, ())


@pytest.mark.parametrize("algorithm", DRIVERS)
def test_all_solutions_works_with_any_driver(algorithm):
    class Lister(Listing):
        def solutions_at(self, point):
            return (solution for solution in self.solutions if solution.point == point)

    case = Knapsack(0, objectives=2, items=6)
    case.model.bool("spare")  # which doubles every solution
    best = [taken for taken, point in case.solutions.items() if point in case.front]
    run = ps.solve(case.model, algorithm=algorithm, backend=Lister, all_solutions=True)
    given = [(tuple(point.solution["take"]), point.solution["spare"]) for point in run]
    assert sorted(given) == sorted(product(best, (0, 1)))
    assert run.count == len(case.front)


def test_a_back_end_that_cannot_list_solutions_says_so():
    with pytest.raises(ps.UnsupportedError, match="Listing cannot list all solutions"):
        ps.solve(Knapsack(1).model, backend=Listing, all_solutions=True).result()
