"""A maximum is at least every operand, and at most one of them."""

from paretosat.lowering.builder import Builder, Poll, alone, difference, never_stop
from paretosat.lowering.problem import Problem


def without_maxima(problem: Problem, poll: Poll = never_stop) -> Problem:
    if not problem.maxima:
        return problem
    builder = Builder(problem)
    builder.maxima.clear()
    for maximum in problem.maxima:
        reached = []
        for operand in maximum.operands:
            poll()
            lead = difference(alone(maximum.target), operand)
            builder.row(lead, 0, None)
            reached.append(builder.at_most_zero(lead))
        builder.clause(reached)
    return builder.finish()
