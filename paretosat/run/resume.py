"""Resuming is loading the archive from a result file. Each solution is checked again."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from paretosat.errors import InputError, SolverError
from paretosat.formats.results.reader import Saved
from paretosat.formats.text import number_text
from paretosat.model.problem import Solution, Vector
from paretosat.result import Point

if TYPE_CHECKING:
    from paretosat.run.search import Search


def resume(saved: Saved, search: "Search", file_name: str) -> list[Solution]:
    """Fill the search's archive, and give a solution for each `point` record."""
    solutions = [_solution(point, search, file_name) for point in saved.points]
    if len({found.values for found in solutions}) < len(solutions):
        raise InputError(f"{file_name}: it holds a solution twice")
    given = {point.objectives for point in saved.points}
    for point in (*saved.seen, *saved.candidates):
        if point.objectives not in given:
            search.archive.add_candidate(_solution(point, search, file_name))
    for corner in saved.empty:
        search.archive.add_empty(_lowered(corner, search))
    search.earlier_backends = saved.backends
    for found in solutions:
        search.archive.add_point(found)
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


def _lowered(values: Sequence[int | Decimal], search: "Search") -> Vector:
    search.budget.poll()
    pairs = zip(search.checker.scales, values, strict=True)
    return tuple([scale.limit(v if isinstance(v, int) else Fraction(v)) for scale, v in pairs])


def _solution(point: Point, search: "Search", file_name: str) -> Solution:
    try:
        values = tuple(search.checker.evaluator.values(point.solution))
        found = Solution(_lowered(point.objectives, search), values)
        if search.checker.point(found).objectives == point.objectives:
            return found
    except (SolverError, InputError):
        pass
    raise not_borne_out(point, file_name)


def not_borne_out(point: Point, file_name: str) -> InputError:
    return InputError(
        f"{file_name}: the model does not bear out the solution at"
        f" ({', '.join(map(number_text, point.objectives))}); paretosat verify says why"
    )
