"""Whose turn it is, among the tasks of one activity. Work decides, and never the clock."""

from collections.abc import Callable
from dataclasses import dataclass

# Work is in units of about a second, and gain in points. Together the shares keep a run within
# three times what the best back end alone would take, plus a second.
# Most models that suit the first choice are done within its first turn.
FIRST_TURN = 0.5
# A shorter turn would go on a solver's set-up.
SHORTEST_TURN = 0.2
# The first turn goes on while it proves points about as quickly as a general solver ever does,
# up to a limit, and after that while it proves them about as quickly as they can be checked.
_GENERAL_PACE, _LONGEST_EXTENSION, _BEST_PACE = 0.02, 1.0, 0.0005
# The first choice may prove nothing until its end, so it keeps a large share whatever happens.
_SHARE_OF_FIRST = 0.6
# Enough to show a back end that is several times faster, and cheap if it is not.
_SHARE_OF_NEWCOMER = 0.25
# Below this many points in a unit, a better back end is likely, so trials wait for no round.
_SLOW_RATE = 10
# A back end that trails may suit a later stage, so it is never dropped.
_LEAST_SHARE = 1 / 32
# Rounds double, so with this weight on the past a rate is mostly that of the last round.
_MEMORY = 0.25


@dataclass
class _Account:
    credit: float = 0.0
    turn: float = 0.0
    work: float = 0.0
    progress: float = 0.0
    retired: bool = False
    losses: int = 0
    """For how many rounds in a row another has done better."""

    @property
    def rate(self) -> float:
        return -1.0 if self.retired else self.progress / self.work if self.work else 0.0


class Turns:
    """Rounds double in length. The leader, who proved most for its work, gets most of each.

    Back ends are numbered in the order in which they are expected to suit the problem. Between
    rounds the next one gets a trial turn. While progress is slow, the trials follow at once.
    """

    def __init__(self, admit: Callable[[int, bool], bool]) -> None:
        """`admit` says whether the back end of this number exists, and should have a trial now.

        It is also told whether the run is stalled or long, so that even a poor one is worth it.
        """
        self._admit = admit
        self._accounts = [_Account(FIRST_TURN, FIRST_TURN)]
        self._length = FIRST_TURN
        self._after_trial = False

    def due(self) -> list[int]:
        """Those that have credit left, the most promising first."""
        if len(self._accounts) == 1 and self._accounts[0].credit > 0 and not self.is_retired(0):
            return [0]  # asked at every step of a run that may have a million
        while not (due := [at for at in self.ranking() if self._accounts[at].credit > 0]):
            if not self._give_trial():
                self._begin_round()
        return due

    def ranking(self) -> list[int]:
        """All that still take turns, the most promising first."""
        active = [number for number, own in enumerate(self._accounts) if not own.retired]
        return sorted(active, key=lambda number: -self._accounts[number].rate)

    def is_retired(self, number: int) -> bool:
        return self._accounts[number].retired

    def limit(self, number: int) -> float:
        """The most work that one of its calls may take. Only the leader may run far into debt."""
        own = self._accounts[number]
        if number == self.leader:
            return own.turn
        return min(own.turn, max(own.credit, own.turn / 4, SHORTEST_TURN))

    @property
    def has_progress(self) -> bool:
        return self._accounts[self.leader].rate > 0

    @property
    def outpaces_general_solvers(self) -> bool:
        """Whether the run is still short, and too quick for one call a box to gain much."""
        return self._accounts[self.leader].rate > 1 / _GENERAL_PACE and not self._is_long

    def record(self, number: int, work: float, progress: float, *, charged: bool = True) -> bool:
        """Work on a thread that would have been idle is not charged. True if it ends the turn."""
        own = self._accounts[number]
        if len(self._accounts) == 1 and self._length == FIRST_TURN:
            own.credit += _extension(own.progress + progress) - _extension(own.progress)
        had_credit = own.credit > 0
        own.credit -= work * charged
        own.work += work
        own.progress += progress
        return had_credit and own.credit <= 0

    def retire(self, number: int) -> bool:
        """Give this back end no more turns. Returns whether another is left to take them."""
        self._accounts[number].retired = True
        return not self._accounts[self.leader].retired or self._give_trial()

    @property
    def leader(self) -> int:
        return max(range(len(self._accounts)), key=lambda number: self._accounts[number].rate)

    @property
    def _is_long(self) -> bool:
        return self._length >= 8 * FIRST_TURN

    def _give_trial(self) -> bool:
        leader = self._accounts[self.leader]
        stalled, slow = leader.progress < 2, leader.rate < _SLOW_RATE
        if self._after_trial and not slow:
            return False
        if not self._admit(len(self._accounts), stalled or self._is_long):
            return False
        share = 2 / 2 ** len(self._accounts) if stalled else _SHARE_OF_NEWCOMER
        turn = max(SHORTEST_TURN, share * self._length)
        self._accounts.append(_Account(turn, turn))
        self._after_trial = True
        return True

    def _begin_round(self) -> None:
        self._length *= 2
        self._after_trial = False
        leader = self.leader
        best = self._accounts[leader].rate
        for number, own in enumerate(self._accounts):
            own.losses = own.losses + 1 if own.rate < best else 0
            if number == leader:
                share = 1.0
            elif not best:
                share = max(_LEAST_SHARE, 0.5**number)
            elif number == 0:
                share = _SHARE_OF_FIRST / (own.losses if own.rate else 1)
            else:
                share = max(_LEAST_SHARE, own.rate / best / 2, 0.25 / 2**own.losses)
            own.turn = max(SHORTEST_TURN, share * self._length)
            # What a last call took beyond the credit is owed, so that shares hold in the long run.
            own.credit += share * self._length
            own.work, own.progress = _MEMORY * own.work, _MEMORY * own.progress


def _extension(progress: float) -> float:
    return min(_GENERAL_PACE * progress, _LONGEST_EXTENSION) + _BEST_PACE * progress
