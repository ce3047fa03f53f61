"""CP-SAT's linear and logical constraints as a problem's own, for the search for candidates."""

from collections.abc import Iterable
from dataclasses import replace

from paretosat.adopt.cpsat_rules import Affine, Rule
from paretosat.lowering.builder import Builder, alone, combined, difference
from paretosat.lowering.problem import Linear, Maximum, Problem


def written_out(problem: Problem, rules: Iterable[Rule]) -> Problem | None:
    """The problem with these in place of its opaque constraint. None if one has no such form."""
    builder = Builder(replace(problem, opaque=None))
    for kind, enforcement, (first, *rest) in rules:
        if kind in ("bool_or", "bool_and"):
            for literals in [first] if kind == "bool_or" else zip(first):
                builder.clause([*literals, *(~literal for literal in enforcement)])
        elif len(enforcement) > 1:
            return None
        elif kind in ("at_most_one", "exactly_one"):
            signed = [(1, alone(at)) if at >= 0 else (-1, alone(~at)) for at in first]
            count = combined(signed, sum([literal < 0 for literal in first]))
            builder.row(count, int(kind == "exactly_one"), 1, *enforcement)
        elif kind == "linear" and len(rest[0]) == 2:
            builder.row(_linear(first), *rest[0], *enforcement)
        elif kind == "lin_max" and (operands := tuple(map(_linear, rest[0]))):
            greatest = builder.variable(*map(max, zip(*map(builder.span, operands), strict=True)))
            builder.maxima.append(Maximum(greatest, operands))
            builder.row(difference(_linear(first), alone(greatest)), 0, 0, *enforcement)
        else:
            return None
    return builder.finish()


def _linear(affine: Affine) -> Linear:
    """CP-SAT allows a variable twice, and a coefficient of 0."""
    terms, constant = affine
    return combined([(coefficient, alone(variable)) for variable, coefficient in terms], constant)
