"""Forms in which CP-SAT 9.15 loses solutions, rewritten as forms that it gets right.

Each added variable is settled by the user's own, so solutions stay one to one.
"""

from collections.abc import Collection, Sequence
from typing import Any

from paretosat.adopt.cpsat_rules import Rule


def repair(proto: Any, rules: Sequence[Rule], dropped: Collection[int]) -> None:
    for place, rule in enumerate(rules):
        if place in dropped:
            continue
        if rule.kind in ("int_div", "int_mod") and rule.enforcement:
            _divide_always(proto, place, rule)
        elif rule.kind == "no_overlap_2d":
            _share_presence(proto, place, rule)


def _divide_always(proto: Any, place: int, rule: Rule) -> None:
    """The quotient or remainder is always worked out. Only tying it to the target is optional."""
    (target, offset), ((dividend, constant), _) = rule.arguments
    largest = abs(constant) + sum(
        abs(weight) * max(map(abs, proto.variables[variable].domain))
        for variable, weight in dividend
    )
    outcome = _variable(proto, -largest, largest)
    division = getattr(proto.constraints.add(), rule.kind)
    for operand in getattr(proto.constraints[place], rule.kind).exprs:
        division.exprs.add().copy_from(operand)
    division.target.vars.append(outcome)
    division.target.coeffs.append(1)
    equality = _emptied(proto, place, rule)
    equality.linear.vars.extend([outcome, *(variable for variable, _ in target)])
    equality.linear.coeffs.extend([1, *(-weight for _, weight in target)])
    equality.linear.domain.extend([offset, offset])


def _share_presence(proto: Any, place: int, rule: Rule) -> None:
    """Both intervals of a box get the one literal that says whether the box is present."""
    boxes = proto.constraints[place].no_overlap_2d
    for box, sides in enumerate(zip(*rule.arguments, strict=True)):
        across, down = (set(proto.constraints[side].enforcement_literal) for side in sides)
        if across == down:
            continue
        present, literals = _variable(proto, 0, 1), sorted(across | down)
        proto.constraints.add().bool_or.literals.extend([present, *(~each for each in literals)])
        for literal in literals:
            proto.constraints.add().bool_or.literals.extend([~present, literal])
        for places, side in zip((boxes.x_intervals, boxes.y_intervals), sides, strict=True):
            places[box] = len(proto.constraints)
            twin = proto.constraints.add()
            twin.enforcement_literal.append(present)
            twin.interval.copy_from(proto.constraints[side].interval)
    # Intervals must come before the constraint that holds them.
    proto.constraints.add().copy_from(proto.constraints[place])
    proto.constraints[place].copy_from(type(proto.constraints[place])())


def _emptied(proto: Any, place: int, rule: Rule) -> Any:
    constraint = proto.constraints[place]
    constraint.copy_from(type(constraint)())
    constraint.enforcement_literal.extend(rule.enforcement)
    return constraint


def _variable(proto: Any, low: int, high: int) -> int:
    proto.variables.add().domain.extend([low, high])
    return len(proto.variables) - 1
