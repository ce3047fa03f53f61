"""`Run`: when a search starts, pauses and ends, and with what status."""

import weakref
from collections.abc import Callable, Generator, Iterator
from decimal import Decimal
from math import inf
from time import perf_counter
from types import TracebackType
from typing import Self

from paretosat.adopt.earlier import is_earlier_hash, still_solutions
from paretosat.errors import InputError, Interrupted, ParetosatError
from paretosat.lazy import lazy
from paretosat.model.adopted import with_solution_type
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model, origin
from paretosat.model.numbered import as_saved
from paretosat.model.reals import has_reals
from paretosat.result import (
    Bound,
    Conflict,
    Header,
    Point,
    Progress,
    Reason,
    Result,
    Segment,
    Stats,
    Status,
    repacked,
)
from paretosat.results.checkpoint import Checkpoint
from paretosat.results.writer import Ending
from paretosat.run.discrete import DiscreteSearch
from paretosat.run.progress import Reporter
from paretosat.run.resume import tolerance_to_resume
from paretosat.search.options import Options
from paretosat.search.plans.standing import Standing
from paretosat.search.protocol import Search
from paretosat.workers.budget import Budget


def ready(run: "Run", spent: float) -> None:
    """Hash the model now, which `stop` cannot cut short, and count that and `spent` as its time."""
    began = perf_counter()
    _ = run._fingerprint
    run._budget.charge(spent + perf_counter() - began)


def ending_of(run: "Run") -> Ending:
    assert run.status is not None
    rest = run.candidates, run.conflict, run.gap, run.backends, run.segment_count
    bounded = run.candidate_gap, run.candidate_margins, run.bounds
    return Ending(run.status, run.reason, run.count, run.stats, *rest, *bounded)


def report_progress(run: "Run", progress: Callable[[Progress], object]) -> None:
    run._budget.meanwhile.append(
        Reporter(run._search, run._options, run._budget, progress).report_if_due
    )


def _search_of(model: Model, options: Options, budget: Budget) -> tuple[Model, Search]:
    """The model that is solved in this one's place, and its search: an exact one if possible."""
    if has_reals(model):
        from paretosat.continuous.search import ContinuousSearch
        from paretosat.lowering.discretise import discretised

        if (discrete := discretised(model, all_solutions=options.all_solutions)) is None:
            return model, ContinuousSearch(model, options, budget)
        model = discrete
    return model, DiscreteSearch(model, options, budget)


class Run:
    """An iterator over the points and segments of the front, each given as soon as it is proven.

    Leaving a loop early frees the solvers, and reads as stopped by an interrupt. Iterating again
    goes on from there; after `stop` or `close`, or with an output file, it does not.
    """

    def __init__(
        self, model: Model, options: Options, checkpoint: Checkpoint | None = None
    ) -> None:
        self.status: Status | None = None
        """How the run ended, or None while it has not."""
        self.reason: Reason | None = None
        """Why it stopped, if it did."""
        self.conflict: Conflict | None = None
        """Why there is no solution, if the run ended infeasible."""
        self._model, self._options = model, options
        self._budget = Budget(options.time_limit)
        self._points: list[Point] = []
        self._segments: list[Segment] = []
        self._stream: Generator[Point | Segment, None, None] | None = None
        self._ended = False
        self._standing: tuple[int, Standing] | None = None
        """With the number of polls before it. The search adds nothing between two."""
        self._checkpoint = checkpoint
        self._saved = saved = None
        try:
            if checkpoint:
                weakref.finalize(self, checkpoint.close)
                self._saved = saved = checkpoint.read(self._is_model, options.query(model))
            self._solved_model, self._search = _search_of(self._model, options, self._budget)
            if checkpoint and saved and is_earlier_hash(model, saved.header.model):
                found = still_solutions(model, [*saved.points, *saved.seen, *saved.candidates])
                self._saved = saved = checkpoint.start_over(saved, found)
            elif checkpoint and saved:
                tolerances = saved.header.tolerance, self._search.tolerance
                self._search.tolerance = tolerance_to_resume(*tolerances, checkpoint.name)
        except BaseException:
            if checkpoint:
                checkpoint.close()
            raise
        self._saved_count = len({at.objectives for at in saved.points}) if saved else 0
        self._saved_segments = len(saved.segments) if saved else 0

    @property
    def count(self) -> int:
        """The number of distinct points given so far, those of a resumed file included."""
        return max(self._search.count, self._saved_count)

    @property
    def segment_count(self) -> int:
        """The number of segments given so far, those of a resumed file included."""
        return max(self._search.segment_count, self._saved_segments)

    @property
    def stats(self) -> Stats:
        """The calls and the time so far."""
        return Stats(*self._search.calls, self._budget.seconds, self._budget.solve_seconds)

    @property
    def gap(self) -> float | None:
        """No missing point beats those given by more than this share of each objective's range.

        It is 1 while nothing is proven about missing points. It is None while there is no point,
        and where only the best one is sought.
        """
        if self._options.wants_best or not self._has_front:
            return None
        return 0.0 if self.status == "complete" else self._search.proven_gap

    @property
    def backends(self) -> tuple[str, ...]:
        """The back ends that have proven anything so far."""
        return self._search.backends()

    @lazy
    def header(self) -> Header:
        """What is asked, and what `auto` picked. Reading it lowers the model."""
        algorithm, backend = self._options.algorithm, self._options.backend
        self._budget.start()
        try:
            algorithm, backend = self._search.choice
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
            self._search.tolerance,
            source=origin(self._model).source,
            limits=dict(origin(self._model).limits),
        )

    @property
    def candidates(self) -> tuple[Point, ...]:
        """Solutions that nothing found so far dominates, but that are not proven.

        This and the next three are for the thread that iterates. On a large model they take a
        moment to work out.
        """
        return self._now.candidates

    @property
    def candidate_gap(self) -> float | None:
        """No solution beats the points and candidates by more than this share of each range."""
        return 0.0 if self.status == "complete" and self.gap is not None else self._now.gap

    @property
    def candidate_margins(self) -> tuple[int | Decimal | float, ...] | None:
        """The same in each objective's own units."""
        if self.status == "complete" and self.gap is not None:
            return (0,) * len(self._model.objectives)
        return self._now.margins

    @property
    def bounds(self) -> tuple[Bound, ...]:
        """What is proven of weighted sums, on which `candidate_gap` rests."""
        return self._now.bounds

    def __iter__(self) -> Iterator[Point | Segment]:
        try:
            while (point := next(self, None)) is not None:
                yield point
        finally:
            if self._checkpoint:
                self.close()  # so that the file is ended, and free for the run that resumes it
            elif not self._ended:
                self._halt("stopped", self._budget.reason or "interrupt")

    def __next__(self) -> Point | Segment:
        if self._ended:
            raise StopIteration
        if self._stream is None or self.status:
            self.status = self.reason = None
            self._stream = self._stream or self._all_points()
            self._budget.start()
        try:
            point = next(self._stream)
        except StopIteration:
            try:
                if not self._has_front and not self.conflict:
                    self._explain()
            finally:
                self._end("complete" if self._has_front else "infeasible", None)
            raise
        except Interrupted:
            self._end("stopped", self._budget.reason or "interrupt")
            raise StopIteration from None
        except BaseException as error:
            reason: Reason = "error" if isinstance(error, Exception) else "interrupt"
            self._end("stopped", reason, refused=isinstance(error, InputError))
            raise
        self._standing = None
        if isinstance(point, Segment):
            self._segments.append(point)
        else:
            self._points.append(repacked(point))
        return point

    def result(self) -> Result:
        """Finish the run, and give all its points: those already iterated over too."""
        for _ in self:
            pass
        assert self.status
        ending = self.status, self.reason, self.stats, self.candidates, self.conflict, self.gap
        segments = tuple(self._segments)
        bounded = self.candidate_gap, self.candidate_margins, self.bounds
        return Result(self.header, tuple(self._points), *ending, self.backends, segments, *bounded)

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

    @property
    def _now(self) -> Standing:
        if self.status in ("complete", "infeasible") or (plans := self._search.plans) is None:
            return Standing()
        if self._standing is None or self._standing[0] != self._budget.polls:
            self._standing = None  # or both would be in memory at once
            self._standing = self._budget.polls, plans.standing()
        return self._standing[1]

    @property
    def _has_front(self) -> bool:
        return bool(self._search.count or self._search.segment_count)

    def _is_model(self, saved_hash: str) -> bool:
        self._model = as_saved(self._model, saved_hash)
        return self._fingerprint == saved_hash or is_earlier_hash(self._model, saved_hash)

    @lazy
    def _fingerprint(self) -> str:
        return fingerprint(self._model)

    def _all_points(self) -> Generator[Point | Segment, None, None]:
        """Those of a resumed file, and then those of the search."""
        search, checkpoint = self._search, self._checkpoint
        saved, self._saved = self._saved, None
        if checkpoint and not saved:
            checkpoint.begin(self.header, None)
        search.open()
        if checkpoint:
            following = search.resume(saved, checkpoint.name) if saved else ()
            earlier: list[Point | Segment] = [*saved.points, *saved.segments] if saved else []
            earlier = [with_solution_type(self._model, each) for each in earlier]
            if saved and saved.status in ("complete", "infeasible"):
                self.conflict = saved.conflict
                yield from earlier
                return
            if saved:
                checkpoint.begin(self.header, saved)
            search.write_to(checkpoint)
            yield from earlier
            yield from following
        yield from search.points()

    def _explain(self) -> None:
        from paretosat.run.conflict import Explainer

        self._search.pause()
        self._budget.longest_call = inf  # no finder waits for these calls
        explainer = Explainer(
            self._solved_model, self._options, self._search.choice[1], self._budget
        )
        try:
            explainer.shrink()
        finally:
            self.conflict = explainer.conflict

    def _halt(self, status: Status, reason: Reason | None) -> None:
        self._budget.pause()
        self.status, self.reason, self._standing = status, reason, None
        self._search.pause(measure_gap=status == "stopped")

    def _end(self, status: Status, reason: Reason | None, *, refused: bool = False) -> None:
        self._ended = True
        if self._stream:
            self._stream.close()
        self._halt(status, reason)
        if not self._checkpoint:
            return
        try:
            if status == "stopped":
                self._search.save()
            self._checkpoint.end(ending_of(self), refused=refused)
        except ParetosatError:
            self.status, self.reason = "stopped", "error"
            raise
        finally:
            self._checkpoint.close()
