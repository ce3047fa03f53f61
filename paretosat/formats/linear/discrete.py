"""Special ordered sets and general constraints, as conditions."""

from collections import defaultdict
from itertools import pairwise

from paretosat.formats.linear.program import General, InputProgram, OrderedSet
from paretosat.formats.text import quoted
from paretosat.model.expressions import Condition, Expression, Real, Sum
from paretosat.model.functions import all_of, any_of, maximum, minimum

Variables = dict[str, Expression]


def type_resultants(program: InputProgram) -> None:
    """AND and OR make their variables binary, and a function of integers is an integer."""
    columns = program.columns
    for general in program.generals:
        count, function = len(general.operands) + len(general.constants), general.function
        if not general.resultant or not count:
            raise program.error(general.place, f"{function} needs a resultant and an operand")
        if function == "ABS" and count > 1:
            raise program.error(general.place, "ABS takes one variable")
        if general.constants and function not in ("MAX", "MIN"):
            raise program.error(general.place, f"{function} takes variables, and no number")
        if function in ("AND", "OR"):
            for name in general.resultant, *general.operands:
                columns[name].make_binary()
    users = defaultdict(list)
    for general in program.generals:
        for name in general.operands:
            users[name].append(general)
    waiting = list(program.generals)
    while waiting:
        general = waiting.pop()
        if (
            not columns[general.resultant].integer
            and all(columns[name].integer for name in general.operands)
            and all(constant.denominator == 1 for constant in general.constants)
        ):
            columns[general.resultant].integer = True
            waiting += users[general.resultant]


def general_condition(general: General, variables: Variables) -> Condition:
    resultant = variables[general.resultant]
    operands = [variables[name] for name in general.operands]
    if general.function == "ABS":
        return resultant == abs(operands[0])
    if general.function in ("AND", "OR"):
        join = all_of if general.function == "AND" else any_of
        return resultant == join(map(_nonzero, operands))
    pick = maximum if general.function == "MAX" else minimum
    return resultant == pick(operands, general.constants)


def set_condition(program: InputProgram, members: OrderedSet, variables: Variables) -> Condition:
    names = sorted(members.weights, key=members.weights.__getitem__)
    used = [_nonzero(variables[name]) for name in names]
    if members.size == 1:
        return _count(used) <= 1
    for left, right in pairwise(names):
        if members.weights[left] == members.weights[right]:
            cause = f"{quoted(left)} and {quoted(right)} have the same weight, and so no order"
            raise program.error(members.place, cause)
    if any(isinstance(variables[name], Real) for name in names):
        # A real can be required to be 0, but not to differ from 0, as counting neighbours would.
        zeros = [~each for each in used]
        firsts = range(max(1, len(names) - 1))
        return any_of(all_of(zeros[:first], zeros[first + 2 :]) for first in firsts)
    neighbours = [left & right for left, right in pairwise(used)]
    return (_count(used) <= 2) & (_count(used) <= _count(neighbours) + 1)


def _nonzero(variable: Expression) -> Condition:
    return variable if isinstance(variable, Condition) else variable != 0


def _count(conditions: list[Condition]) -> Sum:
    return Sum(tuple(conditions), (1,) * len(conditions), 0)
