"""The registry's entry for `cpsat`."""

from paretosat.backends.cpsat.limits import refusal
from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.backends.structure import is_clause_heavy
from paretosat.errors import UnsupportedError

_LARGE_FORMULA = 400


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    if cause := refusal(request.problem, request.clock.poll):
        raise UnsupportedError(cause)
    problem = request.problem
    light, stock = Offer("cpsat", _load, expected), Offer("cpsat", _load_stock, expected)
    # Checking a large formula takes a few hard calls, for which presolve pays.
    large = request.verifies and len(problem.bounds) > _LARGE_FORMULA and is_clause_heavy(problem)
    return [stock, light] if large or problem.opaque is not None else [light, stock]


def _load() -> Factory:
    from paretosat.backends.cpsat.solver import CpSatSolver

    return CpSatSolver


def _load_stock() -> Factory:
    from paretosat.backends.cpsat.solver import StockSolver

    return StockSolver


BACKEND = Backend(lambda _: Suitability.ORDINARY, _offers, general=True, takes_opaque=True)
