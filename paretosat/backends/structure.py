"""Which problems suit a SAT solver best. Asking imports no solver."""

from paretosat.model.problem import Problem, Row, Terms

SHORT_ROW = 12
SMALL_WEIGHT = 16
FEW_VARIABLES = 12
FEW_PLACES = 64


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


def _is_boolean(problem: Problem) -> bool:
    return all(low >= 0 and high <= 1 for low, high in problem.bounds)


def _is_light(row: Row) -> bool:
    heavy = sum(abs(weight) > 1 for _, weight in row.terms)
    # One weight of any size is how a file without conditions writes one.
    return heavy <= 1 or (
        heavy <= SHORT_ROW and all(abs(weight) <= SMALL_WEIGHT for _, weight in row.terms)
    )
