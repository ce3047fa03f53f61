"""Checkers take turns on one queue of boxes, so that a slow one cannot hold up the proof."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import ceil, inf

from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer, Suitability
from paretosat.errors import SolverError, UnsupportedError
from paretosat.lowering.problem import Problem, Solution, Vector
from paretosat.search.turns import Turns
from paretosat.verification.checkers import Answer, Call
from paretosat.verification.cover import within
from paretosat.verification.setting import Setting
from paretosat.workers.coordinator import Coordinator

# A call about many boxes is sized to take about this much work.
_WORK_OF_A_CALL = 0.1
_FIRST_SIZE, _LARGEST_SIZE = 32, 1024
_WORK_ON_A_WITNESS = 2.0
# A back end that is rated poor seldom proves a box empty with less work than this.
_WORK_OF_A_QUICK_BOX = 0.01


@dataclass
class _Checker:
    offer: Offer
    solver: Coordinator
    size: int = _FIRST_SIZE
    """How many boxes its next call is given, if it takes many."""
    has_proven: bool = False

    def resize(self, boxes: int, work: float) -> None:
        """After a call about this many boxes."""
        if work > 3 * _WORK_OF_A_CALL:
            self.size = ceil(boxes / 2)
        elif work < _WORK_OF_A_CALL:
            self.size = min(max(self.size, 2 * boxes), _LARGEST_SIZE)


class Rotation:
    def __init__(self, problem: Problem, offers: Iterator[Offer], setting: Setting) -> None:
        self._problem, self._offers, self._setting = problem, offers, setting
        self._checkers: list[_Checker] = []
        self._upcoming: Offer | None = next(offers)
        self._is_alone = setting.backend != "auto"
        """Whether no other could take a turn, so that cutting a call short would only lose work."""
        self._one_gave_up = self._is_quick = False
        self._admit(0, True)

    @property
    def names(self) -> list[str]:
        """Those that proved anything, or else the first choice."""
        provers = [each for each in self._checkers if each.has_proven] or self._checkers[:1]
        return [each.offer.name for each in provers]

    def close(self) -> None:
        for checker in self._checkers:
            checker.solver.close()

    def first_in(
        self,
        boxes: Sequence[Vector],
        call_of: Callable[[Offer], Call],
        step: str,
        excluded: Sequence[Vector] = (),
    ) -> Solution | None:
        """The first solution that a call finds, or None once every box has been answered."""
        queue, turns = deque(boxes), Turns(self._admit)
        self._setting.progress.begin(step, len(boxes))
        while queue:
            checker = self._checkers[number := turns.due()[0]]
            self._setting.progress.step = f"{step}, on {checker.offer.name}"
            checker.solver.prepare()
            for point in excluded[len(checker.solver.excluded) :]:
                checker.solver.exclude(point)
            if found := self._take_turn(turns, number, call_of(checker.offer), queue):
                return found
        return None

    def _admit(self, number: int, even_if_poor: bool) -> bool:
        if number < len(self._checkers):
            return True
        offer = self._upcoming = self._upcoming or next(self._offers, None)
        takes_poor = self._one_gave_up or (even_if_poor and not self._is_quick)
        if offer is None:
            self._is_alone = number == 1
        elif takes_poor or offer.suitability > Suitability.POOR:
            solver = Coordinator(
                self._problem, offer.load, self._setting.workers, self._setting.budget
            )
            self._checkers.append(_Checker(offer, solver))
            self._upcoming = None
        return number < len(self._checkers)

    def _take_turn(
        self, turns: Turns, number: int, call: Call, queue: deque[Vector]
    ) -> Solution | None:
        """Boxes leave the queue for good only when an answer says that they are empty."""
        checker = self._checkers[number]
        solver, asked = checker.solver, dict[int, list[Vector]]()

        def take() -> list[Vector] | None:
            if not queue or number not in turns.due():
                return None
            is_limited = call.may_be_cut and not self._is_alone
            solver.work_limit = turns.limit(number) if is_limited else inf
            size = min(checker.size, ceil(len(queue) / solver.size)) if call.takes_many else 1
            boxes = [queue.popleft() for _ in range(size)]
            asked[id(boxes)] = boxes
            return boxes

        counted = solver.work
        try:
            for boxes, answer in filter(None, solver.outcomes(take, call.ask)):
                del asked[id(boxes)]
                found, left, work = Answer(None, boxes) if isinstance(answer, OutOfWork) else answer
                proven = len(boxes) - len(left)
                checker.has_proven |= proven > 0
                if found:
                    return _witness(solver, found, boxes, is_final=not call.takes_many)
                if proven:
                    queue.extendleft(reversed(left))
                else:
                    queue.extend(left)  # a hard box waits until turns are longer
                checker.resize(len(boxes), inf if left else work)
                self._setting.progress.done += proven
                turns.record(number, solver.work - counted, proven)
                if number == turns.leader:
                    self._is_quick = solver.work - counted < _WORK_OF_A_QUICK_BOX * proven
                counted = solver.work
        except UnsupportedError:  # such as a search that outgrows its memory
            self._one_gave_up = True
            solver.close()
            queue.extend(box for boxes in asked.values() for box in boxes)
            if not turns.retire(number):
                raise
        return None


def _witness(
    solver: Coordinator, found: Solution, boxes: Sequence[Vector], *, is_final: bool
) -> Solution:
    """A point of the front says more than any solution would, so look for one briefly."""
    if not is_final:
        solver.work_limit = _WORK_ON_A_WITNESS
        with suppress(OutOfWork, UnsupportedError):
            found = solver.undominated(found.point) or found
    if not any(within(found.point, box) for box in boxes):
        raise SolverError("the back end's solution is not where it was asked for")
    return found
