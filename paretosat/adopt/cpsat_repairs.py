"""Forms in which CP-SAT 9.15 loses solutions, aborts or hangs, rewritten as ones it gets right.

Each added variable is settled by the user's own, so solutions stay one to one. Where a form is
written out pair by pair, a pair whose order the bounds settle needs no variable.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Any

from paretosat.adopt.cpsat_rules import Affine, Rule, alone, read_terms

_INFINITY = 2**62  # Beyond any sum that CP-SAT accepts, and still within int64.


def repair(proto: Any, rules: Sequence[Rule], dropped: Collection[int]) -> None:
    for place, rule in enumerate(rules):
        if place in dropped:
            continue
        if rule.kind in ("int_div", "int_mod") and rule.enforcement:
            _unconditional_division(proto, place, rule)
        elif rule.kind == "linear" and rule.enforcement:
            _one_side_at_a_time(proto, place)
        elif rule.kind == "exactly_one" and rule.enforcement:
            _at_least_and_at_most_one(proto, place, rule)
        elif rule.kind == "element" and rule.enforcement:
            _unconditional_element(proto, place, rule)
        elif rule.kind in ("circuit", "routes") and rule.enforcement:
            _unconditional_tours(proto, place, rule)
        elif rule.kind == "automaton" and rule.enforcement:
            _unconditional_automaton(proto, place, rule)
        elif rule.kind == "no_overlap":
            _plain_no_overlap(proto, place, rules)
        elif rule.kind == "cumulative":
            _plain_cumulative(proto, place, rule)
        elif rule.kind == "no_overlap_2d":
            _separate_each_pair(proto, place, rules, list(zip(*rule.arguments, strict=True)))
        elif rule.kind == "reservoir":
            _expand_reservoir(proto, place, rule)


def _unconditional_division(proto: Any, place: int, rule: Rule) -> None:
    """The quotient or remainder is always worked out. Only tying it to the target is optional."""
    target, (dividend, _) = rule.arguments
    largest = _magnitude(proto, dividend)
    outcome = _variable(proto, -largest, largest)
    division = getattr(proto.constraints.add(), rule.kind)
    for operand in getattr(proto.constraints[place], rule.kind).exprs:
        division.exprs.add().copy_from(operand)
    division.target.vars.append(outcome)
    division.target.coeffs.append(1)
    _require(proto, rule.enforcement, [(1, alone(outcome)), (-1, target)], low=0, high=0)
    clear_constraint(proto, place)


def _one_side_at_a_time(proto: Any, place: int) -> None:
    """CP-SAT can hang on a conditional sum of 0/1 variables that is bounded on both sides.

    It makes such sums out of a conditional exactly-one, element or automaton too.
    """
    constraint = proto.constraints[place]
    terms, domain = read_terms(constraint.linear), list(constraint.linear.domain)
    spans = (_span(proto, alone(variable)) for variable, _ in terms)
    if len(terms) < 2 or any(low != high and (low, high) != (0, 1) for low, high in spans):
        return
    least, greatest = _span(proto, (terms, 0))
    ranges = zip(domain[::2], domain[1::2], strict=True)
    ends = [end for low, high in ranges if low <= greatest and least <= high for end in (low, high)]
    if not ends or ends[0] <= least or greatest <= ends[-1]:
        return
    sides = [[ends[0], greatest], [least, ends[-1]]]
    if gaps := ends[1:-1]:
        sides.append([least, *gaps, greatest])
    for side in sides:
        copy = proto.constraints.add()
        copy.copy_from(constraint)
        copy.linear.domain.clear()
        copy.linear.domain.extend(side)
    clear_constraint(proto, place)


def _at_least_and_at_most_one(proto: Any, place: int, rule: Rule) -> None:
    clear_constraint(proto, place)
    for kind in "bool_or", "at_most_one":
        constraint = proto.constraints.add()
        constraint.enforcement_literal.extend(rule.enforcement)
        getattr(constraint, kind).literals.extend(rule.arguments[0])


def _unconditional_element(proto: Any, place: int, rule: Rule) -> None:
    """An entry is always looked up: the first, unless the constraint is enforced."""
    index, target, entries = rule.arguments
    enforced = _conjunction(proto, rule.enforcement)
    ends = [end for entry in entries for end in _span(proto, entry)]
    chosen = alone(_variable(proto, 0, len(entries) - 1))
    outcome = alone(_variable(proto, min(ends), max(ends)))
    _require(proto, [enforced], [(1, chosen), (-1, index)], low=0, high=0)
    _require(proto, [~enforced], [(1, chosen)], high=0)
    _require(proto, [enforced], [(1, outcome), (-1, target)], low=0, high=0)
    clear_constraint(proto, place)
    message = proto.constraints[place].element
    _overwrite(message.linear_index, 1, chosen)
    _overwrite(message.linear_target, 1, outcome)
    for entry in entries:
        _overwrite(message.exprs.add(), 1, entry)


def _unconditional_tours(proto: Any, place: int, rule: Rule) -> None:
    """The constraint always holds, over arcs that skip every node unless it is enforced."""
    (arcs,) = rule.arguments
    enforced = _conjunction(proto, rule.enforcement)
    loops = {node: ~enforced for arc in arcs for node in arc[:2]}
    if rule.kind == "routes":
        loops.pop(0, None)  # The depot is never skipped, and needs no arc.
    copies = []
    for tail, head, literal in arcs:
        if tail == head and tail in loops:
            loops[tail] = ~_conjunction(proto, [enforced, ~literal])
        else:
            copies.append((tail, head, _conjunction(proto, [enforced, literal])))
    copies += [(node, node, literal) for node, literal in loops.items()]
    clear_constraint(proto, place)
    message = getattr(proto.constraints[place], rule.kind)
    for tail, head, literal in copies:
        message.tails.append(tail)
        message.heads.append(head)
        message.literals.append(literal)


def _unconditional_automaton(proto: Any, place: int, rule: Rule) -> None:
    """The automaton always runs. Unless enforced, it reads a spare label, which it accepts."""
    labels, start, finals, moves = rule.arguments
    if not labels:
        return
    enforced = _conjunction(proto, rule.enforcement)
    alphabet = [label for _, label, _ in moves]
    least, spare = min(alphabet, default=0), max(alphabet, default=0) + 1
    idle = max([start, *finals, *[max(tail, head) for tail, _, head in moves]]) + 1
    clear_constraint(proto, place)
    message = proto.constraints[place].automaton
    message.starting_state = start
    message.final_states.extend([*finals, idle])
    for tail, label, head in *moves, (start, spare, idle), (idle, spare, idle):
        message.transition_tail.append(tail)
        message.transition_label.append(label)
        message.transition_head.append(head)
    for given in labels:
        read = alone(_variable(proto, least, spare))
        _require(proto, [enforced], [(1, read), (-1, given)], low=0, high=0)
        _require(proto, [enforced], [(1, read)], high=spare - 1)
        _require(proto, [~enforced], [(1, read)], low=spare)
        _overwrite(message.exprs.add(), 1, read)


def _plain_no_overlap(proto: Any, place: int, rules: Sequence[Rule]) -> None:
    """Of just two intervals that cannot both be present, CP-SAT can rule out the absence too."""
    rule = rules[place]
    switches = {each: proto.constraints[each].enforcement_literal for each in rule.arguments[0]}
    possible = [
        each
        for each in rule.arguments[0]
        if not any(_is_false(proto, literal) for literal in switches[each])
    ]
    if len(possible) == 2 and (rule.enforcement or any(len(switches[each]) for each in possible)):
        _separate_each_pair(proto, place, rules, [(each,) for each in possible])
    elif rule.enforcement:
        _unconditional_no_overlap(proto, place, rule)


def _is_false(proto: Any, literal: int) -> bool:
    return _span(proto, alone(max(literal, ~literal))) == ((0, 0) if literal >= 0 else (1, 1))


def _unconditional_no_overlap(proto: Any, place: int, rule: Rule) -> None:
    """The constraint always holds, over intervals that are absent unless it is enforced."""
    copies = []
    for interval in rule.arguments[0]:
        given = proto.constraints[interval]
        present = _conjunction(proto, [*rule.enforcement, *given.enforcement_literal])
        copies.append(len(proto.constraints))
        copy = proto.constraints.add()
        copy.enforcement_literal.append(present)
        copy.interval.copy_from(given.interval)
    # An interval must come before the constraint that names it.
    proto.constraints.add().no_overlap.intervals.extend(copies)
    clear_constraint(proto, place)


def _expand_reservoir(proto: Any, place: int, rule: Rule) -> None:
    """At each active event, the changes of the active events up to then add up to a level."""
    times, changes, active, low, high = rule.arguments
    switches = [[literal] for literal in active] or [[] for _ in times]
    spans = [_span(proto, time) for time in times]
    shares = [_share(proto, *event) for event in zip(changes, switches, strict=True)]
    for event, (now, switch) in enumerate(zip(times, switches, strict=True)):
        level = []
        for other, (earliest, latest) in enumerate(spans):
            if other == event or latest <= spans[event][0]:
                level.append(shares[other])
            elif earliest <= spans[event][1]:
                counts = [_at_most(proto, times[other], now), *switches[other]]
                level.append(_share(proto, changes[other], counts))
        _require(proto, [*rule.enforcement, *switch], level, low, high)
    clear_constraint(proto, place)


def _share(proto: Any, change: Affine, literals: Sequence[int]) -> tuple[int, Affine]:
    """The change if the literals are all true, and otherwise 0, as a factor and a sum."""
    if not literals:
        return 1, change
    counts = _conjunction(proto, literals)
    terms, constant = change
    if not terms:
        return constant, alone(counts)
    least, greatest = _span(proto, change)
    share = alone(_variable(proto, min(0, least), max(0, greatest)))
    _require(proto, [counts], [(1, share), (-1, change)], low=0, high=0)
    _require(proto, [~counts], [(1, share)], low=0, high=0)
    return 1, share


def _plain_cumulative(proto: Any, place: int, rule: Rule) -> None:
    """The cumulative always holds, and a task that does not count makes no demand.

    CP-SAT can abort on a conditional one. And once its presolve has ruled out a task as too large,
    it takes others with the same presence for mandatory, and fits their demands in the capacity.
    """
    intervals, demands, capacity = rule.arguments
    message = proto.constraints[place].cumulative
    if rule.enforcement:
        enforced = _conjunction(proto, rule.enforcement)
        given, capacity = capacity, alone(_variable(proto, 0, _magnitude(proto, capacity)))
        _require(proto, [enforced], [(1, capacity), (-1, given)], low=0, high=0)
        _require(proto, [~enforced], [(1, capacity)], high=0)
        _overwrite(message.capacity, 1, capacity)
        proto.constraints[place].enforcement_literal.clear()
    least_capacity, _ = _span(proto, capacity)
    for at, (interval, demand) in enumerate(zip(intervals, demands, strict=True)):
        literals = [*rule.enforcement, *proto.constraints[interval].enforcement_literal]
        if literals and _span(proto, demand)[1] > least_capacity:
            _overwrite(message.demands[at], *_share(proto, demand, literals))


def _overwrite(expression: Any, factor: int, affine: Affine) -> None:
    terms, constant = affine
    expression.copy_from(type(expression)())
    expression.vars.extend([variable for variable, _ in terms])
    expression.coeffs.extend([factor * weight for _, weight in terms])
    expression.offset = factor * constant


def _separate_each_pair(
    proto: Any, place: int, rules: Sequence[Rule], boxes: Sequence[tuple[int, ...]]
) -> None:
    """Of two boxes that are present, one ends before the other starts, across or down."""
    starts, ends = [
        {side: _span(proto, rules[side].arguments[part]) for box in boxes for side in box}
        for part in (0, 2)
    ]
    for one, other in combinations(boxes, 2):
        orders = list(zip(one + other, other + one, strict=True))
        if any(ends[first][1] <= starts[second][0] for first, second in orders):
            continue
        clause = [
            ~literal
            for each in (place, *one, *other)
            for literal in proto.constraints[each].enforcement_literal
        ]
        clause += [
            _at_most(proto, rules[first].arguments[2], rules[second].arguments[0])
            for first, second in orders
            if ends[first][0] <= starts[second][1]
        ]
        proto.constraints.add().bool_or.literals.extend(clause)
    clear_constraint(proto, place)


def _at_most(proto: Any, left: Affine, right: Affine) -> int:
    literal, difference = _variable(proto, 0, 1), [(1, left), (-1, right)]
    _require(proto, [literal], difference, high=0)
    _require(proto, [~literal], difference, low=1)
    return literal


def clear_constraint(proto: Any, place: int) -> None:
    constraint = proto.constraints[place]
    constraint.copy_from(type(constraint)())


def _require(
    proto: Any,
    enforcement: Sequence[int],
    parts: Sequence[tuple[int, Affine]],
    low: int = -_INFINITY,
    high: int = _INFINITY,
) -> None:
    """The weighted sum of the parts is from `low` to `high`, if the literals are all true."""
    weights: Counter[int] = Counter()
    constant = 0
    for factor, (terms, offset) in parts:
        constant += factor * offset
        for variable, weight in terms:
            weights[variable] += factor * weight
    constraint = proto.constraints.add()
    constraint.enforcement_literal.extend(enforcement)
    constraint.linear.vars.extend([variable for variable, weight in weights.items() if weight])
    constraint.linear.coeffs.extend([weight for weight in weights.values() if weight])
    constraint.linear.domain.extend(
        [max(low - constant, -_INFINITY), min(high - constant, _INFINITY)]
    )
    if enforcement:
        _one_side_at_a_time(proto, len(proto.constraints) - 1)


def _conjunction(proto: Any, literals: Sequence[int]) -> int:
    every = _variable(proto, 0, 1)
    proto.constraints.add().bool_or.literals.extend([every, *(~each for each in literals)])
    for literal in literals:
        proto.constraints.add().bool_or.literals.extend([~every, literal])
    return every


def _span(proto: Any, affine: Affine) -> tuple[int, int]:
    """The least and greatest value, by the bounds of the variables."""
    terms, least = affine
    greatest = least
    for variable, weight in terms:
        values = [weight * end for end in proto.variables[variable].domain]
        least, greatest = least + min(values), greatest + max(values)
    return least, greatest


def _magnitude(proto: Any, affine: Affine) -> int:
    terms, constant = affine
    sizes = (abs(weight) * max(map(abs, proto.variables[v].domain)) for v, weight in terms)
    return int(abs(constant) + sum(sizes))


def _variable(proto: Any, low: int, high: int) -> int:
    proto.variables.add().domain.extend([low, high])
    return len(proto.variables) - 1
