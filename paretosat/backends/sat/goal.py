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

WORTH_RENEWING = 2_000
"""Terms times the loosest bound, which is about the size of a totalizer."""
# Each renewal writes a totalizer anew, and loses what was learnt about the last.
MOST_RENEWALS = 12
# A totalizer pairs terms that were true together in so many recent models, a bit for each.
REMEMBERED_MODELS = 300


class Goal:
    """The sum is rewritten by its cores, and encoded, only when a bound first restricts it."""

    def __init__(self, formula: Formula, oracle: Oracle, terms: Terms) -> None:
        self.terms = terms
        self._formula = formula
        self._oracle = oracle
        self._least, self._greatest = formula.problem.span(terms)
        self.width = self._greatest - self._least
        self._encoding: Totalizer | Adder | None = None
        self._loosest = self._renewals = 0
        self._histories: dict[int, int] = {}

    @property
    def floor(self) -> int:
        """No solution is below this."""
        return self._rewritten[0]

    def find_cores(self) -> None:
        """Now, and not when a bound first needs them."""
        _ = self._rewritten

    def at_most(self, bound: int) -> int:
        """A literal that can be true just when the sum is at most the bound, until `renew`."""
        if bound >= self._greatest:
            return TRUE
        if bound < self._least or bound < self.floor:
            return FALSE
        if self._encoding is None:
            self._encoding = encode_sum(self._oracle, sorted(self._rewritten[1], key=self._history))
        self._loosest = max(self._loosest, bound - self.floor)
        if isinstance(self._encoding, Adder):
            return self._encoding.propagating_at_most(bound - self.floor)
        return self._oracle.pausable(partial(self._encoding.at_most, bound - self.floor))

    def renew(self, bound: int) -> None:
        """Drop a large totalizer that was written for far looser bounds than this one.

        The next is smaller. It also sums side by side the terms that have been true together,
        which shortens proofs.
        """
        if (
            isinstance(self._encoding, Totalizer)
            and self._renewals < MOST_RENEWALS
            and 0 < 3 * (bound - self.floor) < 2 * self._loosest
            and self._loosest * len(self._rewritten[1]) >= WORTH_RENEWING
        ):
            self._encoding.retire()
            self._encoding, self._loosest = None, 0
            self._renewals += 1

    def observe(self, model: list[int]) -> None:
        """Note which terms are true, as one bit for each model, the latest highest."""
        self._histories = {
            literal: history >> 1 | (model[abs(literal) - 1] == literal) << REMEMBERED_MODELS
            for literal, history in self._histories.items()
        }

    def _history(self, addend: OrderEncoding) -> int:
        return self._histories.get(addend.at_least[1], 0) if len(addend.values) == 2 else 0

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
        self._histories = {addend.at_least[1]: 0 for addend in addends if len(addend.values) == 2}
        return constant + paid, addends
