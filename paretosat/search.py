"""`solve` and `Run`: a driver over a back end, within a budget, with each point checked."""

import weakref
from collections.abc import Generator, Iterable, Iterator
from functools import cached_property
from types import TracebackType
from typing import Self

from paretosat.backends.base import BaseSolver
from paretosat.budget import Budget
from paretosat.crew import Crew
from paretosat.errors import InputError, Interrupted, ModelError, SolverError
from paretosat.model.evaluate import Evaluator
from paretosat.model.fingerprint import fingerprint
from paretosat.model.lowering import Lowered, lower
from paretosat.model.model import Model
from paretosat.model.problem import Solution, Vector
from paretosat.options import Options, available_cores, read_bounds
from paretosat.plan import Plan, plan
from paretosat.result import Conflict, Header, Point, Reason, Result, Stats, Status


def solve(
    model: Model,
    *,
    algorithm: str = "auto",
    backend: str | type[BaseSolver] = "auto",
    time_limit: float | None = None,
    max_points: int | None = None,
    all_solutions: bool = False,
    bound: str | Iterable[str] = (),
    workers: int | None = None,
) -> "Run":
    """The front of the model as it stands now. Nothing is solved until the run is iterated.

    `time_limit` is wall time in seconds for the whole run. `bound` rules out bad values of an
    objective, as in "cost <= 250". `all_solutions` gives every solution at each point.
    """
    if not isinstance(model, Model):
        raise InputError(f"solve takes a Model, not {type(model).__name__}; ps.load reads a file")
    if not model.objectives:
        raise ModelError("the model has no objective: call model.minimize or model.maximize")
    bounds = read_bounds(model, () if bound is None else bound)
    workers = available_cores() if workers is None else workers
    options = Options(algorithm, backend, time_limit, max_points, all_solutions, bounds, workers)
    return Run(model.copy(), options)


class Run:
    """An iterator over the points of the front, each given as soon as it is proven.

    Leaving a loop early frees the solvers, and reads as stopped by an interrupt. Iterating again
    goes on from there; after `stop` or `close` it does not.
    """

    def __init__(self, model: Model, options: Options) -> None:
        self.status: Status | None = None
        """How the run ended, or None while it has not."""
        self.reason: Reason | None = None
        """Why it stopped, if it did."""
        self.conflict: Conflict | None = None
        """Why there is no solution, if the run ended infeasible."""
        self._model, self._options = model, options
        self._budget = Budget(options.time_limit)
        self._crew: Crew | None = None
        self._points: list[Point] = []
        self._proven: set[Vector] = set()
        self._stream: Generator[Point, None, None] | None = None
        self._ended = False

    @property
    def count(self) -> int:
        """The number of distinct points given so far."""
        return len(self._proven)

    @property
    def stats(self) -> Stats:
        calls = (self._crew.sat_calls, self._crew.unsat_calls) if self._crew else (0, 0)
        return Stats(*calls, self._budget.seconds, self._budget.solve_seconds)

    @cached_property
    def header(self) -> Header:
        """What is asked, and what `auto` picked. Reading it lowers the model."""
        algorithm, backend = self._options.algorithm, self._options.backend
        self._budget.start()
        try:
            algorithm, backend = self._plan.algorithm, self._plan.backend
        except Interrupted:
            pass  # stopped before anything was picked
        finally:
            if self._stream is None or self.status:
                self._budget.pause()
        return Header(
            fingerprint(self._model),
            self._options.query(self._model),
            tuple(objective.name for objective in self._model.objectives),
            tuple(objective.sense for objective in self._model.objectives),
            algorithm,
            backend if isinstance(backend, str) else backend.__name__,
        )

    @property
    def candidates(self) -> tuple[Point, ...]:
        """Of a stopped run: solutions that nothing seen dominates, but that are not proven."""
        if self.status != "stopped" or not self._crew:
            return ()
        from paretosat.region import Vectors

        better = Vectors(len(self._model.objectives), self._proven)
        candidates = []
        for point, solution in sorted(self._crew.seen.items()):
            if not better.below(point):
                try:
                    candidates.append(self._checked(solution))
                except SolverError:
                    continue  # from a back end at fault, so no solution at all
                better.add(point)
        return tuple(candidates)

    def __iter__(self) -> Iterator[Point]:
        try:
            while (point := next(self, None)) is not None:
                yield point
        finally:
            if not self._ended:
                self._halt("stopped", self._budget.reason or "interrupt")

    def __next__(self) -> Point:
        if self._ended:
            raise StopIteration
        if self._stream is None or self.status:
            self.status = self.reason = None
            self._stream = self._stream or self._search()
            self._budget.start()
        try:
            point = next(self._stream)
        except StopIteration:
            try:
                if not self._proven:
                    self._explain()
            finally:
                self._end("complete" if self._proven else "infeasible", None)
            raise
        except Interrupted:
            self._end("stopped", self._budget.reason or "interrupt")
            raise StopIteration from None
        except BaseException as error:
            self._end("stopped", "error" if isinstance(error, Exception) else "interrupt")
            raise
        self._points.append(point)
        return point

    def result(self) -> Result:
        """Finish the run, and give all its points: those already iterated over too."""
        for _ in self:
            pass
        assert self.status
        ending = self.status, self.reason, self.stats, self.candidates, self.conflict
        return Result(self.header, tuple(self._points), *ending)

    def stop(self) -> None:
        """Ask the run to end. Safe from another thread or a signal handler."""
        self._budget.stop("interrupt")

    def close(self) -> None:
        """End the run now and free its solvers. For the thread that iterates."""
        if not self._ended:
            self._end("stopped", self._budget.reason or "interrupt")

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    @cached_property
    def _lowered(self) -> Lowered:
        return lower(self._model, self._budget.poll)

    @cached_property
    def _plan(self) -> Plan:
        options = self._options
        return plan(self._lowered.problem, options.algorithm, options.backend, self._budget)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._model)

    @cached_property
    def _limit(self) -> Vector:
        limit = list(self._lowered.problem.highest)
        for index, value in self._options.bounds.items():
            limit[index] = min(limit[index], self._lowered.scales[index].limit(value))
        return tuple(limit)

    def _search(self) -> Generator[Point, None, None]:
        budget, options = self._budget, self._options
        budget.poll()
        crew = self._crew = Crew(self._lowered.problem, self._plan.load, options.workers, budget)
        weakref.finalize(self, crew.close)
        with budget.loading():
            crew.prepare()
            driver = self._plan.driver()
        for found in driver(crew, self._limit):
            budget.poll()
            point = self._checked(found)
            if found.point in self._proven:
                raise SolverError(f"the back end gave the point {point.objectives} twice")
            self._proven.add(found.point)
            crew.seen.pop(found.point, None)
            yield point
            if options.all_solutions:
                for other in crew.solutions_at(found.point):
                    if other.point != found.point:
                        raise SolverError("the back end listed a solution at another point")
                    if other.values != found.values:
                        yield self._checked(other)
            if len(self._proven) == options.max_points:
                budget.stop("points")
                raise Interrupted

    def _explain(self) -> None:
        from paretosat.conflict import Explainer

        if self._crew:
            self._crew.close()
        explainer = Explainer(self._model, self._options, self._plan.backend, self._budget)
        try:
            explainer.shrink()
        finally:
            self.conflict = explainer.conflict

    def _checked(self, found: Solution) -> Point:
        """The solution in the user's terms, if the user's own model bears it out."""
        claimed = tuple(
            [
                scale.to_user(value)
                for scale, value in zip(self._lowered.scales, found.point, strict=True)
            ]
        )
        if self._evaluator.objectives(found.values) != claimed:
            raise SolverError(f"the back end's solution does not reach its point {claimed}")
        if any(found.point[index] > self._limit[index] for index in self._options.bounds):
            raise SolverError(f"the back end's point {claimed} is outside the bounds")
        return Point(claimed, self._evaluator.solution(found.values), self._budget.seconds)

    def _halt(self, status: Status, reason: Reason | None) -> None:
        self._budget.pause()
        self.status, self.reason = status, reason
        if self._crew:
            self._crew.close()

    def _end(self, status: Status, reason: Reason | None) -> None:
        self._ended = True
        if self._stream:
            self._stream.close()
        self._halt(status, reason)
