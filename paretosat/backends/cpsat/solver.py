"""The base solver's calls, answered by CP-SAT."""

from collections.abc import Iterator
from math import inf
from operator import mul
from time import perf_counter

from paretosat.backends.cpsat import settings
from paretosat.backends.cpsat.engine import CpSatEngine, Values
from paretosat.backends.cpsat.findings import Findings
from paretosat.backends.cpsat.limits import LIMIT, SMALL
from paretosat.backends.cpsat.translation import Translation, translatable
from paretosat.backends.cpsat.work import WorkRate, loading_work
from paretosat.backends.meter import MeteredSolver, OutOfWork
from paretosat.backends.structure import has_wide_objective, magnitude
from paretosat.backends.weights import weighted_sum
from paretosat.geometry.depths import Floor
from paretosat.geometry.dominance import tightened, within
from paretosat.lazy import lazy
from paretosat.lowering.problem import Problem, Solution, Terms, Vector

BATCH = 256
"""How many solutions at a point are listed by one call."""
_WORK_OF_AN_EASY_BOX = 0.05
"""Once a box takes less work than this, its children are no longer taken to be hard."""
# A search that is cut short is lost, so its next try gets this many times the work.
_GROWTH = 5


class CpSatSolver(MeteredSolver):
    """OR-Tools CP-SAT, on one thread, with a model that is built once. Set for many small calls."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._engine = CpSatEngine(self.poll)
        self._rate = WorkRate()
        self._findings = Findings(problem.lowest)
        self._hard_boxes: set[Vector] = set()
        self._cuts = problem.opaque is not None
        self._goals: dict[Vector, Terms | None] = {}
        self._exclusions_added = 0
        self._least_goal: int | None = None
        """What the last search proved, if it was cut short."""

    def find(self, box: Vector) -> Solution | None:
        model = self._excluding if self.excluded else self._plain
        for point in self.excluded[self._exclusions_added :]:
            self.poll()
            model.exclude(point)
            self._exclusions_added += 1
        return self._solve(model, box, self._goal_of_find)

    def undominated(self, box: Vector) -> Solution | None:
        """One call minimises the sum. If that was cut short, an end of the box is often easier."""
        ones = (1,) * len(box)
        if self._goal(ones) is None:
            return super().undominated(box)
        if box not in self._hard_boxes:
            try:
                return self.optimise(box, ones)
            except OutOfWork:
                self._hard_boxes.add(box)
                raise
        usual, self._cuts = self._cuts, True
        try:
            found = self._lexicographic(box, len(box) - 1)
        finally:
            self._cuts = usual
        self._hard_boxes.remove(box)
        if found and self.meter.spent >= _WORK_OF_AN_EASY_BOX:
            self._hard_boxes.update(tightened(box, at, v - 1) for at, v in enumerate(found.point))
        return found

    def optimise(self, box: Vector, weights: Vector) -> Solution | None:
        self.poll()
        goal = self._goal(weights)
        if goal is None:
            return super().optimise(box, weights)
        findings = self._findings
        if any(within(box, empty) for empty in findings.empty_boxes):
            return None
        known = findings.best(box, weights)
        weighted = [objective for objective, weight in enumerate(weights) if weight]
        if known and not goal:
            return known
        value = sum(map(mul, weights, known.point)) if known else inf
        self._least_goal = None
        try:
            if len(weighted) == 1 and goal:
                return self._minimise(box, weighted[0], known)
            ceiling = (int(value) - 1) // self._factor(weights, goal) if known else None
            return self._solve(self._plain, box, goal, (None, ceiling), known)
        finally:
            if self._least_goal is not None and goal:
                # The search left out what is no better than the known solution.
                level = min(self._least_goal * self._factor(weights, goal), value)
                self.meter.seen.append(Floor(box, weights, level))

    def solutions_at(self, point: Vector) -> Iterator[Solution]:
        """CP-SAT cannot pause, so a subproblem that fills a batch is split in two."""
        problem = self._lowered
        subproblems: list[tuple[dict[int, tuple[int, int]], set[Values]]] = [({}, set())]
        while subproblems:
            bounds, given = subproblems.pop()
            batch = self._batch(point, bounds)
            yield from (problem.solution(values) for values in batch if values not in given)
            if len(batch) >= BATCH:
                given.update(batch)
                variable, cut = _even_split(batch, len(problem.bounds))
                low, high = bounds.get(variable, problem.bounds[variable])
                for start, end in (cut + 1, high), (low, cut):
                    inside = {values for values in given if start <= values[variable] <= end}
                    subproblems.append((bounds | {variable: (start, end)}, inside))

    def interrupt(self) -> None:
        super().interrupt()
        self._engine.stop()

    def _lexicographic(self, box: Vector, lead: int) -> Solution | None:
        """Minimise one objective, and then the sum of the others. A proven stage is remembered."""
        alone = _alone(lead, len(box))
        others = tuple([1 - weight for weight in alone])
        if self._goal(others) is None:
            return super().undominated(box)
        first = self.optimise(box, alone)
        if first is None or len(box) == 1:
            return first
        self.meter.seen.append(first)
        # A stage that is cut short starts again from nothing, so it should not begin on a remnant.
        if self.meter.left < self.meter.spent:
            raise OutOfWork
        return self.optimise(tightened(box, lead, first.point[lead]), others)

    def _minimise(self, box: Vector, objective: int, known: Solution | None) -> Solution | None:
        """One objective, between the floor that earlier calls proved and the best known value."""
        findings, floor = self._findings, self._findings.floor(box, objective)
        if known:
            box = tightened(box, objective, known.point[objective] - 1)
        if box[objective] < floor:
            return known
        alone = _alone(objective, len(box))
        goal = self._goal(alone) or ()
        raised = floor > self.problem.lowest[objective]
        low = -(-floor // self._factor(alone, goal)) if raised else None
        found = self._solve(self._plain, box, goal, (low, None), known)
        if found is not known and found:
            findings.solutions.append(found)
            box = tightened(box, objective, found.point[objective] - 1)
        findings.empty_boxes.append(box)
        return found

    def _settings_for(self, goal: Terms) -> settings.Settings:
        return settings.CUTTING if self._cuts else settings.LIGHT

    def _work_for(self, box: Vector, goal: Terms) -> float:
        return self.meter.left

    def _made_safe(self, chosen: settings.Settings, goal: Terms) -> settings.Settings:
        small = self._has_small_numbers and magnitude(self._lowered, goal) <= SMALL
        return chosen if small else chosen | settings.FOR_LARGE_NUMBERS

    @lazy
    def _has_small_numbers(self) -> bool:
        return settings.has_small_numbers(self._plain.proto, self.poll)

    @lazy
    def _lowered(self) -> Problem:
        return translatable(self.problem, self.poll)

    @lazy
    def _plain(self) -> Translation:
        return Translation(self._lowered, self.poll)

    @lazy
    def _excluding(self) -> Translation:
        """A second model, since only `find` is to see the exclusions."""
        return Translation(self._lowered, self.poll)

    @lazy
    def _goal_of_find(self) -> Terms:
        """Usually empty. With a wide variable, a goal keeps drivers from gaining 1 per call."""
        if has_wide_objective(self._lowered):
            return self._goal((1,) * len(self.problem.objectives)) or ()
        return ()

    def _goal(self, weights: Vector) -> Terms | None:
        """The weighted sum, or None if it would overflow."""
        if weights not in self._goals:
            terms = weighted_sum(self._lowered.objectives, weights)
            self._goals[weights] = terms if magnitude(self._lowered, terms) <= LIMIT else None
        return self._goals[weights]

    def _factor(self, weights: Vector, goal: Terms) -> int:
        """The weighted sum is the goal times this."""
        variable, coefficient = goal[0]
        shares = [dict(terms).get(variable, 0) for terms in self._lowered.objectives]
        factor: int = sum(map(mul, weights, shares)) // coefficient
        return factor

    def _solve(
        self,
        model: Translation,
        box: Vector,
        goal: Terms,
        ends: tuple[int | None, int | None] = (None, None),
        known: Solution | None = None,
    ) -> Solution | None:
        """The best solution whose goal is within the ends, or the known one if there is none."""
        meter = self.meter
        meter.seen += [known] if known else []
        meter.spend(0)
        model.set_goal(goal)
        if not (model.set_box(box) and model.set_goal_range(*ends)):
            return known
        chosen = self._settings_for(goal) | (settings.EXCLUDING if model.has_exclusions else {})
        loading = loading_work(model.entries, bool(chosen.get("cp_model_presolve", True)))
        limit = self._rate.time_for(self._work_for(box, goal), loading)
        outcome = self._engine.solve(model.proto, chosen, limit)
        work = loading + self._rate.record(outcome.response)
        meter.spent += work
        found = None if outcome.values is None else model.problem.solution(outcome.values)
        if outcome.proven:
            return found or known
        self._findings.failures.append((box, goal, work))
        self._least_goal = outcome.least
        if found:
            meter.seen.append(found)
            self._findings.solutions.append(found)
        self.poll()
        # The limit was only estimated. Ending the turn keeps its remnant from starting this again.
        meter.spent = max(meter.spent, meter.limit)
        raise OutOfWork

    def _batch(self, point: Vector, bounds: dict[int, tuple[int, int]]) -> list[Values]:
        """Some solutions at a point of the front. Its box holds no other point."""
        model = self._plain
        if not model.set_box(point):
            return []
        model.set_goal(())
        for variable, (low, high) in bounds.items():
            model.set_bounds(variable, low, high)
        try:
            return self._engine.some_solutions(model.proto, BATCH)
        finally:
            for variable in bounds:
                model.set_bounds(variable, *model.problem.bounds[variable])


class StockSolver(CpSatSolver):
    """CP-SAT as its own users run it, one objective at a time, but without its presolve."""

    def undominated(self, box: Vector) -> Solution | None:
        return self._lexicographic(box, 0)

    def _settings_for(self, goal: Terms) -> settings.Settings:
        return self._made_safe(settings.STOCK, goal)

    def _work_for(self, box: Vector, goal: Terms) -> float:
        """A longer try oversteps the turn, so only an adopted model, with no rivals, gets one."""
        adopted = self.problem.opaque is not None
        longer = adopted * _GROWTH * self._findings.lost_work(box, goal)
        return max(self.meter.left, min(longer, self.meter.deadline - perf_counter()))


class CheckingSolver(CpSatSolver):
    """For the few hard calls that check a front, most of which prove a box empty."""

    def _settings_for(self, goal: Terms) -> settings.Settings:
        chosen = settings.CHECKING_A_FORMULA if self._is_formula else settings.CHECKING
        return self._made_safe(chosen, goal)

    @lazy
    def _is_formula(self) -> bool:
        """Whether it has only clauses and linear rows, over 0/1 variables."""
        problem = self._lowered
        is_linear = not (problem.all_different or problem.products or problem.maxima)
        is_binary = all(low >= 0 and high <= 1 for low, high in problem.bounds)
        return problem.opaque is None and is_linear and is_binary


def _alone(objective: int, count: int) -> Vector:
    return tightened((0,) * count, objective, 1)


def _even_split(batch: list[Values], variables: int) -> tuple[int, int]:
    """A variable and a value, with about half of the batch at or under it and some above."""
    splits = []
    for variable in range(variables):
        column = sorted([values[variable] for values in batch])
        cut = min(column[(len(column) - 1) // 2], column[-1] - 1)
        if column[0] <= cut:
            under = sum([value <= cut for value in column])
            splits.append((abs(2 * under - len(column)), variable, cut))
    return min(splits)[1:]
