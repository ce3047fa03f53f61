"""The registry's entry for `cpsat`."""

from paretosat.backends.cpsat.cumulative import with_cumulatives
from paretosat.backends.cpsat.limits import refusal
from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.backends.structure import is_clause_heavy
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Problem

_LARGE_FORMULA = 400


def _expect(request: Request) -> Suitability:
    """Nothing else here propagates a limit on a shared resource as one constraint."""
    problem = request.problem
    if problem.clauses and with_cumulatives(problem, request.clock.poll)[1]:
        return Suitability.GOOD
    return Suitability.ORDINARY


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    if cause := refusal(request.problem, request.clock.poll):
        raise UnsupportedError(cause)
    problem = request.problem
    light, stock = Offer("cpsat", _load, expected), Offer("cpsat", _load_stock, expected)
    adopted = problem.opaque is not None
    if request.verifies and (adopted or _is_large_formula(problem)):
        return [Offer("cpsat", _load_checking, expected)]
    return [stock, light] if adopted else [light, stock]


def _is_large_formula(problem: Problem) -> bool:
    return len(problem.bounds) > _LARGE_FORMULA and is_clause_heavy(problem)


def _load() -> Factory:
    from paretosat.backends.cpsat.solver import CpSatSolver

    return CpSatSolver


def _load_stock() -> Factory:
    from paretosat.backends.cpsat.solver import StockSolver

    return StockSolver


def _load_checking() -> Factory:
    from paretosat.backends.cpsat.solver import CheckingSolver

    return CheckingSolver


BACKEND = Backend(_expect, _offers, general=True, takes_opaque=True)
