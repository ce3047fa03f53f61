"""Resuming is loading the archive from a result file. Each solution is checked again."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from paretosat.archive import Archive
from paretosat.errors import InputError, SolverError
from paretosat.lowering.problem import Solution, Vector
from paretosat.result import Point
from paretosat.results.checkpoint import not_borne_out
from paretosat.results.reader import Saved
from paretosat.run.checker import Checker
from paretosat.run.knowledge import floor_of
from paretosat.workers.budget import Budget


def resume(
    saved: Saved, archive: Archive, checker: Checker, budget: Budget, file_name: str
) -> list[Solution]:
    """Fill the archive, and give a solution for each `point` record."""

    def lowered(values: Sequence[int | Decimal]) -> Vector:
        budget.poll()
        pairs = zip(checker.scales, values, strict=True)
        return tuple([scale.limit(v if isinstance(v, int) else Fraction(v)) for scale, v in pairs])

    def solution(point: Point) -> Solution:
        with suppress(SolverError, InputError):
            values = tuple(checker.evaluator.values(point.solution))
            found = Solution(lowered(point.objectives), values)
            if checker.point(found).objectives == point.objectives:
                return found
        raise not_borne_out(point, file_name)

    solutions = list(map(solution, saved.points))
    if len({found.values for found in solutions}) < len(solutions):
        raise InputError(f"{file_name}: it holds a solution twice")
    given = {point.objectives for point in saved.points}
    for point in (*saved.seen, *saved.candidates):
        if point.objectives not in given:
            archive.add_candidate(solution(point))
    for corner in saved.empty:
        archive.add_empty(lowered(corner))
    for bound in saved.bounds:
        if not bound.box:
            archive.keep(floor_of(bound, checker.scales, archive.limit))
    for found in solutions:
        archive.add_point(found)
    return solutions


def tolerance_to_resume(saved: float | None, own: float | None, file_name: str) -> float | None:
    """The file's, which its first record states for all that follows. None is exact."""
    if saved is None and own is not None:
        raise InputError(
            f"{file_name}: it is an exact result, and this run would rest on a tolerance;"
            " use an exact back end, or name another file"
        )
    if saved is not None and own is None:
        raise InputError(
            f"{file_name}: it rests on a tolerance, and this run would be exact;"
            " use the same back end, or name another file"
        )
    if saved is not None and own is not None and saved > own:
        raise InputError(
            f"{file_name}: its tolerance, {saved:g}, is coarser than {own:g};"
            " give the same tolerance, or name another file"
        )
    return saved
