"""Finding the auxiliary 0/1 variables that stand for a comparison or for a conjunction."""

from paretosat.lowering.builder import Poll, combined
from paretosat.lowering.milp.definitions import Truth
from paretosat.lowering.milp.writer import Implication, count_true, negated
from paretosat.lowering.problem import Clause


def comparisons(
    implications: list[Implication], first_auxiliary: int, poll: Poll
) -> tuple[list[Truth], list[Implication]]:
    """The variables that imply a row and whose negations imply its opposite, and what is left."""
    left, found = dict.fromkeys(implications), []
    for each in implications:
        poll()
        if each.literal >= first_auxiliary and each in left:
            opposite = Implication(~each.literal, negated(each.terms), -each.high - 1)
            if opposite in left:
                found.append(Truth(each.literal, each.terms, each.high, (each,), (opposite,)))
                del left[each], left[opposite]
    return found, list(left)


def conjunctions(
    clauses: tuple[Clause, ...], first_auxiliary: int, poll: Poll
) -> tuple[list[Truth], list[Clause]]:
    """The variables that are true exactly when some literals all are, and the clauses left."""
    left, found = dict.fromkeys(clauses), []
    for clause in clauses:
        poll()
        if len(clause) < 3 or clause[0] < first_auxiliary or clause not in left:
            continue
        target, members = clause[0], tuple(dict.fromkeys(~each for each in clause[1:]))
        pairs = [(~target, member) for member in members]
        if all(pair in left for pair in pairs):
            for used in clause, *pairs:
                del left[used]
            found.append(_conjunction(target, members))
    return found, list(left)


def _conjunction(target: int, members: Clause) -> Truth:
    def none_false(literals: Clause) -> Implication:
        false = combined([(1, count_true(tuple(~each for each in literals)))])
        return Implication(target, false.terms, -false.constant)

    _, terms, high = none_false(members)
    if_one = tuple(none_false((member,)) for member in members)
    return Truth(target, terms, high, if_one, (Implication(~target, negated(terms), -high - 1),))
