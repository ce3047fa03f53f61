"""`solve` and `Run`: a driver over a back end, within a budget, with each point checked."""

import os
import weakref
from collections.abc import Generator, Iterable, Iterator
from functools import partial
from time import perf_counter
from types import TracebackType
from typing import Self

from paretosat.backends.base import BaseSolver
from paretosat.budget import Budget
from paretosat.checker import Checker
from paretosat.checkpoint import Checkpoint
from paretosat.course import Course, course
from paretosat.crew import Crew
from paretosat.errors import InputError, Interrupted, ModelError, ParetosatError, SolverError
from paretosat.formats.result_reader import Saved
from paretosat.formats.writer import Ending
from paretosat.gap import Gap
from paretosat.journal import Journal
from paretosat.lazy import lazy
from paretosat.model.evaluate import Evaluator
from paretosat.model.fingerprint import fingerprint
from paretosat.model.lowering import Lowered, lower
from paretosat.model.model import Model
from paretosat.model.numbered import as_saved
from paretosat.model.problem import Vector
from paretosat.options import Options, available_cores, read_bounds, read_gap, read_scheduler
from paretosat.plan import Plan
from paretosat.preference import Numbers, read_order, read_weights
from paretosat.result import Conflict, Header, Point, Reason, Result, Stats, Status

# Measuring for longer than this would hold up a stop.
_SECONDS_FOR_GAP = 0.15


def solve(
    model: Model,
    *,
    algorithm: str = "auto",
    backend: str | type[BaseSolver] = "auto",
    time_limit: float | None = None,
    max_points: int | None = None,
    gap: float | None = None,
    weights: Numbers | None = None,
    order: str | Iterable[str] | None = None,
    all_solutions: bool = False,
    bound: str | Iterable[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    client: object = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    force: bool = False,
) -> "Run":
    """The front of the model as it stands now. Nothing is solved until the run is iterated.

    `time_limit` is wall time in seconds for the whole run. `bound` rules out bad values of an
    objective, as in "cost <= 250". `all_solutions` gives every solution at each point.
    `gap` ends the run once no missing point beats those given by more than that share of each
    objective's range. `weights` or `order` ask for the one best point instead of the front.
    The address of a Dask `scheduler`, or a `client` of one, solves on its workers.

    `output` is a file for the result, in JSON Lines. With `resume` the run goes on from that file,
    and gives its points first; `force` overwrites it even if it is unfinished.
    """
    if not isinstance(model, Model):
        raise InputError(f"solve takes a Model, not {type(model).__name__}; ps.load reads a file")
    if not model.objectives:
        raise ModelError("the model has no objective: call model.minimize or model.maximize")
    bounds = read_bounds(model, () if bound is None else bound)
    workers = available_cores() if workers is None else workers
    cluster = read_scheduler(scheduler, client)
    names = [objective.name for objective in model.objectives]
    options = Options(
        *(algorithm, backend, time_limit, max_points, all_solutions, bounds, workers, cluster),
        gap=read_gap(gap),
        weights=() if weights is None else read_weights(weights, names),
        order=() if order is None else read_order(order, names),
    )
    if resume and (force or output is None):
        cause = "force would overwrite it" if force else "there is none"
        raise InputError(f"resume goes on from the output file, but {cause}")
    run = Run(model.copy(), options)
    if output is not None:
        run._write_to(Checkpoint(output, resume=resume, force=force))
    return run


def ready(run: "Run", spent: float) -> None:
    """Hash the model now, which `stop` cannot cut short, and count that and `spent` as its time."""
    began = perf_counter()
    _ = run._fingerprint
    run._budget.charge(spent + perf_counter() - began)


class Run:
    """An iterator over the points of the front, each given as soon as it is proven.

    Leaving a loop early frees the solvers, and reads as stopped by an interrupt. Iterating again
    goes on from there; after `stop` or `close`, or with an output file, it does not.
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
        self._gap: Gap | None = None
        self._points: list[Point] = []
        self._proven: set[Vector] = set()
        self._stream: Generator[Point, None, None] | None = None
        self._ended = False
        self._checkpoint: Checkpoint | None = None
        self._journal: Journal | None = None
        self._saved: Saved | None = None
        self._saved_count = 0
        self._final_candidates: tuple[Point, ...] | None = None

    @property
    def count(self) -> int:
        """The number of distinct points given so far, those of a resumed file included."""
        return len(self._proven) or self._saved_count

    @property
    def stats(self) -> Stats:
        calls = (self._crew.sat_calls, self._crew.unsat_calls) if self._crew else (0, 0)
        return Stats(*calls, self._budget.seconds, self._budget.solve_seconds)

    @property
    def gap(self) -> float | None:
        """No missing point beats those given by more than this share of each objective's range.

        None while there is no point, and where only the best one is sought.
        """
        if self._options.wants_best or not self._proven:
            return None
        return 0.0 if self.status == "complete" else self._gap.value if self._gap else 1.0

    @lazy
    def header(self) -> Header:
        """What is asked, and what `auto` picked. Reading it lowers the model."""
        algorithm, backend = self._options.algorithm, self._options.backend
        self._budget.start()
        try:
            algorithm, backend = self._course.algorithm, self._course.backend
        except Interrupted:
            pass  # stopped before anything was picked
        finally:
            if self._stream is None or self.status:
                self._budget.pause()
        return Header(
            self._fingerprint,
            self._options.query(self._model),
            tuple(objective.name for objective in self._model.objectives),
            tuple(objective.sense for objective in self._model.objectives),
            algorithm,
            backend if isinstance(backend, str) else backend.__name__,
        )

    @property
    def candidates(self) -> tuple[Point, ...]:
        """Of a stopped run: solutions that nothing seen dominates, but that are not proven."""
        if self.status != "stopped" or not self._crew or not self._crew.seen:
            return ()
        if self._final_candidates is not None:
            return self._final_candidates
        candidates = self._checker.candidates(self._crew.seen, self._proven)
        if self._ended:
            self._final_candidates = candidates
        return candidates

    def __iter__(self) -> Iterator[Point]:
        try:
            while (point := next(self, None)) is not None:
                yield point
        finally:
            if self._checkpoint:
                self.close()  # so that the file is ended, and free for the run that resumes it
            elif not self._ended:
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
                if not self._proven and not self.conflict:
                    self._explain()
            finally:
                self._end("complete" if self._proven else "infeasible", None)
            raise
        except Interrupted:
            self._end("stopped", self._budget.reason or "interrupt")
            raise StopIteration from None
        except BaseException as error:
            reason: Reason = "error" if isinstance(error, Exception) else "interrupt"
            self._end("stopped", reason, refused=isinstance(error, InputError))
            raise
        self._points.append(point)
        return point

    def result(self) -> Result:
        """Finish the run, and give all its points: those already iterated over too."""
        for _ in self:
            pass
        assert self.status
        ending = self.status, self.reason, self.stats, self.candidates, self.conflict, self.gap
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

    def _write_to(self, checkpoint: Checkpoint) -> None:
        weakref.finalize(self, checkpoint.close)
        try:
            self._saved = checkpoint.read(self._is_model, self._options.query(self._model))
        except BaseException:
            checkpoint.close()
            raise
        self._checkpoint = checkpoint
        if self._saved:
            self._saved_count = len({point.objectives for point in self._saved.points})

    def _is_model(self, saved_hash: str) -> bool:
        self._model = as_saved(self._model, saved_hash)
        return self._fingerprint == saved_hash

    @lazy
    def _fingerprint(self) -> str:
        return fingerprint(self._model)

    @lazy
    def _lowered(self) -> Lowered:
        return lower(self._model, self._budget.poll)

    @lazy
    def _course(self) -> Course:
        return course(self._lowered.problem, self._options, self._budget)

    @property
    def _plan(self) -> Plan:
        return self._course.plan

    @lazy
    def _checker(self) -> Checker:
        evaluator = self._budget.outwait(partial(Evaluator, self._model))
        return Checker(evaluator, self._lowered, self._options.bounds, self._budget)

    def _search(self) -> Generator[Point, None, None]:
        budget, options = self._budget, self._options
        if self._checkpoint and not self._saved:
            self._checkpoint.begin(self.header, None)
        budget.poll()
        scheduler = options.scheduler
        threads = 1 if self._plan.alone and not self._course.parts else options.workers
        workers = threads if scheduler is None else self._plan.cluster(scheduler)
        crew = self._crew = Crew(self._lowered.problem, self._plan.load, workers, budget)
        weakref.finalize(self, crew.close)
        checker = self._checker  # now, since candidates need it once it is too late to wait
        if self._checkpoint and not (yield from self._resumed(self._checkpoint, crew)):
            return
        gap = self._gap = Gap(crew, checker.limit, options.gap)
        with budget.loading():
            if options.all_solutions or not self._course.parts:
                crew.prepare()
            driver = self._course.driver(self._lowered.scales, gap)
        for found in driver(crew, checker.limit):
            budget.poll()
            point = checker.point(found)
            if found.point in self._proven:
                raise SolverError(f"the back end gave the point {point.objectives} twice")
            self._record(point, len(self._proven) + 1)
            self._proven.add(found.point)
            crew.seen.pop(found.point, None)
            gap.points.append(found.point)
            gap.keep_up()
            yield point
            yield from self._after(crew, found.point, {found.values})

    def _resumed(self, checkpoint: Checkpoint, crew: Crew) -> Generator[Point, None, bool]:
        """Give what the file holds, if anything. Returns whether the search must go on."""
        checker, scales = self._checker, self._lowered.scales
        journal = Journal(checkpoint, crew, scales, checker.point, self._proven)
        saved, self._saved = self._saved, None
        solutions = journal.restore(saved, checker.evaluator) if saved else []
        self._proven.update(crew.memory.points)
        if saved and saved.status in ("complete", "infeasible"):
            self.conflict = saved.conflict
            yield from saved.points
            return False
        if saved:
            checkpoint.begin(self.header, saved)
        self._journal, self._budget.meanwhile = journal, journal.save_if_due
        if saved and solutions:
            yield from saved.points
            # Points are listed one after another, so only the last can lack solutions.
            last = solutions[-1].point
            given = {found.values for found in solutions if found.point == last}
            yield from self._after(crew, last, given)
        return True

    def _after(self, crew: Crew, point: Vector, given: set[Vector]) -> Iterator[Point]:
        """What follows a proven point: its other solutions if wanted, and the point limit."""
        if self._options.all_solutions:
            for other in crew.solutions_at(point):
                if other.point != point:
                    raise SolverError("the back end listed a solution at another point")
                if other.values not in given:
                    yield self._record(self._checker.point(other), len(self._proven))
        most = None if self._options.wants_best else self._options.max_points
        if most and len(self._proven) >= most:
            self._budget.stop("points")
            raise Interrupted

    def _record(self, point: Point, count: int) -> Point:
        if self._checkpoint:
            self._checkpoint.point(point, count)
        return point

    def _explain(self) -> None:
        from paretosat.conflict import Explainer

        if self._crew:
            self._crew.close()
        explainer = Explainer(self._model, self._options, self._plan.backend, self._budget)
        try:
            explainer.shrink()
        finally:
            self.conflict = explainer.conflict

    def _halt(self, status: Status, reason: Reason | None) -> None:
        self._budget.pause()
        self.status, self.reason = status, reason
        if self._crew:
            self._crew.close()
        if self._gap and status == "stopped" and not self._options.wants_best:
            self._gap.measure(_SECONDS_FOR_GAP)

    def _end(self, status: Status, reason: Reason | None, *, refused: bool = False) -> None:
        self._ended = True
        if self._stream:
            self._stream.close()
        self._halt(status, reason)
        if not self._checkpoint:
            return
        try:
            if self._journal and status == "stopped":
                self._journal.save()
            ending = Ending(
                status, reason, self.count, self.stats, self.candidates, self.conflict, self.gap
            )
            self._checkpoint.end(ending, refused=refused)
        except ParetosatError:
            self.status, self.reason = "stopped", "error"
            raise
        finally:
            self._checkpoint.close()
