"""The ways to find candidates, which compete for turns by the hypervolume that they add."""

from collections.abc import Callable
from dataclasses import dataclass

from paretosat.errors import LOG
from paretosat.finders.job import BACKEND_OF, COMPILED, Move, Report
from paretosat.lowering.mixed.problem import MixedProblem
from paretosat.lowering.problem import Problem

PLANE, WHOLE = (Move(method, "whole", has_start=False) for method in ("plane", "branch"))
"""These two give floors."""
# Each with the work of a call, and the number of decisions that it frees at first. A sweep is
# cheap to begin and finds many plans; HiGHS and CP-SAT take longer to begin, and so get more.
MOVES = {
    Move("dive", "doubt", has_start=False): (0.1, 50),
    Move("dive", "doubt"): (0.06, 300),
    Move("dive", "differing"): (0.06, 300),
    Move("branch", "doubt", has_start=False): (0.15, 50),
    Move("branch", "doubt"): (0.1, 80),
    Move("branch", "differing"): (0.1, 40),
    Move("dive", "switches"): (0.1, 8),
    Move("sweep", "doubt"): (0.03, 30),
    Move("sweep", "differing"): (0.03, 30),
    Move("sweep", "related"): (0.03, 30),
    Move("enumerate", "related"): (0.1, 6),
    Move("enumerate", "differing"): (0.1, 6),
    Move("branch", "related"): (0.1, 100),
    Move("dive", "reals", is_boxed=True): (0.1, 0),
    Move("dive", "differing", is_boxed=True): (0.06, 300),
    Move("branch", "doubt", is_boxed=True): (0.1, 30),
    WHOLE: (0.3, 0),
    Move("search", "whole", has_start=False): (0.3, 0),
    Move("wander", "whole", has_start=False): (0.3, 0),
    Move("search", "related"): (0.1, 100),
    Move("search", "differing", is_boxed=True): (0.1, 100),
}

# A move whose calls take more work than this starts in debt.
_SHORT_CALL = 0.2
# A move that trails may suit a later stage, so it keeps this share of what the leader gets.
_LEAST_SHARE = 0.02
# Gains fall by orders of magnitude during a run, so each is set against those of the last calls.
_MEMORY_OF_ALL, _MEMORY_OF_A_MOVE = 0.95, 0.8
# A neighbourhood that was finished grows, and one that was not shrinks. So most are finished.
_GROWTH, _GROWTH_IF_FRUITLESS, _SHRINKAGE = 1.05, 1.25, 0.75


def suits(problem: Problem | MixedProblem, backend: object, seeks_best: bool, move: Move) -> bool:
    """`backend` is what the user named."""
    name = BACKEND_OF[move.method]
    if backend not in ("auto", name) or (seeks_best and (move.is_boxed or name in COMPILED)):
        return False
    if isinstance(problem, MixedProblem):
        return name == "highs" and move != WHOLE  # which is made for its floors anyway
    if name == "enumerate":
        has_tables = problem.lookups or problem.products or problem.all_different
        return problem.opaque is None and bool(has_tables)
    return move.neighbourhood != "reals"


@dataclass
class Account:
    move: Move
    work_of_a_call: float
    size: float
    credit: float = 0.0
    reward: float = 0.0
    work: float = 0.0
    has_found: bool = False
    """Whether its last call found any solution."""
    trials: int = 0
    """Calls that had the work to show something."""
    totals: tuple[int, float, float] = (0, 0.0, 0.0)
    """Its calls, work and gain, for the log."""

    def rate(self, usual: float) -> float:
        """Until it has shown otherwise, it is taken to have the usual rate."""
        prior: float = self.work_of_a_call / 8 ** min(self.trials, 10)
        return (self.reward + usual * prior) / (self.work + prior)


class Moves:
    def __init__(self, is_suited: Callable[[Move], bool]) -> None:
        self.accounts = {move: Account(move, *MOVES[move]) for move in filter(is_suited, MOVES)}
        for account in self.accounts.values():
            # The long calls wait until a run has had time for several.
            account.credit = -(account.work_of_a_call**2) / _SHORT_CALL
        self._gain = self._work = 0.0

    def due(self, able: list[Account], *, is_opening: bool) -> Account:
        if not is_opening:
            return max(able, key=lambda each: each.credit)
        # The corners are far from any plan. A move that needs no start goes on while it finds some.
        far = [each for each in able if not each.move.has_start] or able
        return max(far, key=lambda each: (each.has_found, each.credit))

    def log(self) -> None:
        for move, account in self.accounts.items():
            name = f"{move.method} on {BACKEND_OF[move.method]}, {move.neighbourhood}"
            name += ", in a box" * move.is_boxed + ", with no start" * (not move.has_start)
            LOG.debug("%s: %d calls, %.2g units of work, gained %.2g", name, *account.totals)

    def keep_only(self, *backends: str) -> None:
        self.accounts = {
            move: own for move, own in self.accounts.items() if BACKEND_OF[move.method] in backends
        }

    def record(
        self, account: Account, report: Report, work: float, gain: float, rivals: list[Account]
    ) -> None:
        self._gain = _MEMORY_OF_ALL * self._gain + gain
        self._work = _MEMORY_OF_ALL * self._work + work
        reward = gain * self._work / self._gain if gain else 0.0
        account.reward = _MEMORY_OF_A_MOVE * account.reward + reward
        account.work = _MEMORY_OF_A_MOVE * account.work + work
        calls, all_work, all_gain = account.totals
        account.totals = calls + 1, all_work + work, all_gain + gain
        account.has_found = bool(report)
        account.trials += bool(report or report.is_finished or account.move.has_start or calls > 1)
        usual = max([each.rate(0) for each in rivals], default=0) or 1.0
        rates = [each.rate(usual) for each in rivals]
        shares = [max(_LEAST_SHARE, (rate / max(rates)) ** 2) for rate in rates]
        for each, share in zip(rivals, shares, strict=True):
            each.credit += work * share / sum(shares)
        account.credit -= work
        if report.is_refused:
            self.accounts.pop(account.move, None)
        elif report.is_finished:
            growth = _GROWTH if gain else _GROWTH_IF_FRUITLESS
            account.size = min(account.size * growth, report.choices)
        else:
            account.size = max(2, account.size * _SHRINKAGE)
            # What cannot shrink gets longer instead.
            is_tree = account.move.neighbourhood == "whole" and account.move.method != "wander"
            if is_tree or not (report or account.move.has_start):
                account.work_of_a_call *= 2
