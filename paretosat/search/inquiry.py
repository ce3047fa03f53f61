"""A line of single calls as an activity: whichever back end has the turn answers the next one."""

from collections.abc import Callable, Generator
from functools import partial

from paretosat.backends.base import BaseSolver
from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer
from paretosat.lowering.problem import Solution
from paretosat.search.backends import Backends
from paretosat.search.scheduler import Activity, Step, Steps, Task, Turn
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.dispatcher import Dispatcher

Call = Callable[[BaseSolver, Offer], Solution | None]
Inquiry = Generator[Call | Solution, Solution | None, None]
"""It yields a call, and is sent its answer. Or it yields a solution whose point is proven."""


def answering(
    name: str,
    inquiry: Inquiry,
    backends: Backends,
    *,
    share: Callable[[], float] | None = None,
    follows: Activity | None = None,
) -> Activity:
    """Its steps find the inquiry's new points. It begins with the leader of what it `follows`."""
    asked: Call | Solution | None = None
    answer: Solution | None = None

    def steps(offer: Offer, dispatcher: Dispatcher, turn: Turn) -> Steps:
        nonlocal asked, answer
        solver = Coordinator(backends.problem, dispatcher, backends.archive, turn.limit)
        while True:
            before, gain, found = dispatcher.work, 0, []
            try:
                asked = asked or inquiry.send(answer)
                if callable(asked):
                    answer, gain = asked(solver, offer), 1
                    asked = inquiry.send(answer)
            except StopIteration:
                return
            except OutOfWork:
                pass  # the call waits for the next turn, which may be another back end's
            if isinstance(asked, Solution):
                found = list(backends.archive.new([asked]))
                asked, answer, backends.latest = None, None, dispatcher
            yield Step(dispatcher.work - before, gain, found)

    def task(offer: Offer) -> Task:
        dispatcher = backends.dispatcher(offer, alone=offer.single_threaded)
        return Task(offer.name, partial(steps, offer, dispatcher), offer, dispatcher)

    def first() -> object:
        return follows and follows.leader and follows.leader.offer

    return Activity(name, backends.tasks(task, first), backends.budget, share=share)
