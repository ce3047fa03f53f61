"""All-different over domains of any width: of each two operands, one is the smaller."""

from itertools import combinations

from paretosat.lowering.builder import Builder, Poll, difference, never_stop
from paretosat.lowering.problem import Problem


def without_all_different(problem: Problem, poll: Poll = never_stop) -> Problem:
    if not problem.all_different:
        return problem
    builder = Builder(problem)
    builder.all_different.clear()
    for operands in problem.all_different:
        ends = [end for operand in operands for end in builder.span(operand)]
        if ends and max(ends) - min(ends) + 1 < len(operands):
            # From pairs alone, the proof that there are too few values takes exponential time.
            builder.clause(())
            continue
        for first, second in combinations(operands, 2):
            poll()
            gap = difference(first, second)
            least, greatest = builder.span(gap)
            if least <= 0 <= greatest:
                below = builder.variable()
                builder.row(gap, None, -1, below)
                builder.row(gap, 1, None, ~below)
    return builder.finish()
