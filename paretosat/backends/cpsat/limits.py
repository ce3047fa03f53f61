"""Whether the numbers of a problem are too large for CP-SAT. This does not import OR-Tools."""

from collections.abc import Iterator

from paretosat.backends.structure import magnitude
from paretosat.model.builder import Poll, never_stop
from paretosat.model.linearise import one_hot
from paretosat.model.problem import Linear, Problem

LIMIT = 2**60
"""CP-SAT needs sums under 2^62. The margin is for the variables that stand for sums."""


def refusal(problem: Problem, poll: Poll = never_stop) -> str | None:
    """Why `cpsat` cannot solve this problem exactly, or None if it can."""
    return overflow(one_hot(problem, poll))


def overflow(problem: Problem) -> str | None:
    """`refusal`, for a problem that has been through `one_hot`."""
    for cause, size in _sizes(problem):
        if size > LIMIT:
            advice = "use backend sat, which holds integers of any size"
            if problem.opaque is not None:
                advice = "narrow the domains, or use smaller coefficients"
            return (
                f"{cause} can pass 2^60, which would overflow the 64-bit integers of cpsat; "
                + advice
            )
    return None


def _sizes(problem: Problem) -> Iterator[tuple[str, int]]:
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
