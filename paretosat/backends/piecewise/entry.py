"""The registry's entry for `piecewise`."""

from math import prod

from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Problem

_FEW_LINES = 10**6
_FEW_SETTINGS = 1000
_MANY_PIECES = 200


def _expect(request: Request) -> Suitability:
    if not _is_piecewise(request.problem):
        return Suitability.UNSUITED
    return Suitability.IDEAL if _is_mostly_pieces(request.problem) else Suitability.POOR


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    if not _is_piecewise(request.problem):
        raise UnsupportedError(
            "the piecewise back end takes only piecewise functions of variables, "
            "with linear constraints; use backend auto"
        )
    return [Offer("piecewise", _load, expected)]


def _load() -> Factory:
    from paretosat.backends.piecewise.solver import PiecewiseSolver

    return PiecewiseSolver


def _is_piecewise(problem: Problem) -> bool:
    """Whether it is only plain rows and piecewise functions, none of another's value."""
    functions = problem.piecewise
    others = problem.all_different, problem.lookups, problem.products, problem.maxima
    if (
        not functions
        or any(others)
        or any(problem.clauses)
        or problem.definitions
        or problem.opaque is not None
    ):
        return False
    targets = {function.target for function in functions}
    nested = any(targets.intersection(function.arguments) for function in functions)
    return not nested and all(row.condition is None for row in problem.rows)


def _is_mostly_pieces(problem: Problem) -> bool:
    """Whether the pieces are the hard part of such a problem, and not what lies within one.

    Within a piece the search only halves boxes, so it may visit each line along the longest axis,
    and each setting of the variables that no function takes.
    """
    sizes = {variable: high - low + 1 for variable, (low, high) in enumerate(problem.bounds)}
    for function in problem.piecewise:
        del sizes[function.target]
    arguments = {variable for function in problem.piecewise for variable in function.arguments}
    if prod(size for variable, size in sizes.items() if variable not in arguments) > _FEW_SETTINGS:
        return False
    if prod(sorted(sizes.values())[:-1]) <= _FEW_LINES:
        return True
    pieces = sum(len(function.pieces.intercepts) for function in problem.piecewise)
    free = all(len(row.terms) == 1 for row in problem.rows)
    return pieces >= _MANY_PIECES and free


BACKEND = Backend(_expect, _offers)
