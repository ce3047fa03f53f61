"""What a run iterates over: the driver that was asked for, or what its options call for."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import gcd, lcm

from paretosat.anytime import anytime
from paretosat.best import best
from paretosat.crew import Crew
from paretosat.gap import Gap
from paretosat.model.lowering import Scale
from paretosat.model.problem import Solution, Vector
from paretosat.options import Options
from paretosat.plan import Driver, Plan
from paretosat.region import tightened


def course(plan: Plan, options: Options, scales: Sequence[Scale], gap: Gap) -> Driver:
    if options.wants_best:
        return partial(best, goals=_goals(options, scales))
    driver = plan.driver()
    if options.algorithm != "auto":
        return partial(_within_gap, driver, gap) if gap.target else driver
    if plan.algorithm == "bnb":
        from paretosat.bnb import batches
    return partial(
        anytime,
        batches=batches if plan.algorithm == "bnb" else partial(_singly, driver),
        gap=gap,
        native=plan.backend == "native",
        beside=plan.algorithm != "gia" and options.scheduler is None,
        timed=options.time_limit is not None,
        counted=options.max_points is not None,
    )


def _singly(driver: Driver, crew: Crew, limit: Vector) -> Iterator[list[Solution]]:
    return ([found] for found in driver(crew, limit))


def _within_gap(driver: Driver, gap: Gap, crew: Crew, limit: Vector) -> Iterator[Solution]:
    crew.empty_listeners.append(lambda boxes: gap.empty.extend(boxes if len(boxes) > 1 else ()))
    due = 0
    for count, found in enumerate(driver(crew, limit)):
        yield found
        if count >= due:
            gap.narrow(gap.measure())
            due = count + count // 50


def _goals(options: Options, scales: Sequence[Scale]) -> list[Vector]:
    size = len(scales)
    if options.order:
        order = dict.fromkeys([*options.order, *range(size)])
        return [tightened((0,) * size, objective, 1) for objective in order]
    pairs = zip(options.weights, scales, strict=True)
    worths = [weight * Fraction(abs(scale.factor), 10**scale.places) for weight, scale in pairs]
    common = lcm(*(worth.denominator for worth in worths))
    whole = [int(worth * common) for worth in worths]
    return [tuple(weight // gcd(*whole) for weight in whole)]
