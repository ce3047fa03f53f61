"""The generalised totalizer of Joshi, Martins and Manquinho, written only as bounds need it.

The sum is a binary tree. A node has a literal for "at least k", which its children's literals
imply. That literal, and those below it, get their clauses the first time a bound asks for it.
A literal is kept only once it has all its clauses, so writing may be broken off at any clause.
"""

from bisect import bisect_left
from collections.abc import Sequence

from paretosat.encodings.order import OrderEncoding, single
from paretosat.encodings.sink import FALSE, TRUE, ClauseSink

# For the meter, in steps of Python.
_STEPS_OF_A_VALUE = 20


class _Subtotal:
    """`values` are those that the node's sum can take, rising. The root has none listed."""

    def __init__(
        self, values: Sequence[int], top: int, children: Sequence["_Subtotal"] = ()
    ) -> None:
        self.values = values
        self.top = top
        self.children = sorted(children, key=lambda child: len(child.values))
        self.literals = {0: TRUE}
        self.written: list[int] = []
        self.at_least: Sequence[int] = ()  # of a leaf, whose addend may write them only when asked


class Totalizer:
    """Unit propagation alone finds every literal that a bound rules out."""

    def __init__(self, sink: ClauseSink, root: _Subtotal) -> None:
        self._sink = sink
        self._root = root

    def at_most(self, bound: int) -> int:
        """A literal that can be true just when the sum is at most the bound."""
        if bound < 0:
            return FALSE
        root = self._root
        if bound >= root.top:
            return TRUE
        above = root.values[bisect_left(root.values, bound + 1)] if root.values else bound + 1
        return -self._at_least(root, above)

    def _at_least(self, node: _Subtotal, value: int) -> int:
        if value in node.literals:
            return node.literals[value]
        if not node.children:
            literal = node.literals[value] = node.at_least[bisect_left(node.values, value)]
            return literal
        literal = self._sink.new_literal()
        few, many = node.children
        previous = None
        for index in range(bisect_left(few.values, value - many.top), len(few.values)):
            own = few.values[index]
            rest = many.values[bisect_left(many.values, value - own)]
            if rest != previous:
                self._sink.add([-self._at_least(few, own), -self._at_least(many, rest), literal])
                previous = rest
            if not rest:
                break
        self._insert(node, value, literal)
        return literal

    def _insert(self, node: _Subtotal, value: int, literal: int) -> None:
        """Chain a literal to its neighbours, so that what is learnt of one bound serves others."""
        place = bisect_left(node.written, value)
        if place:
            self._sink.add([-literal, node.literals[node.written[place - 1]]])
        if place < len(node.written):
            self._sink.add([-node.literals[node.written[place]], literal])
        node.written.insert(place, value)
        node.literals[value] = literal


def _sums(left: Sequence[int], right: Sequence[int]) -> list[int]:
    """Each sum of one value from either side, rising."""
    if left[-1] + right[-1] > len(left) * len(right):
        return sorted({first + second for first in left for second in right})
    # Most sums come up many times, so a set of bits is faster.
    bits, reached = sum(1 << value for value in left), 0
    for value in right:
        reached |= bits << value
    return [value for value, bit in enumerate(f"{reached:b}"[::-1]) if bit == "1"]


def _leaf(addend: OrderEncoding) -> _Subtotal:
    leaf = _Subtotal(addend.values, addend.values[-1])
    leaf.at_least = addend.at_least
    return leaf


def counter(sink: ClauseSink, literals: Sequence[int]) -> Totalizer:
    """How many of the literals are true. There is at least one literal."""

    def tree(run: Sequence[int]) -> _Subtotal:
        if len(run) == 1:
            return _leaf(single(1, run[0]))
        middle = len(run) // 2
        return _Subtotal(range(len(run) + 1), len(run), (tree(run[:middle]), tree(run[middle:])))

    return Totalizer(sink, tree(literals))


def plan_totalizer(
    sink: ClauseSink,
    addends: Sequence[OrderEncoding],
    limit: int,
    bounds: int,
    cap: int | None = None,
) -> Totalizer | None:
    """A totalizer, unless that many bounds on it could take more than `limit` clauses.

    With a cap, no bound may be above it.
    """
    if not addends:
        return Totalizer(sink, _Subtotal((0,), 0))
    clauses_left = limit

    def plan(run: Sequence[OrderEncoding]) -> _Subtotal | None:
        nonlocal clauses_left
        if len(run) == 1:
            return _leaf(run[0])
        middle = len(run) // 2
        if (left := plan(run[:middle])) is None or (right := plan(run[middle:])) is None:
            return None
        few, many = sorted([len(left.values), len(right.values)])
        is_root = len(run) == len(addends)
        clauses_left -= few * (min(bounds, many) if is_root else many)
        if clauses_left < 0:
            return None
        if is_root:
            return _Subtotal((), left.top + right.top, (left, right))
        values = _sums(left.values, right.values)
        sink.poll(few * many + _STEPS_OF_A_VALUE * len(values))
        if cap is not None:
            # The first value above the cap stands for all the others.
            del values[bisect_left(values, cap + 1) + 1 :]
        return _Subtotal(values, values[-1], (left, right))

    # Like weights side by side give fewer different sums.
    root = plan(sorted(addends, key=lambda addend: addend.values[-1]))
    return None if root is None else Totalizer(sink, root)
