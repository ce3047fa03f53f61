"""Passes that rewrite, as rows and clauses, the constraints that a back end lacks.

Each keeps the points, and keeps solutions one to one. With nothing to do, each returns its input.
"""

from paretosat.lowering.builder import Poll, never_stop
from paretosat.lowering.linearise.indicators import one_hot
from paretosat.lowering.linearise.maxima import without_maxima
from paretosat.lowering.linearise.pairwise import without_all_different
from paretosat.lowering.linearise.products import without_products
from paretosat.lowering.linearise.steps import without_simple_lookups
from paretosat.lowering.problem import Problem

__all__ = ["linearise", "one_hot", "without_all_different", "without_simple_lookups"]


def linearise(problem: Problem, poll: Poll = never_stop) -> Problem:
    """The same problem with only rows, some of them conditional, and clauses."""
    # Products go first: a factor's span is tighter before indicators stand in for its variables.
    for rewrite in without_products, without_maxima, one_hot, without_all_different:
        problem = rewrite(problem, poll)
    return problem
