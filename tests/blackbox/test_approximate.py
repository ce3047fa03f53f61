import math
import pickle
from itertools import product

import moocore
import numpy as np
import pytest

import paretosat as ps
from benchmarks.sections.approximate import CASES

SQUARE = [(0, 1), (0, 1)]
CURVE = CASES["problem-2"].f


def distance(values, answer):
    """From the farthest of the values to what the answer dominates."""
    values = moocore.filter_dominated(np.array(values))
    short = np.maximum(answer.objectives - values[:, None], 0)
    return np.linalg.norm(short, axis=2).min(axis=1).max()


def grid(bounds):
    count = {1: 20001, 2: 201, 3: 35}[len(bounds)]
    return np.array(list(product(*(np.linspace(low, high, count) for low, high in bounds))))


class Watched:
    def __init__(self, f, fault=None, at=0):
        self.f, self.fault, self.at, self.calls = f, fault, at, []

    def __call__(self, x):
        if self.fault and len(self.calls) == self.at:
            return self.fault()
        self.calls.append(x.tolist())
        return self.f(x)


@pytest.mark.parametrize("evaluations", [2, 3, 10, 60, 513])
def test_the_gap_holds_against_the_true_fronts_of_the_papers_problems(evaluations):
    t = np.linspace(0, 1, 4001)
    first = np.column_stack([2 * t, (np.minimum(abs(2 * t - 1), 1.5 - 2 * t) + 1) / 2])
    second = np.column_stack([1 - t**2, t])
    for f, side, lipschitz, front in (
        (CASES["problem-1"].f, 2, (1, 0.5), first),
        (CURVE, 1, (2, 1), second),
        (lambda x: (CURVE(x)[0] / 3, x[1]), 1, (2 / 3, 1), second / [3, 1]),
    ):
        answer = ps.approximate(f, [(0, side)] * 2, lipschitz, max_evaluations=evaluations)
        assert evaluations - 1 <= answer.evaluations <= evaluations
        assert 0 < distance(front, answer) <= answer.gap


def test_it_reaches_the_papers_hypervolume():
    answer = ps.approximate(CURVE, SQUARE, (2, 1), max_evaluations=513)
    assert 0.310 <= moocore.hypervolume(answer.objectives, ref=[1, 1]) < 1 / 3


@pytest.mark.parametrize("seed", range(30))
def test_the_gap_holds_for_cones_as_steep_as_the_constants_allow(seed):
    random = np.random.default_rng(seed)
    low = random.uniform(-5, 5, 1 + seed % 3)
    high = low + random.uniform(0.3, 2, len(low))
    tips, heights = random.uniform(low, high, (2, 5, len(low))), random.random((2, 5))
    lipschitz = 10 ** random.uniform(-1, 1, 2)

    def f(x):
        cones = heights + abs(x[..., None, None, :] - tips).sum(axis=-1)
        return lipschitz * cones.min(axis=-1)

    bounds = np.column_stack([low, high])
    dense = f(np.vstack([grid(bounds), *tips]))
    for evaluations in 2, 9, 120:
        watched = Watched(f)
        answer = ps.approximate(watched, bounds, lipschitz, max_evaluations=evaluations)
        assert distance(dense, answer) <= answer.gap
        assert answer.all_solutions.tolist() == watched.calls
        assert len(set(map(tuple, watched.calls))) == answer.evaluations <= evaluations
        assert ((low <= answer.all_solutions) & (answer.all_solutions <= high)).all()
        assert (f(answer.solutions) == answer.objectives).all()
        undominated = moocore.filter_dominated(answer.all_objectives)
        assert answer.objectives.tolist() == sorted(undominated.tolist())


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_the_gap_holds_for_the_worst_function_that_fits_the_evaluations(dimensions):
    def f(x):
        return np.sin(3 * x).sum() / 3, np.cos(2 * x + 1).sum()

    bounds, lipschitz = [(0, 2)] * dimensions, np.array([1, 2])
    answer = ps.approximate(f, bounds, lipschitz, max_evaluations=25)
    apart = abs(grid(bounds)[:, None] - answer.all_solutions).sum(axis=2, keepdims=True)
    worst = distance((answer.all_objectives - lipschitz * apart).max(axis=1), answer)
    assert worst <= answer.gap
    if dimensions == 1:  # where a cell's two ends say all that is known
        assert answer.gap <= 1.05 * worst


def test_on_a_straight_front_each_round_halves_the_gap():
    answer = ps.approximate(lambda x: (x[0], -x[0]), [(0, 1)], (1, 1), tolerance=0.07)
    assert answer.solutions.ravel().tolist() == [step / 8 for step in range(9)]
    assert (answer.gap, answer.reason) == (pytest.approx(1 / 16), "tolerance")


def test_constant_objectives_and_fixed_coordinates_end():
    flat = ps.approximate(lambda x: (1, 2), SQUARE, (0, 0))
    assert (flat.objectives.tolist(), flat.evaluations, flat.reason) == ([[1, 2]], 2, "precision")
    assert ps.approximate(CURVE, [(1, 1), (0.5, 0.5)], (2, 1)).evaluations == 1
    vee = ps.approximate(lambda x: (7, abs(x[1] - 0.25)), [(3, 3), (0, 1)], (0, 1))
    assert (vee.solutions.tolist(), vee.evaluations) == ([[3, 0.25]], 3)
    assert vee.gap < 1e-12


def test_a_contradiction_names_the_constant_and_keeps_every_evaluation():
    f = Watched(CURVE)
    with pytest.raises(ps.InputError, match=r"contradict lipschitz\[0\] = 1\.2:") as caught:
        ps.approximate(f, SQUARE, (1.2, 1))
    kept = pickle.loads(pickle.dumps(caught.value)).approximation
    assert 1.2 < float(str(caught.value).split()[-1]) <= 2
    assert (kept.gap, kept.reason, kept.all_solutions.tolist()) == (math.inf, "error", f.calls)
    with pytest.raises(ps.InputError, match="contradict") as again:
        ps.approximate(f, SQUARE, (0.1, 1), resume=kept)
    assert again.value.approximation.evaluations == kept.evaluations
    answer = ps.approximate(f, SQUARE, (2, 1), tolerance=0.1, resume=kept)
    assert len(set(map(tuple, f.calls))) == len(f.calls) == answer.evaluations
    assert distance([CURVE((0, t)) for t in np.linspace(0, 1, 999)], answer) <= answer.gap <= 0.1


@pytest.mark.parametrize(
    "returned", [(math.nan, 0), (0, math.inf), (None, 1), None, 3, (1, 2, 3), ("1", "2"), (1j, 0)]
)
def test_a_bad_value_is_named_with_its_place(returned):
    f = Watched(CURVE, lambda: returned, at=7)
    with pytest.raises(ps.InputError, match=r"f\(\[.*\]\) returned .*two finite") as caught:
        ps.approximate(f, SQUARE, (2, 1))
    kept = caught.value.approximation
    assert (kept.all_solutions.tolist(), kept.gap) == (f.calls, math.inf)


@pytest.mark.parametrize("bounds", [SQUARE, [(0, 0), (0, 1)]])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_at_any_call_leaves_a_true_gap_and_resumes(kind, bounds):
    def fail():
        raise kind

    front = [CURVE((0, t)) for t in np.linspace(0, 1, 999)]
    for at in range(9):
        f = Watched(CURVE, fail, at)
        with pytest.raises(kind) as caught:
            ps.approximate(f, bounds, (2, 1))
        kept, f.fault = caught.value.approximation, None
        assert kept.evaluations == at
        assert kept.gap == math.inf if at < 2 else distance(front, kept) <= kept.gap < math.inf
        answer = ps.approximate(f, bounds, (2, 1), max_evaluations=20, resume=kept)
        assert len(f.calls) == answer.evaluations <= 20
        assert distance(front, answer) <= answer.gap < kept.gap


def test_a_black_box_may_overwrite_its_argument():
    def f(x):
        pair = CURVE(x)
        x[:] = 9
        return pair

    assert ps.approximate(f, SQUARE, (2, 1), max_evaluations=9).all_solutions.max() == 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("f", 3),
        *(("bounds", bad) for bad in ([], (0, 1), [(1, 0)], [(0, math.inf)], [(0, 1), (2,)], "ab")),
        ("bounds", [(-1e308, 1e308)]),
        *(("lipschitz", bad) for bad in (1, (1, -1), (1, math.nan), (1, 1, 1), None)),
        *(("tolerance", bad) for bad in (-1, math.nan, "0.1", [1, 2])),
        *(("max_evaluations", bad) for bad in (1, 2.5, True, "9")),
        ("resume", []),
    ],
)
def test_a_bad_argument_is_named_before_any_evaluation(name, value):
    f = Watched(CURVE)
    with pytest.raises(ps.InputError, match=f"^{name}"):
        ps.approximate(**{"f": f, "bounds": SQUARE, "lipschitz": (2, 1), name: value})
    assert not f.calls


@pytest.mark.parametrize("bounds", [[(0, 1)], [(0, 1), (0, 0.5)]])
def test_resuming_within_other_bounds_is_refused(bounds):
    earlier = ps.approximate(CURVE, SQUARE, (2, 1), max_evaluations=4)
    with pytest.raises(ps.InputError, match="outside the bounds"):
        ps.approximate(CURVE, bounds, (2, 1), resume=earlier)
