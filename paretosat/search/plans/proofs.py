"""What is cheap to prove, on back ends that may: weighted sums, and the candidates themselves."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import count

import numpy as np

from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer
from paretosat.lowering.problem import Solution, Vector
from paretosat.search.backends import Backends
from paretosat.search.plans.aims import whole
from paretosat.search.plans.plans import Plans
from paretosat.search.plans.pool import LEAST_WEIGHT
from paretosat.search.scheduler import Activity, Step, Steps
from paretosat.workers.coordinator import Coordinator

# Of what the finders have had. It is more while points come, or where nothing else gives a bound.
_SHARE_IN_VAIN, _SHARE_OF_USE = 0.03, 0.15
# A few calls in a row may find known points, or be hard, by chance.
_MOST_MISSES = 3
# Until the finders have had this much, the user has too few plans to spare them a long call.
_LEAD = 2.0
# A candidate whose proof takes more work is not cheap.
_WORK_OF_A_PROOF = 0.2

Attempt = Callable[[Coordinator], Solution | None]
"""It gives a solution whose point is proven, or None."""


def proofs(plans: Plans, backends: Backends) -> list[Activity]:
    def is_only_bound() -> bool:
        return bool(plans.finding and not plans.finding.has_planes)

    sums = _activity(
        "weighted sums",
        _sums(plans),
        plans,
        backends,
        lambda offer: offer.bounds_sums,
        is_only_bound,
    )
    own = _activity(
        "proofs of candidates",
        _candidates(plans),
        plans,
        backends,
        lambda offer: offer is backends.first and offer.quick_nearest,
        lambda: False,
    )
    return [sums, own]


def _activity(
    name: str,
    attempts: Iterator[Attempt],
    plans: Plans,
    backends: Backends,
    where: Callable[[Offer], bool],
    is_needed: Callable[[], bool],
) -> Activity:
    misses = _MOST_MISSES

    def share() -> float:
        if plans.finding is None or (spent := plans.spent(plans.activity)) < _LEAD:
            return 0
        is_of_use = misses < _MOST_MISSES or is_needed()
        return float(
            plans.spent(activity) < spent * (_SHARE_OF_USE if is_of_use else _SHARE_IN_VAIN)
        )

    def steps(solver: Coordinator, _: Offer) -> Steps:
        nonlocal misses
        for attempt in attempts:
            before, found = solver.workers.work, []
            with suppress(OutOfWork):
                found = list(backends.archive.new(filter(None, [attempt(solver)])))
            if found:
                backends.latest = solver.workers
            misses = 0 if found else misses + 1
            # An answer from the archive takes no work, and must still use up the share.
            yield Step(solver.workers.work - before + 1e-3, len(found), found)

    activity = backends.activity(name, steps, share=share, where=where)
    return activity


def _sums(plans: Plans) -> Iterator[Attempt]:
    """The middle, and then by turns those that face the deepest corner, and any at all."""
    pool, finding, random = plans.pool, plans.finding, np.random.default_rng(0)
    assert finding
    least = partial(_least, plans.knowledge.limit)
    yield partial(least, whole(1 / pool.ranges))
    for number in count():
        is_for_gap = not number % 2 or not finding.has_planes
        weights = finding.aims.for_the_gap() if is_for_gap else None
        yield partial(
            least, weights or whole((random.choice(pool.weights) + LEAST_WEIGHT) / pool.ranges)
        )


def _least(limit: Vector, weights: Vector, solver: Coordinator) -> Solution | None:
    """Even a call that is cut short leaves a floor. With a weight of 0, a tie may be dominated."""
    found = solver.optimise(limit, weights)
    return found if all(weights) else None


def _candidates(plans: Plans) -> Iterator[Attempt]:
    """A good candidate leaves a tiny box, in which any undominated solution is on the front."""
    random = np.random.default_rng(0)
    while True:
        own = list(plans.own())
        box = own[random.integers(len(own))] if own else None
        yield partial(_undominated, box)


def _undominated(box: Vector | None, solver: Coordinator) -> Solution | None:
    return solver.undominated(box, _WORK_OF_A_PROOF) if box else None
