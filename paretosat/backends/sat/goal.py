"""A sum that is minimised: an objective, or a weighted sum of them."""

from functools import partial

from paretosat.backends.sat.cores import Cores
from paretosat.backends.sat.formula import Formula
from paretosat.backends.sat.oracle import Oracle
from paretosat.backends.structure import ORDER_ENCODED
from paretosat.encodings.adder import Adder
from paretosat.encodings.order import OrderEncoding
from paretosat.encodings.sink import FALSE, TRUE
from paretosat.encodings.sums import encode_sum
from paretosat.encodings.totalizer import Totalizer
from paretosat.lazy import lazy
from paretosat.lowering.problem import Terms


class Goal:
    """The sum is rewritten by its cores, and encoded, only when a bound first restricts it."""

    def __init__(self, formula: Formula, oracle: Oracle, terms: Terms) -> None:
        self.terms = terms
        self._formula = formula
        self._oracle = oracle
        self._least, self._greatest = formula.problem.span(terms)
        self.width = self._greatest - self._least
        self._encoding: Totalizer | Adder | None = None

    @property
    def floor(self) -> int:
        """No solution is below this."""
        return self._rewritten[0]

    def find_cores(self) -> None:
        """Now, and not when a bound first needs them."""
        _ = self._rewritten

    def at_most(self, bound: int) -> int:
        """A literal that can be true just when the sum is at most the bound."""
        if bound >= self._greatest:
            return TRUE
        if bound < self._least or bound < self.floor:
            return FALSE
        if self._encoding is None:
            self._encoding = encode_sum(self._oracle, self._rewritten[1])
        if isinstance(self._encoding, Adder):
            return self._encoding.propagating_at_most(bound - self.floor)
        return self._oracle.pausable(partial(self._encoding.at_most, bound - self.floor))

    @lazy
    def _plain(self) -> tuple[int, list[OrderEncoding]]:
        return self._formula.addends(self.terms)

    @lazy
    def _cores(self) -> Cores:
        return Cores(self._oracle, self._plain[1])

    @lazy
    def _rewritten(self) -> tuple[int, list[OrderEncoding]]:
        constant, addends = self._plain
        bounds = self._formula.problem.bounds
        if any(bounds[v][1] - bounds[v][0] >= ORDER_ENCODED for v, _ in self.terms):
            return constant, addends  # cores over binary digits would only obscure the number
        paid, addends = self._cores.boosted()
        return constant + paid, addends
