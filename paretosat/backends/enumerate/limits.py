"""What the search can take: no number may overflow, and its stack must fit in memory."""

from paretosat.backends.enumerate.dependence import operands_of
from paretosat.backends.structure import magnitude
from paretosat.errors import UnsupportedError
from paretosat.lowering.problem import Linear, Problem

LARGEST_SUM = 2**59
"""Moving costs between tables can make a bound ten times an objective, which still fits 64 bits."""
# Every node copies the lists, so only the values of a look-up or all-different get a long one.
_SHORT_LIST, _LONG_LIST = 64, 1024
# 128 MiB, for each search.
_MOST_NUMBERS_ON_THE_STACK = 2**24


def listed_variables(problem: Problem) -> list[int]:
    """The decisions that are tried value by value. The others are bisected."""
    named = {lookup.index for lookup in problem.lookups}
    named.update(v for group in problem.all_different for each in group for v, _ in each.terms)
    return [
        variable
        for variable, (low, high) in enumerate(problem.bounds[: problem.decisions])
        if 0 <= high - low < (_LONG_LIST if variable in named else _SHORT_LIST)
    ]


def check_supported(problem: Problem) -> None:
    if problem.opaque is not None or problem.definitions:
        raise UnsupportedError("enumerate takes only a model's own constraints; use cpsat")
    if problem.piecewise:
        raise UnsupportedError("enumerate takes no piecewise functions; use piecewise or cpsat")
    if _stack_size(problem) > _MOST_NUMBERS_ON_THE_STACK:
        raise UnsupportedError(
            f"a model of {problem.decisions:,} decisions is too large for enumerate; use cpsat"
        )
    if _largest_number(problem) > LARGEST_SUM:
        raise UnsupportedError(
            "the model's sums or products can pass 2^59, too much for enumerate; use sat"
        )


def _stack_size(problem: Problem) -> int:
    widths = [high - low for low, high in problem.bounds[: problem.decisions]]
    listed = set(listed_variables(problem))
    depth = sum([1 if at in listed else width.bit_length() for at, width in enumerate(widths)])
    entries = sum([widths[variable] + 1 for variable in listed])
    return depth * (3 * len(problem.bounds) + entries * (len(problem.objectives) + 1))


def _largest_number(problem: Problem) -> int:
    def size(linear: Linear) -> int:
        return magnitude(problem, linear.terms) + abs(linear.constant)

    sums = [*problem.objectives, *[row.terms for row in problem.rows]]
    groups = [*problem.all_different, *map(operands_of, problem.maxima)]
    return max(
        [
            0,
            *[max(-low, high) for low, high in problem.bounds],
            *[magnitude(problem, terms) for terms in sums],
            *[size(operand) for group in groups for operand in group],
            *[max(1, size(each.left)) * max(1, size(each.right)) for each in problem.products],
            *[max(-min(lookup.table), max(lookup.table)) for lookup in problem.lookups],
        ]
    )
