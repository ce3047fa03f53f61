"""Sets of choices of which at most one is made, and the assignment that they may form."""

import numpy as np

from paretosat.backends.native.groups import disjoint_families
from paretosat.backends.native.layers import Array
from paretosat.backends.structure import MOST_COLUMNS
from paretosat.lowering.bits import each_bit
from paretosat.lowering.builder import Poll


def regrown(cliques: list[frozenset[int]], choices: int, poll: Poll) -> list[frozenset[int]]:
    """The same conflicts, with pairs joined into larger cliques, which bound far better."""
    conflicts = conflict_graph(cliques, choices)
    grown = [clique for clique in dict.fromkeys(cliques) if len(clique) > 2]
    covered = conflict_graph(grown, choices)
    for first, second in (clique for clique in cliques if len(clique) == 2):
        if covered[first] >> second & 1:
            continue
        poll()
        members, common = [first, second], conflicts[first] & conflicts[second]
        while common:
            _, best = max(((conflicts[c] & common).bit_count(), c) for c in each_bit(common))
            members.append(best)
            common &= conflicts[best]
        grown.append(frozenset(members))
        mask = sum(1 << member for member in members)
        for member in members:
            covered[member] |= mask
    return sorted(grown, key=len, reverse=True)


def conflict_graph(cliques: list[frozenset[int]], choices: int) -> list[int]:
    """For each choice, the bits of those that it rules out."""
    conflicts = [0] * choices
    for clique in cliques:
        mask = sum(1 << choice for choice in clique)
        for choice in clique:
            conflicts[choice] |= mask ^ (1 << choice)
    return conflicts


def columns(cliques: list[frozenset[int]], layer: Array) -> Array:
    """The column of each choice, or -1. In a layer, either every choice has one or none has."""
    best, best_score = np.full(len(layer), -1), (1, 0)
    for family in disjoint_families(cliques):
        column = np.full(len(layer), -1)
        for index, clique in enumerate(family):
            column[list(clique)] = index
        inside = ~np.isin(layer, layer[column < 0])
        used, renumbered = np.unique(column[inside], return_inverse=True)
        score = (len(np.unique(layer[inside])), -len(used))
        if len(used) <= MOST_COLUMNS and score > best_score:
            best, best_score = np.full(len(layer), -1), score
            best[inside] = renumbered
    return best
