"""Between a run and its checkpoint: progress goes out in the user's terms, and comes back."""

from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from time import perf_counter

from paretosat.checkpoint import Checkpoint
from paretosat.crew import Crew
from paretosat.errors import InputError, SolverError
from paretosat.formats.result_reader import Saved
from paretosat.formats.text import number_text
from paretosat.memory import Memory
from paretosat.model.evaluate import Evaluator
from paretosat.model.lowering import Scale
from paretosat.model.problem import Solution, Vector
from paretosat.result import Point

_INTERVAL = 0.2
_LONGEST_SAVE = 0.1
# Saving waits this many times as long as it last took, so that it never slows a run by much.
_PATIENCE = 3


class Journal:
    def __init__(
        self,
        checkpoint: Checkpoint,
        crew: Crew,
        scales: Sequence[Scale],
        checked: Callable[[Solution], Point],
        proven: Collection[Vector],
    ) -> None:
        self._checkpoint, self._crew, self._scales = checkpoint, crew, scales
        self._checked, self._proven = checked, proven
        self._empty: list[Vector] = []
        self._saved: set[Vector] = set()
        self._due = 0.0
        crew.empty_listeners.append(self._empty.extend)

    def restore(self, saved: Saved, evaluator: Evaluator) -> list[Solution]:
        """Tell the crew what is known. Gives a solution for each `point` record, checked anew."""
        solutions = [self._solution(point, evaluator) for point in saved.points]
        if len({found.values for found in solutions}) < len(solutions):
            raise InputError(f"{self._checkpoint.name}: it holds a solution twice")
        given = {point.objectives for point in saved.points}
        for point in (*saved.seen, *saved.candidates):
            if point.objectives not in given:
                found = self._solution(point, evaluator)
                self._crew.seen[found.point] = found
                self._saved.add(found.point)
        empty = [self._lowered(corner) for corner in saved.empty]
        self._crew.memory = Memory(len(self._scales), solutions, empty)
        return solutions

    def save_if_due(self) -> None:
        if (began := perf_counter()) < self._due:
            return
        self.save()
        self._due = perf_counter() + max(_INTERVAL, _PATIENCE * (perf_counter() - began))

    def save(self) -> None:
        """Write the boxes closed since the last time, and as many new solutions as time allows."""
        seen, began = [], perf_counter()
        for point in self._crew.seen.keys() - self._saved:
            self._saved.add(point)
            if point not in self._proven:
                try:
                    seen.append(self._checked(self._crew.seen[point]))
                except SolverError:
                    continue  # from a back end at fault, so no solution at all
            if perf_counter() > began + _LONGEST_SAVE:
                break
        columns = zip(self._scales, zip(*self._empty, strict=True), strict=False)
        corners = list(zip(*(map(scale.to_user, each) for scale, each in columns), strict=True))
        self._empty.clear()
        self._checkpoint.progress(seen, corners)

    def _lowered(self, values: Sequence[int | Decimal]) -> Vector:
        self._crew.poll()
        pairs = zip(self._scales, values, strict=True)
        return tuple([scale.limit(v if isinstance(v, int) else Fraction(v)) for scale, v in pairs])

    def _solution(self, point: Point, evaluator: Evaluator) -> Solution:
        try:
            values = tuple(evaluator.values(point.solution))
            found = Solution(self._lowered(point.objectives), values)
            if self._checked(found).objectives == point.objectives:
                return found
        except (SolverError, InputError):
            pass
        raise InputError(
            f"{self._checkpoint.name}: the model does not bear out the solution at"
            f" ({', '.join(map(number_text, point.objectives))}); paretosat verify says why"
        )
