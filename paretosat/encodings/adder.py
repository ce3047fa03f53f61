"""A weighted sum in binary, by a network of adders (Warners; Eén and Sörensson).

It propagates less than a totalizer, but grows only with the number of digits in the weights.
"""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import itemgetter, or_

from paretosat.encodings.order import OrderEncoding
from paretosat.encodings.sink import FALSE, TRUE, ClauseSink
from paretosat.lazy import lazy

# Those of a full adder, which takes one bit away.
CLAUSES_PER_BIT = 14


class Adder:
    def __init__(self, sink: ClauseSink, addends: Sequence[OrderEncoding]) -> None:
        self._sink = sink
        self._top = sum(addend.values[-1] for addend in addends)
        self._gates: dict[tuple[int, int], int] = {}
        self._addends = addends
        self._none_of_the_largest = [TRUE]
        self._propagated: set[int] = set()
        columns: list[deque[int]] = [deque() for _ in range(self._top.bit_length() + 1)]
        for addend in addends:
            for place, bit in self._binary(addend):
                columns[place].append(bit)
        self._bits = [self._reduce(column, carries) for column, carries in pairwise(columns)]

    def at_most(self, bound: int) -> int:
        """A literal that is true just when the sum is at most the bound."""
        if bound < 0:
            return FALSE
        if bound >= self._top:
            return TRUE
        within = TRUE  # Whether the bits so far, from the lowest, are within those of the bound.
        for place, bit in enumerate(self._bits):
            within = -self._both(bit, -within) if bound >> place & 1 else self._both(-bit, within)
        return within

    def propagating_at_most(self, bound: int) -> int:
        """As `at_most`, and the literal at once rules out each value that is too large alone."""
        within, steps, chain = self.at_most(bound), self._steps, self._none_of_the_largest
        if bound >= 0 and (count := bisect_left(steps, -bound, key=itemgetter(0))):
            for _, literal in steps[len(chain) - 1 : count]:
                none = self._sink.new_literal()
                self._sink.add_all([[-none, -literal], [-none, chain[-1]]])
                chain.append(none)
            if bound not in self._propagated:
                self._sink.add([-within, chain[count]])
                self._propagated.add(bound)
        return within

    @lazy
    def _steps(self) -> list[tuple[int, int]]:
        """Each value of an addend, negated, with its order literal. The largest is first."""
        return sorted(
            (-value, literal)
            for addend in self._addends
            for value, literal in zip(addend.values, addend.at_least, strict=True)
        )

    def _binary(self, addend: OrderEncoding) -> Iterator[tuple[int, int]]:
        used = reduce(or_, addend.values)
        for place in range(used.bit_length()):
            if not used >> place & 1:
                continue
            if len(addend.values) == 2:
                yield place, addend.at_least[1]
                continue
            bit = self._sink.new_literal()
            steps = pairwise([*addend.at_least, FALSE])
            for value, (order_literal, above) in zip(addend.values, steps, strict=True):
                self._sink.add([-order_literal, above, bit if value >> place & 1 else -bit])
            yield place, bit

    def _reduce(self, column: deque[int], carries: deque[int]) -> int:
        """Add up the bits of one place, and pass on the carries."""
        while len(column) > 1:
            first, second = column.popleft(), column.popleft()
            odd, carry = self._full_adder(first, second, column.popleft() if column else FALSE)
            column.append(odd)
            carries.append(carry)
        return column[0] if column else FALSE

    def _full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        """Whether an odd number of three bits is true, and whether most are."""
        odd, most = self._sink.new_literal(), self._sink.new_literal()
        self._sink.add_all(
            [
                [a, b, c, -odd],
                [-a, -b, -c, odd],
                [a, -b, -c, -odd],
                [-a, b, c, odd],
                [-a, b, -c, -odd],
                [a, -b, c, odd],
                [-a, -b, c, -odd],
                [a, b, -c, odd],
                [-a, -b, most],
                [a, b, -most],
                [-a, -c, most],
                [a, c, -most],
                [-b, -c, most],
                [b, c, -most],
            ]
        )
        return odd, most

    def _both(self, first: int, second: int) -> int:
        if FALSE in (first, second):
            return FALSE
        if TRUE in (first, second):
            return second if first == TRUE else first
        if (first, second) not in self._gates:
            both = self._gates[first, second] = self._sink.new_literal()
            self._sink.add([-first, -second, both])
            self._sink.add([-both, first])
            self._sink.add([-both, second])
        return self._gates[first, second]


def adder_size(addends: Sequence[OrderEncoding]) -> int:
    """About how many clauses an `Adder` over these would write."""
    return sum(
        reduce(or_, addend.values).bit_count() * (CLAUSES_PER_BIT + len(addend.values) - 2)
        for addend in addends
    )
