"""An upper bound on the number of leaves in the search tree, before any pruning by costs."""

from math import comb, log2

from paretosat.backends.enumerate.dependence import Dependence
from paretosat.backends.enumerate.groups import DistinctGroup, TotalGroup, distinct_groups, totals
from paretosat.lowering.problem import Problem


def tree_bits(problem: Problem) -> float:
    """Its logarithm to base 2. Groups that share no variable are counted, the tightest first."""
    sizes = [high - low + 1 for low, high in problem.bounds[: problem.decisions]]
    groups: list[DistinctGroup | TotalGroup] = [*distinct_groups(problem)]
    for total in totals(problem):
        if len(total.variables) > 1:
            groups.append(total)
        else:
            sizes[total.variables[0]] = min(sizes[total.variables[0]], total.most - total.least + 1)
    bits = [log2(max(1, size)) for size in sizes]
    for variable in Dependence(problem).defined:
        bits[variable] = 0.0
    savings = [
        (sum([bits[each] for each in group.variables]) - _bits(problem, group, sizes), number)
        for number, group in enumerate(groups)
    ]
    whole, taken = sum(bits), set[int]()
    for saving, number in sorted(savings, reverse=True):
        if saving > 0 and taken.isdisjoint(groups[number].variables):
            taken.update(groups[number].variables)
            whole -= saving
    return whole


def _bits(problem: Problem, group: DistinctGroup | TotalGroup, sizes: list[int]) -> float:
    if isinstance(group, DistinctGroup):
        ordered = enumerate(sorted(sizes[variable] for variable in group.variables))
        return sum([log2(max(1, min(size, group.values - used))) for used, size in ordered])
    count, least, most = len(group.variables), group.least, group.most
    if all(problem.bounds[each][1] - problem.bounds[each][0] <= 1 for each in group.variables):
        ways, term = 0, comb(count, least)
        for ones in range(least, most + 1):
            ways, term = ways + term, term * (count - ones) // (ones + 1)
    else:
        ways = comb(most + count, count) - comb(least - 1 + count, count)
    return log2(max(1, ways))
