"""The base solver's questions, and `bnb`'s sweeps, answered by searches."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from operator import mul

import numpy as np

from paretosat.backends.meter import MeteredSolver
from paretosat.backends.simplex.limits import checked_program
from paretosat.backends.simplex.queries import Pausing, Queries
from paretosat.backends.simplex.scaling import ScaledProgram
from paretosat.backends.simplex.search import BoxSearch
from paretosat.backends.simplex.strengthening import Strengthener
from paretosat.backends.simplex.sweeping import BoxSweep
from paretosat.backends.structure import has_wide_objective
from paretosat.backends.sweep import BoxGroup, Sweep
from paretosat.backends.unexcluded import Unexcluded
from paretosat.errors import Interrupted
from paretosat.geometry.ray import Ray
from paretosat.lazy import lazy
from paretosat.lowering.builder import combined
from paretosat.lowering.milp.program import Program
from paretosat.lowering.problem import Problem, Solution, Vector

# Bounds the memory of the solutions that one sweep returns.
_MOST_VALUES_IN_A_SWEEP = 4_000_000
# Points are proven only between sweeps, so a longer one ends once it has closed a box.
_WORK_OF_A_LONG_SWEEP = 0.1


class SimplexSolver(MeteredSolver):
    def __init__(self, problem: Problem, program: Program | None = None) -> None:
        super().__init__(problem)
        self._given = program
        self._paused: tuple[Hashable, Pausing[Solution | None]] | None = None
        self._weighted: tuple[Vector, Queries] | None = None
        self._unexcluded = Unexcluded(problem.lowest, self.excluded)

    @lazy
    def _scaled(self) -> ScaledProgram:
        return self._scale(self._given or checked_program(self.problem, self.poll))

    @lazy
    def _scaled_for_ties(self) -> ScaledProgram:
        return self._scale(checked_program(self.problem, self.poll, every_solution=True))

    @lazy
    def _queries(self) -> Queries:
        return Queries(BoxSearch(self._scaled))

    @lazy
    def _sweep(self) -> BoxSweep:
        return BoxSweep(BoxSearch(self._scaled), self.problem.lowest)

    @lazy
    def _strengthener(self) -> Strengthener:
        return Strengthener(self._scaled.program, self.meter)

    def find(self, box: Vector) -> Solution | None:
        return self._answer(("find", box, len(self.excluded)), lambda _: self._find(box))

    def undominated(self, box: Vector) -> Solution | None:
        return self._answer(("undominated", box), lambda queries: queries.undominated(box))

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        question = "optimise", box, weights
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        if not weighted:
            return self._answer(question, lambda queries: queries.any_in(box))
        if len(weighted) == 1:
            return self._answer(question, lambda queries: queries.least(box, weighted[0]))
        wider = (*box, sum(map(mul, weights, box)))
        return self._answer(question, lambda queries: queries.least(wider, len(box)), weights)

    def nearest(self, ray: Ray) -> Solution | None:
        return self._answer(ray, lambda queries: queries.nearest(ray))

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        self.poll()
        search = BoxSearch(self._scaled_for_ties, every_solution=True)
        for found in Queries(search).every_solution(point):
            self.meter.spent += search.take_work()
            self.poll()
            if found and found.point == point:
                yield found

    def sweep(self, boxes: BoxGroup) -> Sweep:
        self.poll()
        sweep, meter, finished = self._sweep, self.meter, False
        most = max(1, min(boxes.points, _MOST_VALUES_IN_A_SWEEP // len(self._scaled.grid)))
        sweep.begin(boxes.corners, most, breadth_first=boxes.is_awaited)
        # While others wait, cuts are worth the delay only if single trees outlast a call.
        may_pause = not boxes.is_awaited or sweep.longest_tree > boxes.work
        if self._strengthener.is_due(sweep.root_work) and len(boxes.corners) and may_pause:
            sweep.strengthen(self._strengthener)
        before, deadline = meter.spent, meter.spent + boxes.work
        try:
            while not (finished := not sweep.advance()):
                meter.spent += sweep.search.take_work()
                self.poll()
                # A tree may run a little over, since the next call may be about other boxes.
                may_run_over = not (sweep.is_between_trees or boxes.is_awaited)
                if meter.spent > deadline + boxes.work * may_run_over:
                    break
                if len(sweep.costs) >= most:
                    break
                is_long = meter.spent > before + _WORK_OF_A_LONG_SWEEP
                if is_long and sweep.is_between_trees and sweep.has_closed:
                    break
        except Interrupted:
            meter.seen += self._scaled.program.solutions(self._swept(False).rows)
            raise
        self._strengthener.searched += meter.spent - before
        return self._swept(finished)

    def close(self) -> None:
        """A paused sweep refers to itself, and would hold its arena until garbage is collected."""
        if sweep := vars(self).get("_sweep"):
            sweep.abandon()

    def _swept(self, finished: bool) -> Sweep:
        sweep, program, count = self._sweep, self._scaled.program, len(self._sweep.costs)
        costs = np.array(sweep.costs, np.int64).reshape(count, len(program.objectives))
        columns = np.array(sweep.columns, np.int64).reshape(count, len(program.widths))
        empty = None if finished else sweep.empty_corners()
        return Sweep(costs, columns, finished, self.meter.spent, empty)

    def _find(self, box: Vector) -> Pausing[Solution | None]:
        # With a wide objective, a driver might otherwise gain only 1 in each call.
        climbs = self._scaled.has_wide_objective or has_wide_objective(self.problem)
        ask = self._queries.undominated if climbs else self._queries.any_in
        return self._unexcluded.find(box, ask)

    def _answer(
        self,
        question: Hashable,
        ask: Callable[[Queries], Pausing[Solution | None]],
        weights: Vector | None = None,
    ) -> Solution | None:
        """Run a query. If this very question was the last to be cut short, go on from there."""
        self.poll()
        queries = self._with_goal(weights) if weights else self._queries
        if self._paused is None or self._paused[0] != question:
            self._paused, queries.best = (question, ask(queries)), None
        steps, self._paused = self._paused[1], None
        try:
            while True:
                next(steps)
                self._paused = question, steps
                self.meter.spend(queries.search.take_work())
                self._paused = None
        except StopIteration as end:
            self.meter.spent += queries.search.take_work()
            return self._without_goal(end.value)
        finally:
            if self._paused and (seen := self._without_goal(queries.best)):
                self.meter.seen.append(seen)

    def _with_goal(self, weights: Vector) -> Queries:
        """Queries on the program with the weighted sum as a further objective."""
        if self._weighted is None or self._weighted[0] != weights:
            program = self._scaled.program
            goal = combined(zip(weights, program.objectives, strict=True))
            scaled = self._scale(replace(program, objectives=(*program.objectives, goal)))
            self._weighted = weights, Queries(BoxSearch(scaled))
        return self._weighted[1]

    def _without_goal(self, found: Solution | None) -> Solution | None:
        return found and Solution(found.point[: len(self.problem.objectives)], found.values)

    def _scale(self, program: Program) -> ScaledProgram:
        scaled = ScaledProgram(program, self.poll)
        self.meter.spent += scaled.work
        return scaled
