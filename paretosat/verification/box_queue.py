"""Checkers take turns on one queue of boxes, so that a slow one cannot hold up the proof."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from math import ceil, inf

from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer, Suitability
from paretosat.errors import SolverError, UnsupportedError
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.search.backends import Remembered
from paretosat.search.scheduler import Activity, Step, Steps, Task, Turn, schedule
from paretosat.verification.checkers import Answer, Call
from paretosat.verification.cover import within
from paretosat.verification.setting import Setting
from paretosat.workers.dispatcher import Dispatcher, no_limit

# A call about many boxes is sized to take about this much work.
_WORK_OF_A_CALL = 0.1
# Of its list of boxes. Each node of a search is tested against all of them.
_FIRST_SIZE, _LARGEST_SIZE = 32, 1024
# The result is refuted by then, so a better counterexample is worth only a short wait.
_WORK_ON_A_WITNESS = 2.0
# A back end that is rated poor seldom proves a box empty with less work than this.
_WORK_OF_A_QUICK_BOX = 0.01


@dataclass
class _Opinion:
    offer: Offer
    solvers: Dispatcher
    size: int = _FIRST_SIZE
    """How many boxes its next call is given, if it takes many."""
    has_proven: bool = False

    def resize(self, boxes: int, work: float) -> None:
        """After a call about this many boxes."""
        if work > 3 * _WORK_OF_A_CALL:
            self.size = ceil(boxes / 2)
        elif work < _WORK_OF_A_CALL:
            self.size = min(max(self.size, 2 * boxes), _LARGEST_SIZE)


class BoxQueue:
    def __init__(self, problem: Problem, offers: Iterator[Offer], setting: Setting) -> None:
        self._setting, self._is_quick = setting, False
        self._made: list[_Opinion] = []

        def checker(offer: Offer) -> _Opinion:
            solvers = Dispatcher(problem, offer.load, setting.workers, setting.budget)
            self._made.append(_Opinion(offer, solvers))
            return self._made[-1]

        self._checkers = Remembered(map(checker, offers))

    @property
    def names(self) -> list[str]:
        """Those that proved anything, or else the first choice."""
        provers = [each for each in self._made if each.has_proven] or self._made[:1]
        return [each.offer.name for each in provers]

    def close(self) -> None:
        for checker in self._made:
            checker.solvers.close()

    def first_in(
        self,
        boxes: Sequence[Vector],
        call_of: Callable[[Offer], Call],
        step: str,
        excluded: Sequence[Vector] = (),
    ) -> Solution | None:
        """The first solution that a call finds, or None once every box has been answered."""
        queue, setting = deque(boxes), self._setting

        def task(checker: _Opinion) -> Task:
            checker.solvers.excluded += excluded[len(checker.solvers.excluded) :]
            steps = partial(self._steps, checker, call_of(checker.offer), queue, step)
            return Task(checker.offer.name, steps, checker.offer, checker.solvers)

        setting.progress.begin(step, len(boxes))
        tasks = map(task, self._checkers)
        is_auto = setting.backend == "auto"
        activity = Activity(
            step, tasks if is_auto else [*tasks], setting.budget, admits=self._admits
        )
        steps = schedule(activity, budget=setting.budget) if queue else ()
        return next((found for _, each in steps for found in each.found), None)

    def _admits(self, offer: Offer, *, is_stalled: bool, is_quick: bool) -> bool:
        return offer.suitability > Suitability.POOR or (is_stalled and not self._is_quick)

    def _steps(
        self, checker: _Opinion, call: Call, queue: deque[Vector], step: str, turn: Turn
    ) -> Steps:
        """Boxes leave the queue for good only when an answer says that they are empty."""
        solvers, asked, progress = (
            checker.solvers,
            dict[int, list[Vector]](),
            self._setting.progress,
        )

        def take() -> list[Vector] | None:
            if not queue or not turn.is_due():
                return None
            size = min(checker.size, ceil(len(queue) / solvers.size)) if call.takes_many else 1
            boxes = [queue.popleft() for _ in range(size)]
            asked[id(boxes)] = boxes
            return boxes

        try:
            while queue:
                progress.step, before = f"{step}, on {checker.offer.name}", solvers.work
                outcomes = solvers.outcomes(
                    take, call.ask, turn.limit if call.may_be_cut else no_limit
                )
                for boxes, answer in filter(None, outcomes):
                    del asked[id(boxes)]
                    found, left, own_work = (
                        Answer(None, boxes) if isinstance(answer, OutOfWork) else answer
                    )
                    proven, work = len(boxes) - len(left), solvers.work - before
                    checker.has_proven |= proven > 0
                    if found:
                        found = _witness(solvers, found, boxes, is_final=not call.takes_many)
                        yield Step(work, 0, [found])
                    if proven:
                        queue.extendleft(reversed(left))
                    else:
                        queue.extend(left)  # a hard box waits until turns are longer
                    self._is_quick = work < _WORK_OF_A_QUICK_BOX * proven
                    checker.resize(len(boxes), inf if left else own_work)
                    progress.done += proven
                    before = solvers.work
                    yield Step(work, proven, keeps_turn=True)
                if queue:
                    yield Step(0, 0)
        finally:
            queue.extend(box for boxes in asked.values() for box in boxes)


def _witness(
    solvers: Dispatcher, found: Solution, boxes: Sequence[Vector], *, is_final: bool
) -> Solution:
    """A point of the front says more than any solution would, so look for one briefly."""
    if not is_final:
        box = found.point
        with suppress(OutOfWork, UnsupportedError):
            found = solvers.ask(lambda own: own.undominated(box), _WORK_ON_A_WITNESS) or found
    if not any(within(found.point, box) for box in boxes):
        raise SolverError("the back end's solution is not where it was asked for")
    return found
