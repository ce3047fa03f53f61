"""The registry's entry for `sat`. It takes every problem."""

from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.backends.structure import is_boolean, is_clause_heavy, is_placement
from paretosat.model.problem import Problem

_FEW_VARIABLES = 12
_SMALL_SUM = 5000
# Clauses over no more variables than this may describe a board, which tables of bounds suit better.
_MOST_CELLS_OF_A_BOARD = 400


def _expect(request: Request) -> Suitability:
    problem = request.problem
    clause_heavy = is_clause_heavy(problem)
    large = clause_heavy and len(problem.bounds) > _MOST_CELLS_OF_A_BOARD
    if large or _is_small_formula(problem) or is_placement(problem):
        return Suitability.IDEAL
    # Each excluded point adds a disjunction. Only a solver that keeps its learning copes with many.
    if clause_heavy or (request.excludes and _has_small_sums(problem)):
        return Suitability.FAIR
    return Suitability.POOR


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    # Two objectives leave one hard box at a time, and a second solver would learn it all again.
    return [Offer("sat", _load, expected, single_threaded=len(request.problem.objectives) <= 2)]


def _load() -> Factory:
    from paretosat.backends.sat.solver import SatSolver

    return SatSolver


def _is_small_formula(problem: Problem) -> bool:
    """Whether it is only clauses, over so few variables that setting up is most of the work."""
    others = problem.rows, problem.all_different, problem.lookups, problem.products, problem.maxima
    few = len(problem.bounds) <= _FEW_VARIABLES
    return few and is_boolean(problem) and bool(problem.clauses) and not any(others)


def _has_small_sums(problem: Problem) -> bool:
    """Whether every row and objective has so few values that its clauses are few too."""
    if problem.products or problem.piecewise or problem.opaque is not None:
        return False
    sums = (*problem.objectives, *(row.terms for row in problem.rows))
    return all(high - low <= _SMALL_SUM for low, high in map(problem.span, sums))


BACKEND = Backend(_expect, _offers, general=True)
