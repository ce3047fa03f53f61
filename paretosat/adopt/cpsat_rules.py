"""CP-SAT's constraints as plain tuples, read from its message.

The tuples are hashed into the model's fingerprint, so their form must never change.
"""

from typing import Any, NamedTuple

from paretosat.errors import UnsupportedError

Affine = tuple[tuple[tuple[int, int], ...], int]
"""Pairs of a variable and its coefficient, and a constant."""


class Rule(NamedTuple):
    """It need hold only if all its enforcement literals are true."""

    kind: str
    enforcement: tuple[int, ...]
    arguments: tuple[Any, ...]


_ON_LITERALS = ("bool_or", "bool_and", "at_most_one", "exactly_one", "bool_xor")
_FUNCTIONS = ("int_div", "int_mod", "int_prod", "lin_max")
_OTHERS = (
    *("interval", "all_diff", "element", "circuit", "routes", "table", "automaton", "inverse"),
    *("reservoir", "no_overlap", "no_overlap_2d", "cumulative"),
)
_KINDS = ("linear", *_ON_LITERALS, *_FUNCTIONS, *_OTHERS)


def read_rule(constraint: Any, number: int) -> Rule:
    # Merely reading a field of another kind would turn the constraint into that kind.
    kind = next((kind for kind in _KINDS if getattr(constraint, f"has_{kind}")()), None)
    if kind is not None:
        arguments = _arguments(kind, getattr(constraint, kind))
        return Rule(kind, tuple(sorted(constraint.enforcement_literal)), arguments)
    fields = [line.split()[0] for line in str(constraint).splitlines() if line.endswith("{")]
    if fields:
        raise UnsupportedError(f"constraint {number} is a {fields[0]}, which cannot be checked")
    return Rule("bool_and", (), ((),))  # A constraint that was cleared asks nothing.


def _arguments(kind: str, body: Any) -> tuple[Any, ...]:
    if kind in _ON_LITERALS:
        return (tuple(sorted(body.literals)),)
    if kind in _FUNCTIONS:
        return _affine(body.target), _affines(body.exprs)
    match kind:
        case "linear":
            return (read_terms(body), 0), tuple(body.domain)
        case "interval":
            return _affines([body.start, body.size, body.end])
        case "all_diff":
            return (_affines(body.exprs),)
        case "element" if len(body.vars):
            return alone(body.index), alone(body.target), _operands(body)
        case "element":
            return _affine(body.linear_index), _affine(body.linear_target), _operands(body)
        case "circuit" | "routes":
            return (tuple(sorted(zip(body.tails, body.heads, body.literals, strict=True))),)
        case "table":
            return _operands(body), tuple(body.values), body.negated
        case "automaton":
            moves = body.transition_tail, body.transition_label, body.transition_head
            finals = tuple(sorted(body.final_states))
            moved = tuple(sorted(zip(*moves, strict=True)))
            return _operands(body), body.starting_state, finals, moved
        case "inverse":
            return tuple(map(alone, body.f_direct)), tuple(map(alone, body.f_inverse))
        case "reservoir":
            events = _affines(body.time_exprs), _affines(body.level_changes)
            return *events, tuple(body.active_literals), body.min_level, body.max_level
        case "no_overlap":
            return (tuple(body.intervals),)
        case "no_overlap_2d":
            return tuple(body.x_intervals), tuple(body.y_intervals)
    return tuple(body.intervals), _affines(body.demands), _affine(body.capacity)


def _operands(body: Any) -> tuple[Affine, ...]:
    """Older models list variables where newer ones list expressions."""
    return _affines(body.exprs) or tuple(map(alone, body.vars))


def _affines(expressions: Any) -> tuple[Affine, ...]:
    return tuple(map(_affine, expressions))


def _affine(expression: Any) -> Affine:
    return read_terms(expression), expression.offset


def read_terms(body: Any) -> tuple[tuple[int, int], ...]:
    return tuple(sorted(map(_term, body.vars, body.coeffs)))


def alone(reference: int) -> Affine:
    return (_term(reference, 1),), 0


def _term(reference: int, coefficient: int) -> tuple[int, int]:
    return (reference, coefficient) if reference >= 0 else (~reference, -coefficient)
