"""The bounds that a mixed problem's rows imply, from which each big-M is taken."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from math import inf, isinf

from paretosat.model.builder import Poll
from paretosat.model.mixed.rows import Affine, Extreme, FloatRow

# Tightening until nothing changes may never end, so each column's changes are counted.
_MOST_CHANGES = 6


class Spans:
    def __init__(self, lows: Iterable[float], highs: Iterable[float]) -> None:
        self.lows, self.highs = list(lows), list(highs)

    def of(self, affine: Affine) -> tuple[float, float]:
        least = greatest = affine.constant
        for index, weight in affine.terms.items():
            least += weight * (self.lows if weight > 0 else self.highs)[index]
            greatest += weight * (self.highs if weight > 0 else self.lows)[index]
        return least, greatest

    def tighten(self, rows: Sequence[FloatRow], extremes: Sequence[Extreme], poll: Poll) -> None:
        self._join_cases(rows)
        rules: list[Affine | Extreme] = [
            side for row in rows if row.guard is None for side in row.sides()
        ]
        rules += extremes
        users: defaultdict[int, list[int]] = defaultdict(list)
        for place, rule in enumerate(rules):
            for affine in rule.operands if isinstance(rule, Extreme) else [rule]:
                for index in affine.terms:
                    users[index].append(place)
        waiting, queued = deque(range(len(rules))), [True] * len(rules)
        changes = [0] * len(self.lows)
        while waiting:
            poll()
            place = waiting.popleft()
            queued[place] = False
            for index, low, high in self._implied(rules[place]):
                old_low, old_high = self.lows[index], self.highs[index]
                if low <= old_low and high >= old_high:
                    continue
                self.lows[index], self.highs[index] = max(low, old_low), min(high, old_high)
                changes[index] += 1
                is_first = low > old_low == -inf or high < old_high == inf
                if is_first or changes[index] <= _MOST_CHANGES:
                    for user in users[index]:
                        if not queued[user]:
                            queued[user] = True
                            waiting.append(user)

    def _join_cases(self, rows: Sequence[FloatRow]) -> None:
        """A column that is bounded both when a literal is true and when it is false is bounded."""
        cases: dict[tuple[int, int], tuple[float, float]] = {}
        for row in rows:
            if row.guard is not None:
                for side in row.sides():
                    for index, low, high in self._implied(side):
                        old_low, old_high = cases.get((index, row.guard), (-inf, inf))
                        cases[index, row.guard] = max(low, old_low), min(high, old_high)
        for (index, guard), (low, high) in cases.items():
            other_low, other_high = cases.get((index, ~guard), (-inf, inf))
            self.lows[index] = max(self.lows[index], min(low, other_low))
            self.highs[index] = min(self.highs[index], max(high, other_high))

    def _implied(self, rule: Affine | Extreme) -> list[tuple[int, float, float]]:
        if isinstance(rule, Extreme):
            lows, highs = zip(*map(self.of, rule.operands), strict=True)
            return [(rule.target, max(lows) if rule.greatest else min(lows), max(highs))]
        least = {
            index: weight * (self.lows if weight > 0 else self.highs)[index]
            for index, weight in rule.terms.items()
        }
        endless = [index for index, value in least.items() if isinf(value)]
        if len(endless) > 1:
            return []
        least.update(dict.fromkeys(endless, 0.0))
        slack = -rule.constant - sum(least.values())
        found = []
        for index in endless or least:
            weight = rule.terms[index]
            end = (slack + least[index]) / weight
            found.append((index, -inf, end) if weight > 0 else (index, end, inf))
        return found
