"""A driver on a back end, as a task. Each back end runs one of its own, on the shared archive."""

from collections.abc import Iterator
from functools import partial

from paretosat.aem import aem
from paretosat.archive import Archive
from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer
from paretosat.box import box
from paretosat.gia import gia
from paretosat.lowering.problem import Solution
from paretosat.oia import oia
from paretosat.search import selection
from paretosat.search.backends import Backends
from paretosat.search.scheduler import Activity, Step, Steps, Task, Turn
from paretosat.tpa import tpa
from paretosat.workers.coordinator import Coordinator
from paretosat.workers.dispatcher import Dispatcher

ONE_CALL_AT_A_TIME = {"gia": gia, "oia": oia, "aem": aem, "tpa": tpa}
# `oia` proves nothing before its end, so its solutions count. Most are dominated later.
_WORTH_OF_A_SOLUTION = 0.1


def drivers(backends: Backends, algorithm: str) -> Activity:
    """Its steps find a solution for each point that the archive lacks."""

    def task(offer: Offer) -> Task:
        name = selection.driver(backends.problem, offer) if algorithm == "auto" else algorithm
        excludes, spreads = name in ("gia", "oia"), algorithm != "auto"
        dispatcher = backends.dispatcher(offer, excludes=excludes, spreads=spreads)
        steps = partial(_steps, name, offer, dispatcher, backends)
        return Task(f"{name} on {offer.name}", steps, offer, dispatcher)

    return Activity("the front", backends.tasks(task), backends.budget)


def _steps(
    name: str, offer: Offer, dispatcher: Dispatcher, backends: Backends, turn: Turn
) -> Steps:
    archive, is_serial = backends.archive, name in ONE_CALL_AT_A_TIME
    batches, given, before = None, 0, 0.0

    def limit() -> float:
        # The calls of a serial driver share one limit for the step, which began at `before`.
        return 0 if is_serial and dispatcher.work - before >= turn.limit() else turn.limit()

    solver = Coordinator(backends.problem, dispatcher, archive, limit)
    while True:
        # It reads the archive only when it starts, so it starts again once others have added to it.
        if batches is None or (is_serial and len(archive.points) > given):
            batches = _batches(name, offer, solver, archive)
        before, progress, seen = dispatcher.work, archive.progress, len(archive.found)
        try:
            if (batch := next(batches, None)) is None:
                return
        except OutOfWork:
            batches, batch = None, []
        # A serial driver repeats no point, unless its back end is at fault. The run then says so.
        if not is_serial:
            batch = list(archive.new(batch))
        if batch:
            backends.latest = dispatcher
        given, gain = len(archive.points) + len(batch), archive.progress - progress + len(batch)
        if name == "oia":
            gain += _WORTH_OF_A_SOLUTION * (len(archive.found) - seen)
        yield Step(dispatcher.work - before, gain, batch, dispatcher.awaited)


def _batches(
    name: str, offer: Offer, solver: Coordinator, archive: Archive
) -> Iterator[list[Solution]]:
    if name == "oia":  # one call proves all its points, so no turn should end between them
        return map(list, [oia(solver, archive)])
    if driver := ONE_CALL_AT_A_TIME.get(name):
        return ([found] for found in driver(solver, archive))
    # Numbers that are too wide for a sweep leave `bnb` one box at a time.
    if name == "box" or not offer.sweeper:
        return box(solver, archive)
    from paretosat.bnb.driver import bnb  # late, since it imports Numba

    return bnb(solver, archive, offer.sweeper)
