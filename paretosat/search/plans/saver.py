"""Writes the finders' candidates and the floors to a checkpoint, as they come."""

from collections.abc import Callable, Sequence
from math import sqrt
from time import perf_counter

from paretosat.geometry.spread import evenly
from paretosat.results.checkpoint import Checkpoint
from paretosat.search.plans.knowledge import Values
from paretosat.search.plans.plans import Plans

# In seconds: about what a killed run loses.
_INTERVAL = 0.2
# Saving waits this many times as long as it last took, so that it never slows a run by much.
_PATIENCE = 3
# Most candidates are soon dominated, and a large model's would fill the disk. So a file gets this
# many of their values in the finders' first second, and ever fewer after it.
_VALUES = 500_000


class PlanSaver:
    """The floors that there are at the start are taken to be in the file already."""

    def __init__(
        self, checkpoint: Checkpoint, plans: Plans, backends: Callable[[], Sequence[str]]
    ) -> None:
        self._checkpoint, self._plans, self._backends = checkpoint, plans, backends
        self._floors, self._due = len(plans.knowledge.floors), 0.0
        self._written: set[Values] = set()

    def save_if_due(self) -> None:
        if (began := perf_counter()) < self._due:
            return
        self.save()
        self._due = perf_counter() + max(_INTERVAL, _PATIENCE * (perf_counter() - began))

    def save(self, *, is_last: bool = False) -> None:
        """The ending has the last candidates."""
        plans, knowledge = self._plans, self._plans.knowledge
        floors, self._floors = knowledge.floors[self._floors :], len(knowledge.floors)
        own = [] if is_last else [p for at, p in plans.own().items() if at not in self._written]
        fitting = 1 + _VALUES // max(1, knowledge.problem.decisions)
        room = int(fitting * sqrt(plans.activity.seconds)) + 1 - len(self._written)
        own = [own[at] for at in evenly(len(own))[: max(0, min(room, fitting // 2 + 1))]]
        self._written.update(plan.point for plan in own)
        self._checkpoint.backends(self._backends())
        self._checkpoint.progress(knowledge.shown(own), (), list(map(knowledge.bound, floors)))
