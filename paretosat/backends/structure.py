"""Which problems suit a SAT solver best, and which the piecewise one. Asking imports no solver."""

from math import prod

from paretosat.model.problem import Problem, Row, Terms

SHORT_ROW = 12
SMALL_WEIGHT = 16
FEW_VARIABLES = 12
FEW_LINES = 10**6
FEW_SETTINGS = 1000
MANY_PIECES = 200
FEW_PLACES = 64
SMALL_SUM = 5000


def is_clause_heavy(problem: Problem) -> bool:
    """Whether it is logic over 0/1 variables, with little for a linear relaxation to work on.

    That is: a clause or a short row for each variable, and no row with large weights.
    """
    if not _is_boolean(problem):
        return False
    short = sum(len(row.terms) <= SHORT_ROW for row in problem.rows)
    return len(problem.clauses) + short >= len(problem.bounds) and all(map(_is_light, problem.rows))


def is_small_formula(problem: Problem) -> bool:
    """Whether it is only clauses, over so few variables that setting up is most of the work."""
    others = problem.rows, problem.all_different, problem.lookups, problem.products, problem.maxima
    few = len(problem.bounds) <= FEW_VARIABLES
    return few and _is_boolean(problem) and bool(problem.clauses) and not any(others)


def has_small_sums(problem: Problem) -> bool:
    """Whether every row and objective has so few values that its clauses are few too."""
    if problem.products or problem.piecewise or problem.opaque is not None:
        return False
    sums = (*problem.objectives, *(row.terms for row in problem.rows))
    return all(high - low <= SMALL_SUM for low, high in map(problem.span, sums))


def is_placement(problem: Problem) -> bool:
    """Whether it puts things in few places on a line, and speaks only of their order and distance.

    A linear relaxation lets everything share a place. In the order encoding, each difference
    takes only short clauses, provided that all-different is written as differences too.
    """
    if not problem.maxima or problem.lookups or problem.products or problem.opaque is not None:
        return False
    groups = (*problem.all_different, *(maximum.operands for maximum in problem.maxima))
    return (
        all(high - low < FEW_PLACES for low, high in problem.bounds)
        and not _is_boolean(problem)
        and all(_is_difference(row.terms) for row in problem.rows)
        and all(_is_difference(operand.terms) for group in groups for operand in group)
        and all(abs(weight) <= SMALL_WEIGHT for terms in problem.objectives for _, weight in terms)
    )


def _is_difference(terms: Terms) -> bool:
    return len(terms) <= 1 or (len(terms) == 2 and {terms[0][1], terms[1][1]} == {-1, 1})


def is_piecewise(problem: Problem) -> bool:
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


def is_mostly_pieces(problem: Problem) -> bool:
    """Whether the pieces are the hard part of such a problem, and not what lies within one.

    Within a piece the search only halves boxes, so it may visit each line along the longest axis,
    and each setting of the variables that no function takes.
    """
    sizes = {variable: high - low + 1 for variable, (low, high) in enumerate(problem.bounds)}
    for function in problem.piecewise:
        del sizes[function.target]
    arguments = {variable for function in problem.piecewise for variable in function.arguments}
    if prod(size for variable, size in sizes.items() if variable not in arguments) > FEW_SETTINGS:
        return False
    if prod(sorted(sizes.values())[:-1]) <= FEW_LINES:
        return True
    pieces = sum(len(function.pieces.intercepts) for function in problem.piecewise)
    free = all(len(row.terms) == 1 for row in problem.rows)
    return pieces >= MANY_PIECES and free


def _is_boolean(problem: Problem) -> bool:
    return all(low >= 0 and high <= 1 for low, high in problem.bounds)


def _is_light(row: Row) -> bool:
    heavy = sum(abs(weight) > 1 for _, weight in row.terms)
    # One weight of any size is how a file without conditions writes one.
    return heavy <= 1 or (
        heavy <= SHORT_ROW and all(abs(weight) <= SMALL_WEIGHT for _, weight in row.terms)
    )
