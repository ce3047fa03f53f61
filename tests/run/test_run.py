import threading
from decimal import Decimal

import pytest

import paretosat as ps
from tests.support.answers import points
from tests.support.clock import StillClock
from tests.support.interrupts import Stallable
from tests.support.knapsacks import Knapsack
from tests.support.listing import Listing
from tests.support.pairs import every_pair

CASE = Knapsack(1)
DRIVERS = ["gia", "oia", "aem", "box"]


def solve(**options):
    return ps.solve(CASE.model, **{"backend": Listing} | options)


class Stalling(Stallable, Listing):
    """Answers its first call, and no other."""

    answered = False

    def find(self, box):
        if self.answered:
            self.stall()
        self.answered = True
        return super().find(box)


@pytest.fixture
def tracked():
    class Tracked(Listing):
        living = set()  # noqa: RUF012

        def __init__(self, problem):
            super().__init__(problem)
            self.living.add(self)

        def close(self):
            self.living.remove(self)

    return Tracked


def test_nothing_is_solved_until_the_run_is_iterated(tracked):
    with solve(backend=tracked) as run:
        assert (run.status, run.stats.seconds, tracked.living) == (None, 0, set())
        next(run)
        assert run.status is None
        assert tracked.living
    assert (run.status, run.reason, tracked.living) == ("stopped", "interrupt", set())
    assert list(run) == []


def test_a_run_solves_the_model_as_it_was_when_asked():
    case = Knapsack(1)
    run = ps.solve(case.model, backend=Listing)
    case.model.add(False)
    assert points(run) == case.front
    assert ps.solve(case.model, backend="sat").result().status == "infeasible"


@every_pair
def test_the_point_limit_stops_the_run(algorithm, backend):
    result = solve(algorithm=algorithm, backend=backend, max_points=2).result()
    assert (result.status, result.reason, len(result)) == ("stopped", "points", 2)
    assert set(points(result)) < set(CASE.front)


def test_a_point_limit_beyond_the_front_does_not():
    result = solve(max_points=len(CASE.front) + 1).result()
    assert (result.status, result.reason, points(result)) == ("complete", None, CASE.front)


@pytest.mark.parametrize("limit", [0, 0.1])
@pytest.mark.parametrize("algorithm", DRIVERS)
def test_the_time_limit_ends_a_call_under_way(algorithm, limit, monkeypatch):
    clock = StillClock(monkeypatch)

    class Overdue(Stalling):
        def stall(self):
            clock.seconds = limit
            super().stall()

    result = solve(algorithm=algorithm, backend=Overdue, time_limit=limit).result()
    assert (result.status, result.reason, result.points) == ("stopped", "time", ())
    assert result.stats.seconds >= limit


def test_the_time_limit_is_for_the_run_and_not_for_each_call(monkeypatch):
    clock = StillClock(monkeypatch)

    class Slow(Stallable, Listing):
        def find(self, box):
            clock.seconds += 0.02
            if clock.seconds > 0.1:
                self.stall()
            return super().find(box)

    result = solve(algorithm="gia", backend=Slow, time_limit=0.1).result()
    assert (result.status, result.reason) == ("stopped", "time")


@pytest.mark.parametrize("algorithm", ["gia", "oia"])
def test_stop_from_another_thread_leaves_the_solution_seen_as_a_candidate(algorithm):
    class Stopping(Stalling):
        def find(self, box):
            if self.answered:
                threading.Thread(target=run.stop).start()
            return super().find(box)

    run = solve(algorithm=algorithm, backend=Stopping)
    result = run.result()
    assert (result.status, result.reason, result.points) == ("stopped", "interrupt", ())
    [candidate] = result.candidates
    assert CASE.solutions[tuple(candidate.solution["take"])] == candidate.objectives


@pytest.mark.parametrize("algorithm", DRIVERS)
def test_stop_inside_the_loop_keeps_the_points_and_is_final(algorithm):
    run, given = solve(algorithm=algorithm), []
    for point in run:
        given.append(point)
        run.stop()
    result = run.result()
    assert (result.status, result.reason, len(given)) == ("stopped", "interrupt", 1)
    assert list(result) == given


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("algorithm", DRIVERS)
def test_a_break_frees_the_solvers_and_iterating_again_goes_on(algorithm, workers, tracked):
    run, given = solve(algorithm=algorithm, backend=tracked, workers=workers), []
    for _ in CASE.front:
        for point in run:
            given.append(point)
            break
        assert (run.status, run.reason, tracked.living) == ("stopped", "interrupt", set())
    result = run.result()
    assert (result.status, points(given), list(result)) == ("complete", CASE.front, given)


@every_pair
def test_a_break_after_each_point_loses_nothing(algorithm, backend):
    run = solve(algorithm=algorithm, backend=backend, workers=2)
    given = [next(iter(run)) for _ in CASE.front]
    result = run.result()
    assert (result.status, points(given), list(result)) == ("complete", CASE.front, given)


@every_pair
def test_bounds_give_the_part_of_the_front_that_meets_them(algorithm, backend):
    for most, least, _ in CASE.front[::3]:
        bounds = [f"f1 <= {most + 1.5}", f"f2>={least - 0.5}", "f1 <= 1e30"]
        result = solve(algorithm=algorithm, backend=backend, bound=bounds).result()
        expected = [point for point in CASE.front if point[0] <= most + 1 and point[1] >= least]
        assert (result.status, points(result)) == ("complete", expected)
        assert result.header.query == {"bounds": {"f1": most + 1.5, "f2": least - 0.5}}


@every_pair
def test_a_bound_that_nothing_meets_is_infeasible(algorithm, backend):
    for bound in f"f1 <= {CASE.front[0][0] - 1}", "f2 >= 1e30":
        result = solve(algorithm=algorithm, backend=backend, bound=bound).result()
        assert (result.status, result.reason, result.points) == ("infeasible", None, ())


def test_a_bound_is_in_the_objectives_own_units():
    model = ps.Model()
    crew = model.integer("crew", 0, 5)
    model.minimize(0.1 * crew + 0.2, name="total cost")
    model.maximize(crew - 10, name="work")
    run = ps.solve(model, backend="sat", bound=["total cost <= 0.4", "work >= -9"])
    assert points(run) == [(Decimal("0.3"), -9), (Decimal("0.4"), -8)]


@pytest.mark.parametrize("backend", ["sat", "cpsat", "native"])
def test_one_worker_repeats_the_points_their_order_and_their_solutions(backend):
    first, second = (list(solve(backend=backend, workers=1)) for _ in range(2))
    assert first == second
    assert points(first) == CASE.front


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "best"}, "not one of auto, gia"),
        ({"backend": "z3"}, "not one of auto, sat"),
        ({"backend": dict}, "subclass of BaseSolver"),
        ({"time_limit": -1}, "0 or more seconds"),
        ({"time_limit": float("nan")}, "0 or more seconds"),
        ({"time_limit": "60"}, "0 or more seconds"),
        ({"max_points": 0}, "points must be 1 or more"),
        ({"workers": 1.5}, "workers must be 1 or more"),
        ({"bound": "f1 < 3"}, "write 'NAME <= NUMBER'"),
        ({"bound": "cost <= 3"}, "no objective is named 'cost'"),
        ({"bound": "f1 >= 3"}, "minimised, so its bound takes <="),
        ({"bound": "f2 <= 3"}, "maximised, so its bound takes >="),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_solved(options, message):
    with pytest.raises(ps.InputError, match=message):
        solve(**options)
