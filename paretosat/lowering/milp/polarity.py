"""Which half of each definition a program needs.

If nothing gains from a larger target, `target >= function` is enough: lowering the target to the
function's value breaks no row and worsens no objective. The same holds the other way round.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from paretosat.lowering.milp.definitions import Definition
from paretosat.lowering.milp.writer import ProgramWriter
from paretosat.lowering.problem import Problem, Terms


def write_needed_halves(
    problem: Problem, definitions: Sequence[Definition], writer: ProgramWriter
) -> list[Definition]:
    """The writer must hold all other rows already.

    Returns the definitions to evaluate, in order, before a solution's point can be read.
    """
    pressure = _Pressure()
    for terms, low, high in writer.rows:
        writer.poll()
        pressure.add([terms], down=high is not None, up=low is not None)
    pressure.add(problem.objectives, down=True, up=False)
    pressure.add([linear.terms for _, linear in problem.definitions], down=True, up=True)
    ordered = sorted(definitions, key=lambda each: each.target, reverse=True)
    inputs = [each.rises_with(writer) for each in ordered]
    # Targets are settled from the last to the first. One that does not fit that order, that is
    # the user's, or that is defined twice, is written in full.
    counts = Counter(each.target for each in ordered)
    whole = {target for target in counts if counts[target] > 1 or target < problem.decisions}
    for each, sums in zip(ordered, inputs, strict=True):
        whole.update(v for terms in sums for v, _ in terms if v >= each.target)
    scored = {variable for terms in problem.objectives for variable, _ in terms}
    pending = []
    for each, sums in zip(ordered, inputs, strict=True):
        writer.poll()
        target = each.target
        (least, greatest), (low, high) = each.span(writer), writer.bounds[target]
        at_least = target in whole or target in pressure.down or high < greatest
        at_most = target in whole or target in pressure.up or low > least
        pressure.add(sums, down=at_least, up=at_most)
        if at_least or at_most:
            each.write(writer, at_least, at_most, one_to_one=False)
        if target in scored and not (at_least and at_most):
            pending.append(each)
            scored.update(variable for terms in sums for variable, _ in terms)
    return pending[::-1]


class _Pressure:
    """The variables that some row or objective pushes down, and those that one pushes up."""

    def __init__(self) -> None:
        self.down: set[int] = set()
        self.up: set[int] = set()

    def add(self, sums: Iterable[Terms], down: bool, up: bool) -> None:
        for terms in sums:
            for variable, coefficient in terms:
                if down:
                    (self.down if coefficient > 0 else self.up).add(variable)
                if up:
                    (self.up if coefficient > 0 else self.down).add(variable)
