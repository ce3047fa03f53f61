"""Fronts by trying every assignment, in plain Python. It imports nothing of paretosat.

A model is Python source, so that one text can be read here and by the package, and so that a
failing test prints something that a person can run.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import getitem, mul

from tests.support.dominance import undominated

PLAIN = {
    "decimal": Fraction,
    "floating": Fraction,
    "negated": lambda truth: not truth,
    "among": lambda value, options: value in options,
    "implies": lambda premise, consequence: not premise or consequence,
    "all_of": all,
    "any_of": any,
    "all_different": lambda values: len(set(values)) == len(values),
    "maximum": max,
    "minimum": min,
    "dot": lambda weights, values: sum(map(mul, weights, values)),
    "lookup": lambda table, *indices: reduce(getitem, indices, table),
}


@dataclass
class Variable:
    name: str
    kind: str
    values: list
    """For an integer, evenly spaced."""
    size: int | None = None

    def settings(self):
        return self.values if self.size is None else list(product(self.values, repeat=self.size))


@dataclass
class Case:
    variables: list[Variable]
    constraints: list[str]
    objectives: list[tuple[str, str]]
    """The sense and the expression of each."""
    bounds: dict[int, Fraction]
    all_solutions: bool
    past_64_bits: bool


def assignments(variables):
    names = [variable.name for variable in variables]
    for values in product(*[variable.settings() for variable in variables]):
        yield dict(zip(names, values, strict=True))


def front(case):
    """Each point of the front, with the set of its solutions."""
    holds = compile(f"all([{', '.join(case.constraints)}])", "constraints", "eval")
    goals = compile(f"[{', '.join(text for _, text in case.objectives)}]", "objectives", "eval")
    signs = [1 if sense == "min" else -1 for sense, _ in case.objectives]
    reached = {}
    for assignment in assignments(case.variables):
        if eval(holds, PLAIN, assignment):
            point = tuple(eval(goals, PLAIN, assignment))
            if all(signs[i] * point[i] <= signs[i] * worst for i, worst in case.bounds.items()):
                reached.setdefault(point, set()).add(tuple(assignment.values()))
    return {point: reached[point] for point in undominated(reached, signs)}
