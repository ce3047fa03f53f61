"""One term of a weighted sum: a Boolean, a small integer, or a choice of one among many."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from paretosat.encodings.sink import FALSE, TRUE, ClauseSink


@dataclass(frozen=True, slots=True)
class OrderEncoding:
    """A number in the order encoding: `at_least[i]` is true just when it is at least `values[i]`.

    The values rise from 0, so the first literal is `TRUE`.
    """

    values: Sequence[int]
    at_least: Sequence[int]

    def times(self, factor: int) -> tuple[int, "OrderEncoding"]:
        """The product with a factor that is not zero, as a constant plus an encoding."""
        if factor > 0:
            return 0, OrderEncoding([factor * value for value in self.values], self.at_least)
        least = factor * self.values[-1]
        values = [factor * value - least for value in reversed(self.values)]
        return least, OrderEncoding(values, [TRUE, *(-literal for literal in self.at_least[:0:-1])])


def single(weight: int, literal: int) -> OrderEncoding:
    """A positive weight if the literal is true, else 0."""
    return OrderEncoding((0, weight), (TRUE, literal))


def new_order_encoding(sink: ClauseSink, values: Sequence[int]) -> OrderEncoding:
    """A number that is free to take any of these values."""
    at_least = [sink.new_literal() for _ in values[1:]]
    for lower, higher in pairwise(at_least):
        sink.add([-higher, lower])
    return OrderEncoding(values, [TRUE, *at_least])


def choice(sink: ClauseSink, cases: Iterable[tuple[int, int]]) -> tuple[int, OrderEncoding]:
    """The value of the one true case, given as (value, literal), as a constant plus an encoding.

    The caller has made sure that exactly one of the literals is true.
    """
    literals: dict[int, list[int]] = {}
    for value, literal in sorted(cases):
        literals.setdefault(value, []).append(literal)
    least = min(literals)
    addend = new_order_encoding(sink, [value - least for value in literals])
    steps = pairwise([*addend.at_least, FALSE])
    for (at_least, above), alike in zip(steps, literals.values(), strict=True):
        sink.add([-at_least, above, *alike])
        for literal in alike:
            sink.add([-literal, at_least])
            sink.add([-literal, -above])
    return least, addend
