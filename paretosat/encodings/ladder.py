"""One term of a weighted sum: a Boolean, a small integer, or a choice of one among many."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from paretosat.encodings.sink import FALSE, TRUE, ClauseSink


@dataclass(frozen=True, slots=True)
class Ladder:
    """A number in the order encoding: `rungs[i]` is true just when it is at least `values[i]`.

    The values rise from 0, so the first rung is `TRUE`.
    """

    values: Sequence[int]
    rungs: Sequence[int]

    def times(self, factor: int) -> tuple[int, "Ladder"]:
        """The product with a factor that is not zero, as a constant plus a ladder."""
        if factor > 0:
            return 0, Ladder([factor * value for value in self.values], self.rungs)
        least = factor * self.values[-1]
        values = [factor * value - least for value in reversed(self.values)]
        return least, Ladder(values, [TRUE, *(-rung for rung in self.rungs[:0:-1])])


def single(weight: int, literal: int) -> Ladder:
    """A positive weight if the literal is true, else 0."""
    return Ladder((0, weight), (TRUE, literal))


def new_ladder(sink: ClauseSink, values: Sequence[int]) -> Ladder:
    """A number that is free to take any of these values."""
    rungs = [sink.new_literal() for _ in values[1:]]
    for lower, higher in pairwise(rungs):
        sink.add([-higher, lower])
    return Ladder(values, [TRUE, *rungs])


def choice(sink: ClauseSink, cases: Iterable[tuple[int, int]]) -> tuple[int, Ladder]:
    """The value of the one true case, given as (value, literal), as a constant plus a ladder.

    The caller has made sure that exactly one of the literals is true.
    """
    literals: dict[int, list[int]] = {}
    for value, literal in sorted(cases):
        literals.setdefault(value, []).append(literal)
    least = min(literals)
    ladder = new_ladder(sink, [value - least for value in literals])
    steps = pairwise([*ladder.rungs, FALSE])
    for (rung, above), alike in zip(steps, literals.values(), strict=True):
        sink.add([-rung, above, *alike])
        for literal in alike:
            sink.add([-literal, rung])
            sink.add([-literal, -above])
    return least, ladder
