"""How much of a run goes to candidates. One that is about to end must not pay for them.

Time is in seconds under a time limit, and else in units of work.
"""

from bisect import bisect_right
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

LITTLE, SOME, MOST = 0.05, 0.3, 0.9
# Most runs that ever end are short. With no limit, the user waits for the whole front, so the
# finders get more than a little only in a long one.
_SHORT_RUN, _LONG_RUN = 1.0, 60.0
# Estimates of what is left are rough, so only so many times the run so far is clearly too long.
_HOPELESS = 10
# Under a time limit, the drivers have this part of it nearly to themselves: half of it, if they
# finish no call in that half.
_PART_OF_THE_LIMIT = 0.2
# With a gap to reach, they have only what a small model takes.
_LEAD_BEFORE_A_GAP = 0.2
# A shorter call would go on a solver's set-up.
_SHORTEST_CALL = 0.3
# The finders are spent once the last half of their work added less of the hypervolume than this.
_LITTLE_GAIN = 1e-3


class Stage(NamedTuple):
    spent: float
    left: float
    seeks_gap: bool
    has_answers: bool
    to_finish: float
    """What the drivers would still need, at their pace so far."""
    is_gaining: bool

    @property
    def lead(self) -> float:
        """Until then the drivers go first."""
        if self.seeks_gap:
            return _LEAD_BEFORE_A_GAP
        part = _PART_OF_THE_LIMIT * (1 if self.has_answers else 1 / 2)
        return min(part * (self.spent + self.left), _LONG_RUN)

    @property
    def share(self) -> float:
        """Of the time from now on."""
        if self.spent < self.lead:
            return LITTLE if self.spent >= _SHORT_RUN else 0
        if self.seeks_gap:
            return MOST if self.is_gaining else SOME
        if self.left == inf:
            return SOME if self.is_gaining and self.to_finish > _HOPELESS * self.spent else LITTLE
        # Once the finders gain little, even a slight chance of the whole front is worth more.
        if self.to_finish < self.left * (1 / 2 if self.is_gaining else 4):
            return LITTLE
        return MOST if self.is_gaining or not self.has_answers else SOME

    @property
    def patience(self) -> float:
        """The most that a driver's call may take. A call that is cut short may lose its work."""
        if self.spent < self.lead:
            return max(_SHORTEST_CALL, self.lead - self.spent, self.lead / 2)
        return max(
            _SHORTEST_CALL, (1 - self.share) * (self.left if self.left < inf else 4 * self.spent)
        )


def is_gaining(gains: Sequence[tuple[float, float]], work: float) -> bool:
    """`gains` has all that was gained after each amount of work."""
    _, half_way = gains[bisect_right(gains, work / 2, key=lambda each: each[0]) - 1]
    return work < _SHORT_RUN or gains[-1][1] == 0 or gains[-1][1] - half_way > _LITTLE_GAIN
