"""The registry's entry for `cpsat`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from paretosat.backends.cpsat.cumulative import with_cumulatives
from paretosat.backends.cpsat.limits import refusal
from paretosat.backends.offer import Backend, Factory, Facts, Offer, Request
from paretosat.backends.structure import is_clause_heavy
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Problem

if TYPE_CHECKING:
    from paretosat.backends.finding import ConstraintFinder
    from paretosat.backends.meter import Meter

# In variables. Presolve has faults, so a check risks it only on a formula too large to do without.
_LARGE_FORMULA = 400


def _offers(request: Request) -> list[Offer]:
    if cause := refusal(request.problem, request.clock.poll):
        raise UnsupportedError(cause)
    problem = request.problem
    adopted = problem.opaque is not None
    loads = [_load_stock, _load] if adopted else [_load, _load_stock]
    if request.verifies and (adopted or _is_large_formula(problem)):
        loads = [_load_checking]
    is_shared = bool(problem.clauses and with_cumulatives(problem, request.clock.poll)[1])
    facts = Facts(has_shared_resource=is_shared)
    return [Offer("cpsat", load, bounds_sums=True, facts=facts) for load in loads]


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


def _load_finder() -> "Callable[[Problem, Meter], ConstraintFinder]":
    from paretosat.backends.cpsat.finder import CpSatFinder

    return CpSatFinder


BACKEND = Backend(_offers, general=True, takes_opaque=True, constraint_finder=_load_finder)
