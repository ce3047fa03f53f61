"""Features of a problem that `auto`, or several back ends, ask about. This imports no solver."""

from collections.abc import Iterator

from paretosat.lowering.problem import Linear, Problem, Row, Terms

SHORT_ROW, SMALL_WEIGHT = 12, 16
"""A sum of so few terms, or with weights no larger, takes few clauses."""
ORDER_ENCODED = 64
"""`sat` writes a variable with more values in binary, unless it is compared to another."""
MOST_COLUMNS = 20
"""Of an assignment that `native` bounds, since its table has a row for each set of columns."""
WIDE = 2**12
"""Past this many values of one variable, improving by arbitrary steps may never end."""


def magnitude(problem: Problem, terms: Terms) -> int:
    """No coefficient of this sum, and no partial sum, is farther from zero."""
    sizes = problem.sizes
    return sum([abs(weight) * sizes[variable] for variable, weight in terms])


def reaches(problem: Problem) -> Iterator[tuple[str, int]]:
    """Each number that a solver with integers of a fixed width must hold, and its greatest size."""

    def size(linear: Linear) -> int:
        return magnitude(problem, linear.terms) + abs(linear.constant)

    # CP-SAT adds up the ranges of all variables, those that stand for sums among them.
    ranges = [max(-low, high) for low, high in problem.bounds]
    yield "a variable or a part of an expression", max(ranges, default=0)
    for number, terms in enumerate(problem.objectives, 1):
        ranges.append(magnitude(problem, terms))
        yield f"objective {number}, scaled to integers,", ranges[-1]
    for row in problem.rows:
        yield "a constraint, scaled to integers,", magnitude(problem, row.terms)
    for product in problem.products:
        ranges += size(product.left), size(product.right)
        yield "a product", ranges[-2] * ranges[-1]
    for maximum in problem.maxima:
        ranges += map(size, maximum.operands)
    for operands in problem.all_different:
        ranges += map(size, operands)
    yield "the ranges of all variables and expressions, taken together,", sum(ranges) // 2


def has_wide_objective(problem: Problem) -> bool:
    """Whether some objective holds a variable with very many values."""
    bounds = problem.bounds
    return any(bounds[v][1] - bounds[v][0] > WIDE for terms in problem.objectives for v, _ in terms)


def is_clause_heavy(problem: Problem) -> bool:
    """Whether it is logic over 0/1 variables, with little for a linear relaxation to work on.

    That is: a clause or a short row for each variable, and no row with large weights.
    """
    if not is_boolean(problem):
        return False
    short = sum(len(row.terms) <= SHORT_ROW for row in problem.rows)
    return len(problem.clauses) + short >= len(problem.bounds) and all(map(_is_light, problem.rows))


def is_about_distances(problem: Problem) -> bool:
    """Whether it speaks only of the order of small integers, and of the distances between them.

    A linear relaxation lets everything share a place. In the order encoding, each difference
    takes only short clauses, provided that all-different is written as differences too.
    """
    if not problem.maxima or problem.lookups or problem.products or problem.opaque is not None:
        return False
    groups = (*problem.all_different, *(maximum.operands for maximum in problem.maxima))
    return (
        all(high - low < ORDER_ENCODED for low, high in problem.bounds)
        and not is_boolean(problem)
        and all(_is_difference(row.terms) for row in problem.rows)
        and all(_is_difference(operand.terms) for group in groups for operand in group)
        and all(abs(weight) <= SMALL_WEIGHT for terms in problem.objectives for _, weight in terms)
    )


def _is_difference(terms: Terms) -> bool:
    return len(terms) <= 1 or (len(terms) == 2 and {terms[0][1], terms[1][1]} == {-1, 1})


def is_only_piecewise(problem: Problem) -> bool:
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


def is_boolean(problem: Problem) -> bool:
    return all(low >= 0 and high <= 1 for low, high in problem.bounds)


def _is_light(row: Row) -> bool:
    heavy = len([weight for _, weight in row.terms if abs(weight) > 1])
    # One weight of any size is how a file without conditions writes one.
    return heavy <= 1 or (
        heavy <= SHORT_ROW and all(abs(weight) <= SMALL_WEIGHT for _, weight in row.terms)
    )
