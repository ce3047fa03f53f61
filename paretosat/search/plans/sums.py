"""Weighted sums on a back end that may prove. One that ends is a point, and any gives a floor."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count

import numpy as np

from paretosat.backends.meter import OutOfWork
from paretosat.backends.offer import Offer
from paretosat.lowering.problem import Vector
from paretosat.search.backends import Backends
from paretosat.search.plans.aims import whole
from paretosat.search.plans.plans import Plans
from paretosat.search.plans.pool import LEAST_WEIGHT
from paretosat.search.scheduler import Activity, Step, Steps
from paretosat.workers.coordinator import Coordinator

# Of what the finders have had. It is more while sums end, or where nothing else bounds the front.
_SHARE_IN_VAIN, _SHARE_OF_USE = 0.05, 0.3
# Until the finders have had this much, the user has too few plans to spare them a long call.
_LEAD = 1.0


def weighted_sums(plans: Plans, backends: Backends) -> Activity:
    archive, is_of_use = backends.archive, False

    def share() -> float:
        finding, own = plans.finding, plans.spent(activity)
        if finding is None or (spent := plans.spent(plans.activity)) < _LEAD:
            return 0
        rate = _SHARE_OF_USE if is_of_use or not finding.has_planes else _SHARE_IN_VAIN
        return own < rate * spent

    def steps(solver: Coordinator, _: Offer) -> Steps:
        nonlocal is_of_use
        for weights in _weights(plans):
            before, found = solver.workers.work, []
            with suppress(OutOfWork):
                if (best := solver.optimise(archive.limit, weights)) is None:
                    return
                found = list(archive.new([best] * all(weights)))
            if found:
                backends.latest = solver.workers
            is_of_use = bool(found) if all(weights) else is_of_use
            yield Step(solver.workers.work - before + 1e-3, len(found), found)

    activity = backends.activity(
        "weighted sums", steps, share=share, where=lambda offer: offer.bounds_sums
    )
    return activity


def _weights(plans: Plans) -> Iterator[Vector]:
    """The middle, and then by turns those that face the deepest corner, and any at all."""
    pool, finding, random = plans.pool, plans.finding, np.random.default_rng(0)
    assert finding
    yield whole(1 / pool.ranges)
    for number in count():
        is_for_gap = not number % 2 or not finding.has_planes
        weights = finding.aims.for_the_gap() if is_for_gap else None
        yield weights or whole((random.choice(pool.weights) + LEAST_WEIGHT) / pool.ranges)
