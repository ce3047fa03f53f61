"""At most one of some literals. Larger counts are weighted sums whose weights are 1."""

from collections.abc import Sequence
from itertools import combinations

from paretosat.encodings.sink import ClauseSink

PAIRWISE = 16
"""Up to this many literals, a clause for each pair is better than new variables."""


def at_most_one(sink: ClauseSink, literals: Sequence[int]) -> None:
    """Pairwise; or, for many, by Klieber and Kwon's commanders, each standing for a few."""
    if len(literals) <= PAIRWISE:
        for first, second in combinations(literals, 2):
            sink.add([-first, -second])
        return
    commanders = []
    for start in range(0, len(literals), 4):
        few, commander = literals[start : start + 4], sink.new_literal()
        at_most_one(sink, few)
        sink.add([-commander, *few])
        for literal in few:
            sink.add([-literal, commander])
        commanders.append(commander)
    at_most_one(sink, commanders)
