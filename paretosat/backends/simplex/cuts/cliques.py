"""Clique cuts: of literals that conflict in pairs, at most one is true."""

from collections.abc import Iterator

import numpy as np

from paretosat.backends.simplex.cuts.point import TOLERANCE, Cut, Point
from paretosat.backends.simplex.formulation.conflicts import ConflictGraph, as_bits, each_bit

MOST_STARTS = 200


def clique_cuts(graph: ConflictGraph, point: Point) -> Iterator[Cut]:
    """Grow a clique from each fractional literal, and fill a violated one up with any others."""
    size, both = len(point.x), np.concatenate([point.x, 1 - point.x])
    fractional = np.flatnonzero(graph.has_conflicts & (both > TOLERANCE) & (both < 1 - TOLERANCE))
    starts = fractional[np.argsort(-both[fractional], kind="stable")].tolist()
    values, support, seen = dict(zip(starts, both[starts], strict=True)), as_bits(starts), set()
    for start in starts[:MOST_STARTS]:
        members, common = [start], graph.neighbours(start)
        while candidates := common & support:
            # A literal that keeps more candidates is worth a little more than its value.
            share = 0.5 / candidates.bit_count()
            _, best = max(
                (values[c] + share * (graph.neighbours(c) & candidates).bit_count(), c)
                for c in each_bit(candidates)
            )
            members.append(best)
            common &= graph.neighbours(best)
        if both[members].sum() < 1 + TOLERANCE or frozenset(members) in seen:
            continue
        seen.add(frozenset(members))
        while common:
            members.append(common.bit_length() - 1)
            common &= graph.neighbours(members[-1])
        chosen = np.bincount(members, minlength=2 * size)
        yield Cut(chosen[:size] - chosen[size:], 1 - int(chosen[size:].sum()))
