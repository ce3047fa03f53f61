"""Whichever way the boxes are asked about, and whoever takes turns, a false front is refuted."""

import random
from dataclasses import replace
from functools import cache
from itertools import product
from operator import le, mul

import pytest

import paretosat as ps
from paretosat.backends.meter import MeteredSolver
from paretosat.backends.offer import Offer
from paretosat.errors import UnsupportedError
from paretosat.verification import checkers, cover, prover
from tests.support.dominance import undominated


@cache
def knapsack(objectives):
    """A model, its true result, and every solution that is not on the front."""
    rng, model = random.Random(objectives), ps.Model()
    take = model.bools("take", 10)
    sizes, *rows = [[rng.randint(1, 99) for _ in take] for _ in range(objectives + 1)]
    model.add(ps.dot(sizes, take) >= sum(sizes) // 2)
    for row in rows:
        model.minimize(ps.dot(row, take))
    every = {
        tuple(sum(map(mul, row, bits)) for row in rows): {"take": list(bits)}
        for bits in product((0, 1), repeat=10)
        if sum(map(mul, sizes, bits)) >= sum(sizes) // 2
    }
    front = set(undominated(every))
    points = tuple(ps.Point(at, every[at]) for at in sorted(front))
    result = replace(ps.solve(model, backend="cpsat", workers=1).result(), points=points)
    return model, result, [ps.Point(at, every[at]) for at in sorted(every.keys() - front)]


def made_by(result, *backends):
    return replace(result, header=replace(result.header, backend=backends[0]), backends=backends)


def check_refutations(objectives, makers, checker, **options):
    model, result, others = knapsack(objectives)
    result = made_by(result, *makers)
    verdict = ps.verify(model, result, **options)
    assert (verdict.status, verdict.backend, verdict.independent) == ("verified", checker, True)
    for lost in result.points[:: max(1, len(result.points) // 5)]:
        rest = tuple(point for point in result if point is not lost)
        worse = next(p for p in others if all(map(le, lost.objectives, p.objectives)))
        for points in rest, (*rest, worse), (*result.points, worse):
            verdict = ps.verify(model, replace(result, points=points), **options)
            assert verdict.status == "refuted"
            assert verdict.witness.objectives in {point.objectives for point in result}
            assert points is not rest or verdict.witness.objectives == lost.objectives


@pytest.mark.parametrize("objectives", [2, 4])
@pytest.mark.parametrize(
    ("makers", "backend", "checker"),
    [
        (("simplex",), "auto", "certificates"),
        (("native",), "auto", "simplex"),
        (("sat",), "native", "native"),
        (("sat",), "enumerate", "enumerate"),
    ],
)
def test_a_point_removed_shifted_or_added_is_refuted(objectives, makers, backend, checker):
    check_refutations(objectives, makers, checker, backend=backend, workers=objectives // 2)


class Stuck(MeteredSolver):
    def find(self, box):
        while True:
            self.meter.spend(0.1)


class Full(MeteredSolver):
    def find(self, box):
        raise UnsupportedError("out of memory")


@pytest.mark.parametrize("first", [Stuck, Full])
@pytest.mark.parametrize("objectives", [3, 6])
def test_the_next_checker_takes_over_every_box_of_one_that_fails(monkeypatch, first, objectives):
    def offers(*arguments, **options):
        yield Offer("first", lambda: first)
        yield from checkers.second_opinions(*arguments, **options)

    monkeypatch.setattr(prover, "second_opinions", offers)
    model, result, _ = knapsack(objectives)
    result = made_by(result, "sat")
    verdict = ps.verify(model, result, workers=2, time_limit=60)
    assert (verdict.status, verdict.backend) == ("verified", "native")
    for lost in result.points[:: max(1, len(result.points) // 8)]:
        rest = tuple(point for point in result if point is not lost)
        assert ps.verify(model, replace(result, points=rest), workers=2).status == "refuted"


def test_ordering_keeps_every_box():
    rng = random.Random(0)
    for count in range(30):
        boxes = [tuple(rng.choices(range(4), k=3)) for _ in range(count)]
        assert sorted(cover.side_by_side(boxes, lambda: None)) == sorted(boxes)
