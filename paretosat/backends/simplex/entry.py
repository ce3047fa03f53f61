"""The registry's entry for `simplex`."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from paretosat.backends.offer import Backend, Clock, Factory, Facts, MixedOffer, Offer, Request
from paretosat.lowering.problem import Problem

if TYPE_CHECKING:
    from paretosat.backends.mixed import MixedSolver
    from paretosat.lowering.milp.program import Program
    from paretosat.lowering.mixed.problem import MixedProblem


def _offers(request: Request) -> list[Offer]:
    from paretosat.backends.simplex.limits import checked_program
    from paretosat.backends.sweep import Sweeper

    problem = request.problem
    program = checked_program(problem, request.clock.poll)
    sweeper = None
    if _has_narrow_costs(problem, program):
        span = tuple(b - a for a, b in zip(problem.lowest, problem.highest, strict=True))
        sweeper = Sweeper(
            problem.lowest, span, program.solutions, shares_bounds=len(span) > 2, has_subtrees=False
        )
    load, facts = partial(_load, program), Facts(entries=len(program.rows) * len(program.widths))
    return [Offer("simplex", load, sweeper=sweeper, quick_nearest=True, facts=facts)]


def _has_narrow_costs(problem: Problem, program: "Program") -> bool:
    """Whether floats hold every cost exactly, as a sweep needs."""
    ends = zip(problem.lowest, problem.highest, program.lowest, program.highest, strict=True)
    return all(max(each) - min(each) < 2**52 for each in ends)


def _load(program: "Program") -> Factory:
    from paretosat.backends.simplex.solver import SimplexSolver
    from paretosat.backends.simplex.warm import warm

    warm()
    return partial(SimplexSolver, program=program)


def _mixed_offer(problem: "MixedProblem", clock: Clock) -> MixedOffer:
    from paretosat.backends.simplex.mixed.program import MixedProgram

    return MixedOffer("simplex", _load_mixed, facts=Facts(entries=MixedProgram(problem).entries))


def _load_mixed() -> "Callable[[MixedProblem], MixedSolver]":
    from paretosat.backends.simplex.mixed.solver import SimplexMixedSolver, warm

    warm()
    return SimplexMixedSolver


BACKEND = Backend(_offers, sweeps=True, mixed_offer=_mixed_offer)
