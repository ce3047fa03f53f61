"""The registry's entry for `cpsat`."""

from paretosat.backends.cpsat.limits import refusal
from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.backends.structure import is_clause_heavy, magnitude
from paretosat.errors import UnsupportedError
from paretosat.model.problem import Problem

_LARGE_FORMULA = 400
# Presolve's known faults need larger numbers than this.
_MOST_FOR_PRESOLVE = 10**8


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    if cause := refusal(request.problem, request.clock.poll):
        raise UnsupportedError(cause)
    presolves = request.verifies and _needs_presolve(request.problem)
    return [Offer("cpsat", _load_presolving if presolves else _load, expected)]


def _needs_presolve(problem: Problem) -> bool:
    large = len(problem.bounds) > _LARGE_FORMULA
    if not (large and problem.opaque is None and is_clause_heavy(problem)):
        return False
    sums = *problem.objectives, *(row.terms for row in problem.rows)
    return all(magnitude(problem, terms) <= _MOST_FOR_PRESOLVE for terms in sums)


def _load() -> Factory:
    from paretosat.backends.cpsat.solver import CpSatSolver

    return CpSatSolver


def _load_presolving() -> Factory:
    from paretosat.backends.cpsat.presolving import PresolvingSolver

    return PresolvingSolver


BACKEND = Backend(lambda _: Suitability.ORDINARY, _offers, general=True, takes_opaque=True)
