"""Back ends that take turns: stand-ins with a scripted cost, and the real ones on short turns."""

import json
from functools import partial
from itertools import islice
from random import Random

import pytest

import paretosat as ps
from paretosat.backends.meter import MeteredSolver
from paretosat.backends.offer import Suitability
from paretosat.backends.sat.solver import SatSolver
from paretosat.search import turns
from paretosat.search.scheduler import Activity, Step, Task, schedule
from paretosat.search.turns import Turns
from paretosat.workers.budget import Budget
from tests.support.answers import points
from tests.support.knapsacks import Knapsack
from tests.support.listing import Listing
from tests.support.scripted import costing, offered

ALGORITHMS = ["auto", "gia", "oia", "aem", "box", "tpa"]


@pytest.fixture
def offer(monkeypatch):
    return partial(offered, monkeypatch)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_first_choice_that_never_answers_does_not_stall_the_run(offer, algorithm, workers):
    case = Knapsack(1)
    offer(stuck=costing(lambda: 1e300), quick=costing(lambda: 0.001))
    result = ps.solve(case.model, algorithm=algorithm, workers=workers).result()
    assert (result.status, points(result)) == ("complete", case.front)
    assert (result.header.backend, result.backends) == ("stuck", ("quick",))


@pytest.mark.parametrize("options", [{}, {"algorithm": "gia"}, {"time_limit": 60}])
def test_a_back_end_that_gives_up_midway_leaves_the_rest_to_another(offer, options):
    case, costs = Knapsack(1), [0.001] * 20

    def cost():
        if not costs:
            raise ps.UnsupportedError("too deep")
        return costs.pop()

    offer(shallow=costing(cost), other=costing(lambda: 0.001))
    result = ps.solve(case.model, workers=1, **options).result()
    assert (result.status, points(result)) == ("complete", case.front)
    offer(shallow=costing(cost))
    with pytest.raises(ps.UnsupportedError, match="too deep"):
        ps.solve(case.model, workers=1, **options).result()


@pytest.mark.parametrize("options", [{}, {"algorithm": "gia"}, {"max_points": 1000}])
def test_a_back_end_that_gives_up_is_closed_before_the_next_goes_on(offer, options):
    case, costs, events = Knapsack(1), [0.001] * 20, []

    def cost():
        if not costs:
            raise ps.UnsupportedError("too deep")
        return costs.pop()

    class Shallow(costing(cost)):
        def close(self):
            events.append("closed")

    offer(shallow=Shallow, other=costing(lambda: events.append("other") or 0.001))
    assert points(ps.solve(case.model, workers=1, **options).result()) == case.front
    assert events[:2] == ["closed", "other"]


def test_a_long_run_with_many_objectives_does_not_make_a_solver_for_each_call(offer):
    case, made, aimed = Knapsack(1, objectives=6), [], []

    # The first calls are so slow that the cover gets its share from then on.
    class Counted(costing(lambda: 0.001 if aimed else 10)):
        def __init__(self, problem):
            super().__init__(problem)
            made.append(self)

        def optimise(self, box, weights):
            aimed.append(box)
            return super().optimise(box, weights)

    offer(only=Counted)
    assert points(ps.solve(case.model, workers=1).result()) == case.front
    # One is the driver's. It has excluded points, so the cover needs a second.
    assert len(made) == 2 < len(aimed)


@pytest.mark.parametrize("listed", [0, 2])
def test_a_back_end_that_cannot_list_all_solutions_leaves_that_to_another(offer, listed):
    class Unable(SatSolver):
        def solutions_at(self, point):
            yield from islice(super().solutions_at(point), listed)
            raise ps.UnsupportedError("too large")

    model = ps.Model()
    taken = sum(model.bools("take", 3))
    model.minimize(taken)
    model.maximize(taken)
    offer(unable=Unable, other=SatSolver)
    result = ps.solve(model, all_solutions=True, workers=1).result()
    assert (result.status, len(result)) == ("complete", 2**3)
    offer(unable=Unable)
    with pytest.raises(ps.UnsupportedError, match="too large"):
        ps.solve(model, all_solutions=True, workers=1).result()


def test_the_one_best_point_does_not_stall_either(offer):
    case = Knapsack(1)
    offer(stuck=costing(lambda: 1e300), quick=costing(lambda: 0.001))
    assert points(ps.solve(case.model, order=["f1"]))[0][0] == case.front[0][0]


def test_a_model_that_suits_the_first_choice_loads_no_second(offer):
    loaded = offer(quick=costing(lambda: 0.0001), other=Listing)
    assert ps.solve(Knapsack(1).model).result().status == "complete"
    assert loaded == {"quick"}


@pytest.mark.parametrize("objectives", [2, 3, 6])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_calls_that_are_cut_short_at_random_lose_no_point(offer, algorithm, objectives):
    for seed in range(3):
        case, random = Knapsack(seed, objectives, items=6), Random(seed)
        erratic = costing(lambda random=random: random.choice([0.001, 0.001, 0.3, 5]))
        offer(first=erratic, second=erratic, third=erratic)
        result = ps.solve(case.model, algorithm=algorithm, workers=1 + seed % 2).result()
        assert (result.status, points(result)) == ("complete", case.front)


@pytest.mark.parametrize("objectives", [2, 3, 4, 7])
@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"all_solutions": True}, {"gap": 1e-6}])
def test_the_real_back_ends_give_the_front_on_very_short_turns(monkeypatch, objectives, options):
    for name in "FIRST_TURN", "SHORTEST_TURN":
        monkeypatch.setattr(turns, name, 1e-5)
    monkeypatch.setattr(turns, "_extension", lambda progress: 0)
    case = Knapsack(objectives, objectives, items=min(9, 12 - objectives))
    result = ps.solve(case.model, **{"workers": 1, **options}).result()
    assert sorted(set(points(result))) == case.front
    if options.get("all_solutions"):
        assert len(result) == sum(point in case.front for point in case.solutions.values())


def test_a_killed_file_names_each_back_end_before_its_first_proof(offer, tmp_path):
    offer(stuck=costing(lambda: 1e300), quick=costing(lambda: 0.001))
    ps.solve(Knapsack(1).model, output=(path := tmp_path / "run.jsonl"), workers=1).result()
    lines = path.read_text().splitlines(keepends=True)
    kinds = [json.loads(line)["type"] for line in lines]
    assert json.loads(lines[-1])["backends"] == ["quick"]
    first_proof = next(at for at, kind in enumerate(kinds) if kind in ("point", "empty"))
    path.write_text("".join(lines[: first_proof + 1]))
    assert ps.read_result(path).backends == ("stuck", "quick")


def test_verify_is_independent_of_every_back_end_that_proved_anything(tmp_path):
    case, path = Knapsack(1), tmp_path / "run.jsonl"
    ps.solve(case.model, backend="sat", output=path).result()
    second = ps.verify(case.model, path).backend
    start, *rest = path.read_text().splitlines(keepends=True)
    path.write_text("".join([start, f'{{"type": "backend", "backend": "{second}"}}\n', *rest[:-1]]))
    verdict = ps.verify(case.model, path)
    assert verdict.independent
    assert verdict.backend not in ("sat", second)


def test_a_stopped_call_leaves_what_it_saw_as_a_candidate():
    class Stopped(Listing, MeteredSolver):
        def find(self, box):
            self.meter.seen.append(super().find(box))
            run.stop()
            while True:
                self.poll()

    case = Knapsack(1)
    run = ps.solve(case.model, backend=Stopped, order=["f2"])
    (candidate,) = run.result().candidates
    assert case.solutions[tuple(candidate.solution["take"])] == candidate.objectives


def total_work(rates, points):
    """The work until back ends with these rates, in points for a unit, have proven so many."""
    accounts, work = Turns(lambda number, _: number < len(rates)), 0
    while points > 0:
        number, step = accounts.due()[0], max(0.01, work / 500)
        accounts.record(number, step, step * rates[number])
        work, points = work + step, points - step * rates[number]
    return work


@pytest.mark.parametrize("seconds", [0.1, 1, 10, 1000])
@pytest.mark.parametrize("rates", [(100, 0, 0), (0, 100, 0), (0, 0, 100), (5, 100, 20), (90, 100)])
def test_turns_take_at_most_three_times_the_best_back_end_and_a_second(rates, seconds):
    assert total_work(rates, 100 * seconds) <= 3 * seconds + 1


def test_a_right_first_choice_keeps_nearly_all_of_a_long_run():
    assert total_work((100, 1, 1, 1), 100_000) <= 1100


def test_a_back_end_that_trails_takes_little_more_than_its_turn():
    accounts = Turns(lambda number, _: number < 2)
    accounts.record(0, turns.FIRST_TURN, 0)
    while accounts.due() != [0] or accounts.limit(0) < 10:
        number = accounts.due()[0]
        accounts.record(number, 0.01, number)
    turn = accounts.limit(0)
    accounts.record(0, 0.9 * turn, 0)
    assert accounts.limit(0) < turn / 3


def test_work_on_an_idle_thread_leaves_the_turn_whole():
    accounts = Turns(lambda number, _: number < 2)
    accounts.record(0, 100, 0, charged=False)
    assert (accounts.due(), accounts.limit(0)) == ([0], turns.FIRST_TURN)


def test_the_cover_follows_a_back_end_that_overtook_the_first_choice(offer):
    case, stuck_calls = Knapsack(1), []

    class Stuck(costing(lambda: 1e300)):
        def optimise(self, box, weights):
            stuck_calls.append(box)
            return super().optimise(box, weights)

    class Other(costing(lambda: 0.2)):
        def optimise(self, box, weights):
            other_calls.append(box)
            return super().optimise(box, weights)

    other_calls = []
    offer(stuck=Stuck, other=Other)
    assert points(ps.solve(case.model, workers=1).result()) == case.front
    assert other_calls
    assert not stuck_calls


@pytest.mark.parametrize(
    ("suitability", "is_loaded"), [(Suitability.ORDINARY, False), (Suitability.FAIR, True)]
)
def test_a_general_solver_waits_while_points_come_quickly(
    monkeypatch, offer, suitability, is_loaded
):
    monkeypatch.setattr(turns, "FIRST_TURN", 0.01)
    monkeypatch.setattr(turns, "_LONGEST_EXTENSION", 0)
    monkeypatch.setattr(turns, "_BEST_PACE", 0)
    loaded = offer(suitability, quick=costing(lambda: 0.001), other=costing(lambda: 0.001))
    case = Knapsack(1, 2)
    assert points(ps.solve(case.model, workers=1).result()) == case.front
    assert ("other" in loaded) == is_loaded


def scripted(name, work, log, count=None):
    def steps(turn):
        for _ in range(count) if count else iter(int, 1):
            log.append(name)
            yield Step(work, 1)

    return Task(name, steps)


@pytest.mark.parametrize("share", [0, 0.1, 0.5])
def test_a_side_activity_gets_its_share_of_the_work(share):
    log, budget = [], Budget(None)
    main = Activity("main", [scripted("main", 0.01, log, 900)], budget)
    side = Activity("side", [scripted("side", 0.03, log)], budget, share=lambda: share)
    list(schedule(main, [side], budget=budget))
    assert side.work / (side.work + main.work) == pytest.approx(share, abs=0.01)


def test_a_side_activity_with_the_whole_share_goes_first_until_it_is_done():
    log, budget = [], Budget(None)
    main = Activity("main", [scripted("main", 0.01, log, 2)], budget)
    side = Activity("side", [scripted("side", 5, log, 3)], budget, share=lambda: 1)
    list(schedule(main, [side], budget=budget))
    assert log == ["side"] * 3 + ["main"] * 2


def test_the_log_says_how_the_turns_went(offer, caplog):
    caplog.set_level("DEBUG", "paretosat")
    offer(stuck=costing(lambda: 1e300), quick=costing(lambda: 0.001))
    ps.solve(Knapsack(1).model, workers=1).result()
    assert [record.getMessage().partition(" gained")[0] for record in caplog.records][-4:] == [
        "the front: box on stuck",
        "the front: box on quick gets a trial",
        "the front: box on quick",
        "the front: finished by box on quick",
    ]


def test_a_run_goes_on_without_a_side_activity_that_gives_up(offer):
    class OnlyBoxes(costing(lambda: 0.001)):
        def optimise(self, box, weights):
            raise ps.UnsupportedError("no sums")

    offer(only=OnlyBoxes)
    assert points(ps.solve(Knapsack(1).model, time_limit=600).result()) == Knapsack(1).front


def test_a_rival_that_cannot_be_loaded_costs_nothing(offer):
    loaded = offer(slow=costing(lambda: 0.1), broken=ps.UnsupportedError("no compiler"))
    assert points(ps.solve(Knapsack(1).model, workers=1).result()) == Knapsack(1).front
    assert loaded == {"slow", "broken"}


def test_a_tiny_formula_needs_no_compiled_back_end():
    model = ps.from_pysat([[1, 2]], {"cost": [(5, [-1])], "risk": [(3, [-2])]})
    result = ps.solve(model).result()
    assert (points(result), result.backends) == ([(0, 3), (5, 0)], ("sat",))
