"""The registry's entry for `sat`. It takes every problem."""

from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.backends.sat.size import clause_count, may_pass_64_bits
from paretosat.backends.structure import SMALL_WEIGHT, is_boolean, is_clause_heavy, is_placement
from paretosat.lowering.problem import Problem

_FEW_VARIABLES = 12
# A larger formula would take most of a gigabyte, and minutes to write in a small share of turns.
_MOST_CLAUSES = 5_000_000
# Clauses over no more variables than this may describe a board, which tables of bounds suit better.
_MOST_CELLS_OF_A_BOARD = 400


def _expect(request: Request) -> Suitability:
    problem = request.problem
    clause_heavy = is_clause_heavy(problem) and not _is_weighted_program(problem)
    large = clause_heavy and len(problem.bounds) > _MOST_CELLS_OF_A_BOARD
    if large or _is_small_formula(problem) or is_placement(problem):
        return Suitability.IDEAL
    if clause_heavy:
        return Suitability.FAIR
    # Each excluded point adds a disjunction. Only a solver that keeps its learning copes with many.
    if request.excludes:
        return Suitability.ORDINARY
    return Suitability.MODEST if is_clause_heavy(problem) else Suitability.POOR


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    problem = request.problem
    if expected < Suitability.FAIR and clause_count(problem) > _MOST_CLAUSES:
        # It stays as the last resort for numbers that no other back end holds.
        expected = Suitability.POOR if may_pass_64_bits(problem) else Suitability.UNSUITED
    # Two objectives leave one hard box at a time, and a second solver would learn it all again.
    single = len(problem.objectives) <= 2
    return [Offer("sat", _load, expected, single_threaded=single, slow_to_set_up=True)]


def _load() -> Factory:
    from paretosat.backends.sat.solver import SatSolver

    return SatSolver


def _is_weighted_program(problem: Problem) -> bool:
    """Whether it is mostly rows, with costs so varied that their sums take many clauses."""
    costs = {abs(weight) for terms in problem.objectives for _, weight in terms}
    return len(problem.rows) > len(problem.clauses) and len(costs) > SMALL_WEIGHT


def _is_small_formula(problem: Problem) -> bool:
    """Whether it is only clauses, over so few variables that setting up is most of the work."""
    others = problem.rows, problem.all_different, problem.lookups, problem.products, problem.maxima
    few = len(problem.bounds) <= _FEW_VARIABLES
    return few and is_boolean(problem) and bool(problem.clauses) and not any(others)


BACKEND = Backend(_expect, _offers, general=True)
