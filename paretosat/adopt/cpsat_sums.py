"""Checks all plain linear rules of a CP-SAT model at once. They are most of a large model."""

from collections.abc import Sequence

import numpy as np

from paretosat.adopt.cpsat_rules import Rule

_LARGEST = 2**62  # The sums are taken in int64, which overflows silently.


class PlainSums:
    def __init__(self, rules: Sequence[Rule]) -> None:
        sums = {
            place: (rule.arguments[0][0], rule.arguments[1])
            for place, rule in enumerate(rules)
            if rule.kind == "linear" and not rule.enforcement
            if rule.arguments[0][0] and len(rule.arguments[1]) == 2
        }
        self.others = [place for place in range(len(rules)) if place not in sums]
        rows = [terms for terms, _ in sums.values()]
        self._heaviest = max([sum([abs(c) for _, c in terms]) for terms in rows], default=_LARGEST)
        if self._heaviest < _LARGEST:
            self._variables, self._weights = np.array([at for terms in rows for at in terms]).T
            self._starts = np.cumsum([0, *map(len, rows[:-1])])
            self._lows, self._highs = np.array([domain for _, domain in sums.values()], np.int64).T

    def hold(self, values: Sequence[int]) -> bool:
        """False too where a sum might overflow."""
        if self._heaviest * max(1, max(values, default=0), -min(values, default=0)) >= _LARGEST:
            return False
        totals = np.add.reduceat(np.array(values)[self._variables] * self._weights, self._starts)
        return bool(((self._lows <= totals) & (totals <= self._highs)).all())
