"""A driver's questions as an activity: whichever back end has the turn answers the next ones."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import mul
from typing import Any, TypeVar

from paretosat.backends.meter import OutOfWork
from paretosat.backends.mixed import MixedSolver, Unsettled
from paretosat.backends.offer import MixedOffer, Suitability
from paretosat.continuous.archive import MixedArchive, Ranges
from paretosat.errors import UnsupportedError
from paretosat.geometry.depths import FAR, Floor
from paretosat.lowering.mixed.problem import MixedSolution
from paretosat.search.scheduler import Activity, Step, Steps, Task, Turn, schedule
from paretosat.workers.dispatcher import Dispatcher
from paretosat.workers.solvers import Solvers

Question = TypeVar("Question")
Answer = TypeVar("Answer")


class Questions:
    """One that a back end cannot settle goes to the others. One that settles it takes its place."""

    _take: Callable[[], Any]
    _call: Callable[[MixedSolver, Any], Any]

    def __init__(
        self, offers: Sequence[MixedOffer], solvers: Solvers, archive: MixedArchive
    ) -> None:
        self._budget, self._unanswered = solvers.budget, deque[Any]()
        self._dispatchers = {
            offer: solvers.dispatcher(archive.problem, offer, archive.add_candidate)
            for offer in (offers[0], *(other for other in offers[1:] if other.suitability))
        }
        tasks = [
            Task(offer.name, partial(self._steps, dispatcher), offer, dispatcher)
            for offer, dispatcher in self._dispatchers.items()
        ]
        self.activity = Activity("the front", tasks, solvers.budget)
        self.sides: list[Activity] = []

    def one(self, call: Callable[[MixedSolver], Answer]) -> Answer:
        [(_, answer)] = self.each(partial(next, iter([True]), None), lambda solver, _: call(solver))
        if isinstance(answer, Unsettled):
            raise answer
        return answer

    def each(
        self, take: Callable[[], Question | None], call: Callable[[MixedSolver, Question], Answer]
    ) -> Iterator[tuple[Question, Answer | Unsettled]]:
        """Keep every solver busy with what `take` gives, until none is and it gives nothing."""
        self._take, self._call = take, partial(_try, call)
        self._unanswered.clear()
        if self._has_more():
            for _, step in schedule(self.activity, self.sides, budget=self._budget, is_last=False):
                yield from step.found

    def _has_more(self) -> bool:
        if not self._unanswered and (question := self._take()) is not None:
            self._unanswered.append(question)
        return bool(self._unanswered)

    def _steps(self, dispatcher: Dispatcher, turn: Turn) -> Steps:
        failed: list[tuple[Any, Unsettled]] = []

        def take() -> Any:
            may_ask = not failed and turn.is_due() and self._has_more()
            return self._unanswered.popleft() if may_ask else None

        while True:
            before = dispatcher.work
            for question, answer in filter(None, dispatcher.outcomes(take, self._call, turn.limit)):
                found = []
                if isinstance(answer, OutOfWork):
                    self._unanswered.append(question)
                elif isinstance(answer, Unsettled):
                    failed.append((question, answer))
                else:
                    dispatcher.has_proven, found = True, [(question, answer)]
                work, before = dispatcher.work - before, dispatcher.work
                yield Step(work, len(found), found, keeps_turn=True)
            outdone = None
            while failed:
                question, failure = failed.pop()
                other, answer = self._ask_others(dispatcher, question, failure)
                if other and other.suitability > Suitability.POOR:
                    outdone = failure
                yield Step(0, 0, [(question, answer)], keeps_turn=True)
            if outdone and not turn.is_alone():
                raise outdone
            if not self._has_more():
                return
            yield Step(0, 0)

    def _ask_others(
        self, failing: Dispatcher, question: Any, failure: Unsettled
    ) -> tuple[MixedOffer | None, Any]:
        call = self._call  # it may be sent to a cluster, which this object cannot be
        for offer, dispatcher in self._dispatchers.items():
            if dispatcher is not failing:
                dispatcher.prepare()
                answer = dispatcher.ask(lambda solver: call(solver, question))
                if not isinstance(answer, Unsettled):
                    dispatcher.has_proven = True
                    return offer, answer
        return None, failure


def _try(
    call: Callable[[MixedSolver, Question], Answer], solver: MixedSolver, question: Question
) -> Answer | Unsettled:
    try:
        return call(solver, question)
    except UnsupportedError as error:
        return Unsettled(str(error))


def least_under(
    solver: MixedSolver, scale: Ranges, floor: Floor, slack: float, margin: float
) -> MixedSolution | None:
    """A solution that shows the floor to be false, within `slack` of the least, if there is one.

    The solver's own tolerances may take it outside the question, but not by half the margin.
    """
    weights, worth = scale.weights(floor.weights)
    cutoff = (
        float(weights @ scale.least) + worth * floor.level if floor.level < FAR else float("inf")
    )
    found = solver.least(scale.box(floor.box), weights, worth * slack, cutoff)
    if found is not None:
        shares = scale.shares(found.point).tolist()
        excess = [share - bound for share, bound in zip(shares, floor.box, strict=True)]
        if max(*excess, sum(map(mul, floor.weights, shares)) - floor.level) > margin / 2:
            raise Unsettled("the solver cannot tell solutions apart to within the tolerance")
    return found
