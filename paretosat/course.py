"""What a run iterates over: the driver that was asked for, or what its options call for."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import gcd, lcm

from paretosat.anytime import anytime
from paretosat.best import best
from paretosat.budget import Budget
from paretosat.crew import Crew
from paretosat.gap import Gap
from paretosat.model.lowering import Scale
from paretosat.model.problem import Problem, Solution, Vector
from paretosat.options import Options
from paretosat.plan import Driver, NativeLoad, Plan, plan
from paretosat.region import tightened
from paretosat.separable.driver import Piece, separable
from paretosat.separable.parts import Part, parts_of


@dataclass(frozen=True)
class Course:
    plan: Plan
    """For the problem as a whole."""
    options: Options
    parts: Sequence[tuple[Part, Plan]]

    @property
    def algorithm(self) -> str:
        whole = "best" if self.options.wants_best else self.plan.algorithm
        return "separable" if self.parts else whole

    @property
    def backend(self) -> str:
        return "+".join(sorted({own.backend for _, own in self.parts})) or self.plan.backend

    def driver(self, scales: Sequence[Scale], gap: Gap) -> Driver:
        plan, options = self.plan, self.options
        timed, counted = options.time_limit is not None, options.max_points is not None
        if options.wants_best:
            return partial(best, goals=_goals(options, scales))
        if self.parts:
            pieces = [Piece(part, own.load, own.alone, _batches(own)) for part, own in self.parts]
            return partial(separable, pieces=pieces, gap=gap, limited=timed or counted)
        if options.algorithm != "auto":
            return partial(_within_gap, plan.driver(), gap) if gap.target else plan.driver()
        return partial(
            anytime,
            batches=_batches(plan),
            gap=gap,
            native=plan.backend == "native",
            beside=plan.algorithm != "gia" and options.scheduler is None,
            timed=timed,
            counted=counted,
        )


def course(problem: Problem, options: Options, budget: Budget) -> Course:
    whole = plan(problem, options.algorithm, options.backend, budget)
    free = options.algorithm == options.backend == "auto" and not options.wants_best
    if not free or (isinstance(whole.load, NativeLoad) and whole.load.layers.easy):
        return Course(whole, options, ())
    parts = parts_of(problem, budget.poll)
    return Course(whole, options, [(p, plan(p.problem, "auto", "auto", budget)) for p in parts])


def _batches(plan: Plan) -> Callable[[Crew, Vector], Iterable[list[Solution]]]:
    if plan.algorithm == "bnb":
        from paretosat.bnb import batches

        return batches
    driver = plan.driver()
    return lambda crew, limit: ([found] for found in driver(crew, limit))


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
