"""A sum that is minimised: an objective, or a weighted sum of them."""

from functools import cached_property

from paretosat.backends.sat.formula import Formula
from paretosat.encodings.adder import Adder
from paretosat.encodings.sink import FALSE, TRUE, ClauseSink
from paretosat.encodings.sums import encode_sum
from paretosat.encodings.totalizer import Totalizer
from paretosat.model.problem import Terms


class Goal:
    """Encoded once, at the first bound that says anything."""

    def __init__(self, formula: Formula, sink: ClauseSink, terms: Terms) -> None:
        self.terms = terms
        self._formula = formula
        self._sink = sink
        self._least, self._greatest = formula.problem.span(terms)

    def at_most(self, bound: int) -> int:
        """A literal that can be true just when the sum is at most the bound."""
        if bound >= self._greatest:
            return TRUE
        if bound < self._least:
            return FALSE
        constant, encoding = self._encoded
        return encoding.at_most(bound - constant)

    @cached_property
    def _encoded(self) -> tuple[int, Totalizer | Adder]:
        constant, ladders = self._formula.ladders(self.terms)
        return constant, encode_sum(self._sink, ladders)
