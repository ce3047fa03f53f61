"""One call after another as an activity: whichever back end has the turn answers the next."""

from collections.abc import Callable, Generator
from contextlib import suppress

from paretosat.backends.base import BaseSolver
from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer
from paretosat.lowering.problem import Solution
from paretosat.search.backends import Backends
from paretosat.search.scheduler import Activity, Step, Steps
from paretosat.workers.coordinator import Coordinator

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
    has_ended = False

    def go_on(answer: Solution | None) -> None:
        nonlocal asked, has_ended
        try:
            asked = inquiry.send(answer)
        except StopIteration:
            asked, has_ended = None, True

    def steps(solver: Coordinator, offer: Offer) -> Steps:
        nonlocal asked
        while not has_ended:
            before, gain, found = solver.workers.work, 0, []
            if asked is None:
                go_on(None)
            # A call that is cut short waits for the next turn, which may be another back end's.
            with suppress(OutOfWork):
                if callable(asked):
                    go_on(asked(solver, offer))
                    gain = 1
            if isinstance(asked, Solution):
                found = list(backends.archive.new([asked]))
                asked, backends.latest = None, solver.workers
            yield Step(solver.workers.work - before, gain, found)

    return backends.activity(name, steps, share=share, follows=follows)
