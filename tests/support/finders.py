"""Gives the finders turns on a model that is too small to need them."""

from fractions import Fraction
from operator import mul

from paretosat.search.plans.plans import Plans


def finders_first(monkeypatch, steps, each_step=lambda step: None):
    """They take so many steps before the drivers have any. `each_step` is called before each."""
    taken = {}

    def share(plans):
        step = taken[plans] = taken.get(plans, -1) + 1
        each_step(step)
        return step < steps

    monkeypatch.setattr(Plans, "share", share)
    monkeypatch.setattr(Plans, "room", lambda _: 1.0)


def assert_true_of(front, signs, points, run):
    """What a run or a result says of its candidates holds of this exact front."""

    def minimised(values):
        return tuple(sign * Fraction(value) for sign, value in zip(signs, values, strict=True))

    plans = [minimised(each.objectives) for each in (*points, *run.candidates)]
    for place, plan in enumerate(plans):
        others = plans[:place] + plans[place + 1 :]
        assert not any(all(a <= b for a, b in zip(other, plan, strict=True)) for other in others)
    for bound in run.bounds:
        assert all(sum(map(mul, bound.weights, map(Fraction, at))) >= bound.level for at in front)
    if run.candidate_gap is None:
        return
    margins, gap = list(map(Fraction, run.candidate_margins)), Fraction(str(run.candidate_gap))
    for values, margin in zip(zip(*plans, strict=True), margins, strict=True):
        if span := max(values) - min(values):
            assert margin <= gap * span
    for point in map(minimised, front):
        assert any(
            all(
                own <= best + margin for own, best, margin in zip(plan, point, margins, strict=True)
            )
            for plan in plans
        )
