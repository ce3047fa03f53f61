"""Which decisions each variable depends on, and which decisions an equation defines."""

from functools import reduce
from operator import or_

from paretosat.lowering.bits import each_bit
from paretosat.lowering.problem import Linear, Lookup, Maximum, Problem, Product, Row

Function = Lookup | Product | Maximum


def operands_of(function: Function) -> tuple[Linear, ...]:
    if isinstance(function, Lookup):
        return (Linear(((function.index, 1),)),)
    return (function.left, function.right) if isinstance(function, Product) else function.operands


def variables_of(constraint: Row | Function) -> list[int]:
    if not isinstance(constraint, Row):
        operands = operands_of(constraint)
        return [constraint.target, *[variable for each in operands for variable, _ in each.terms]]
    variables = [variable for variable, _ in constraint.terms]
    if constraint.condition is not None:
        variables.append(max(constraint.condition, ~constraint.condition))
    return variables


class Dependence:
    """It serves the order of the search and the estimate of its size. No answer rests on it.

    The lowering numbers an auxiliary variable after all that it is computed from.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.support = [1 << variable for variable in range(problem.decisions)]
        """By variable: a bit for each decision that it depends on."""
        self.defined: dict[int, Row] = {}
        """Decisions that follow from the others, each with its equation."""
        sources, equations = self._sources()
        for variable in range(problem.decisions, len(problem.bounds)):
            earlier = [self.support[each] for each in sources[variable] if each < variable]
            self.support.append(reduce(or_, earlier, 0))
        self._needs: dict[int, int] = {}
        for equation in equations:
            self._define_by(equation)

    def _sources(self) -> tuple[list[list[int]], list[Row]]:
        """What each auxiliary variable is computed from, and the equations that define none."""
        problem = self._problem
        sources: list[list[int]] = [[] for _ in problem.bounds]
        functions: list[Function] = [*problem.lookups, *problem.products, *problem.maxima]
        for function in functions:
            sources[function.target] = variables_of(function)
        targets = {function.target for function in functions}
        groups = [variables_of(row) for row in problem.rows if row.condition is not None]
        groups += [[max(literal, ~literal) for literal in clause] for clause in problem.clauses]
        for group in groups:
            if group and (last := max(group)) not in targets:
                sources[last] += group
        equations = []
        for row in problem.rows:
            if row.terms and row.condition is None and row.low == row.high is not None:
                last = max(row.terms)[0]
                if last >= problem.decisions and not sources[last]:
                    sources[last] = variables_of(row)
                else:
                    equations.append(row)
        return sources, equations

    def _define_by(self, equation: Row) -> None:
        """Take its widest decision as defined, unless the others depend on that one."""
        bounds = self._problem.bounds
        widths = sorted(
            (bounds[variable][1] - bounds[variable][0], variable)
            for variable, _ in equation.terms
            if variable < self._problem.decisions and variable not in self.defined
        )
        if not widths or len(equation.terms) == 1:
            return
        width, chosen = widths[-1]
        if len(widths) > 1 and widths[-2][0] == width:
            return
        needs = reduce(or_, [self.support[each] for each, _ in equation.terms if each != chosen])
        needs = reduce(or_, [self._needs.get(each, 0) for each in each_bit(needs)], needs)
        if not needs >> chosen & 1:
            for variable, earlier in self._needs.items():
                if earlier >> chosen & 1:
                    self._needs[variable] |= needs
            self.defined[chosen], self._needs[chosen] = equation, needs
