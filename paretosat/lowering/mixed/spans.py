"""The bounds that a mixed problem's rows imply, from which each big-M is taken."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from math import inf, isinf

from paretosat.lowering.builder import Poll
from paretosat.lowering.mixed.rows import Affine, Extreme, FloatRow

# Tightening until nothing changes may never end, so each column's changes are counted.
_MOST_CHANGES = 6
# As a share of a sum's terms, and an error that a solver's own tolerance covers.
_ROUNDING, _UNSEEN = 1e-14, 1e-10

Cases = defaultdict[int, dict[int, tuple[float, float]]]
"""By literal, the bounds on columns that hold while it is true."""


class Spans:
    def __init__(self, lows: Iterable[float], highs: Iterable[float], switches: set[int]) -> None:
        """`switches` are the integer columns that are 0 or 1."""
        self.lows, self.highs, self._switches = list(lows), list(highs), switches

    def of(self, affine: Affine) -> tuple[float, float]:
        least = greatest = affine.constant
        for index, weight in affine.terms.items():
            least += weight * (self.lows if weight > 0 else self.highs)[index]
            greatest += weight * (self.highs if weight > 0 else self.lows)[index]
        return least - _error(affine.constant, least), greatest + _error(affine.constant, greatest)

    def tighten(self, rows: Sequence[FloatRow], extremes: Sequence[Extreme], poll: Poll) -> None:
        """A bound that one case gives may rest on a bound that the rows gave, and the reverse."""
        cases: Cases = defaultdict(dict)
        choices = [each for row in rows if (each := self._choice(row))]
        self._join_cases(rows, choices, cases)
        self._propagate(rows, extremes, poll)
        while self._join_cases(rows, choices, cases):
            self._propagate(rows, extremes, poll)

    def _propagate(self, rows: Sequence[FloatRow], extremes: Sequence[Extreme], poll: Poll) -> None:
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

    def _choice(self, row: FloatRow) -> list[int]:
        """Literals of which this row needs one to be true, as a clause does. Else empty."""
        terms = row.affine.terms
        if row.guard is not None or not self._switches.issuperset(terms):
            return []
        for side in row.sides():
            if self.of(side)[1] > 0 and not (row.equal and min(side.terms.values(), default=0) > 0):
                return [index if weight < 0 else ~index for index, weight in side.terms.items()]
        return []

    def _join_cases(self, rows: Sequence[FloatRow], choices: list[list[int]], cases: Cases) -> bool:
        """A column that is bounded in each case of a choice is bounded.

        If one case is missing, it is bounded while that one is false. Returns whether any bound
        is new, and not only tighter.
        """
        gained = False

        def bound(guard: int | None, index: int, low: float, high: float) -> None:
            nonlocal gained
            old = self.lows[index], self.highs[index]
            old = old if guard is None else cases[guard].get(index, old)
            new = max(low, old[0]), min(high, old[1])
            gained |= new[0] > old[0] == -inf or new[1] < old[1] == inf
            if guard is None:
                self.lows[index], self.highs[index] = new
            else:
                cases[guard][index] = new

        for row in rows:
            for side in row.sides() if row.guard is not None else ():
                for found in self._implied(side):
                    bound(row.guard, *found)
        for literals in [*([guard, ~guard] for guard in cases if guard >= 0), *choices]:
            known = [cases[literal] for literal in literals if cases.get(literal)]
            for index in dict.fromkeys(index for each in known[:2] for index in each):
                missing = [each for each in literals if index not in cases.get(each, ())]
                if len(missing) <= 1:
                    lows, highs = zip(
                        *(each[index] for each in known if index in each), strict=True
                    )
                    bound(~missing[0] if missing else None, index, min(lows), max(highs))
        return gained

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
        error, found = _error(rule.constant, *least.values()), []
        for index in endless or least:
            weight = rule.terms[index]
            end = (slack + least[index] + error) / weight
            found.append((index, -inf, end) if weight > 0 else (index, end, inf))
        return found


def _error(*terms: float) -> float:
    """A bound that is too tight loses solutions, so one that large terms leave is widened."""
    error = _ROUNDING * sum(map(abs, terms))
    return error if error > _UNSEEN else 0.0
