"""Lowers a sum of variables in one step, with no form for each term. Such rows come in bulk."""

from collections.abc import Sequence

from paretosat.lowering.problem import Linear
from paretosat.model.expressions import Expression, Sum, Variable


class LinearSums:
    def __init__(self, variables: Sequence[Variable]) -> None:
        self._stepped = {each.index for each in variables if each.step != 1 or each.offset}
        self._fixed = {each.index: each.low for each in variables if each.low == each.high}

    def whole(self, node: Expression) -> tuple[Linear, int] | None:
        """The sum times an integer that makes it whole, and that integer.

        None unless it is a sum of variables that count in steps of 1.
        """
        if type(node) is not Sum or (indices := node.indices()) is None:
            return None
        if self._stepped and not self._stepped.isdisjoint(indices):
            return None
        weights, shift, scale = node.scaled()
        terms, fixed = sorted(zip(indices, weights, strict=True)), self._fixed
        if fixed and not fixed.keys().isdisjoint(indices):
            shift += sum([weight * fixed[index] for index, weight in terms if index in fixed])
            terms = [term for term in terms if term[0] not in fixed]
        return Linear(tuple(terms), shift), scale
