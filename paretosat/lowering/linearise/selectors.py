"""A piecewise function, as one 0/1 variable for each piece, which is 1 if the point lies in it."""

from paretosat.lowering.builder import Builder, Poll, alone, combined, never_stop
from paretosat.lowering.problem import Piecewise, Problem


def without_piecewise(problem: Problem, poll: Poll = never_stop) -> Problem:
    if not problem.piecewise:
        return problem
    builder = Builder(problem)
    builder.piecewise.clear()
    for function in problem.piecewise:
        _write(builder, function, poll)
    return builder.finish()


def _write(builder: Builder, function: Piecewise, poll: Poll) -> None:
    pieces, arguments = function.pieces, list(map(alone, function.arguments))
    selectors = []
    for place, intercept in enumerate(pieces.intercepts):
        poll()
        selector = builder.variable()
        selectors.append((1, alone(selector)))
        rest = [(1, alone(function.target))]
        for axis, argument in enumerate(arguments):
            builder.row(argument, pieces.lows[axis][place], pieces.highs[axis][place], selector)
            rest.append((-pieces.slopes[axis][place], argument))
        builder.row(combined(rest), intercept, intercept, selector)
    builder.row(combined(selectors), 1, 1)
