"""The registry's entry for `highs`."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from paretosat.backends.offer import Backend, Clock, Factory, MixedOffer, Offer, Request

if TYPE_CHECKING:
    from paretosat.backends.finding import MatrixFinder
    from paretosat.backends.highs.integer_program import IntegerProgram
    from paretosat.backends.meter import Meter
    from paretosat.backends.mixed import MixedSolver
    from paretosat.lowering.mixed.problem import MixedProblem


def _offers(request: Request) -> list[Offer]:
    from paretosat.backends.highs.integer_program import IntegerProgram

    program = IntegerProgram(request.problem, request.clock.poll)
    return [Offer("highs", partial(_load, program))]


def _load(program: "IntegerProgram") -> Factory:
    from paretosat.backends.highs.solver import HighsSolver

    return partial(HighsSolver, program=program)


def _mixed_offer(problem: "MixedProblem", clock: Clock) -> MixedOffer:
    return MixedOffer("highs", _load_mixed)


def _load_mixed() -> "Callable[[MixedProblem], MixedSolver]":
    from paretosat.backends.highs.mixed_solver import HighsMixedSolver

    return HighsMixedSolver


def _load_finder() -> "Callable[[Meter], MatrixFinder]":
    from paretosat.backends.highs.finder import HighsFinder

    return HighsFinder


BACKEND = Backend(_offers, exact=False, mixed_offer=_mixed_offer, matrix_finder=_load_finder)
