"""`verify`: each claim of a result in turn, the cheap ones first."""

import os
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from operator import mul, sub

from paretosat.adopt.earlier import is_earlier_hash, restated
from paretosat.backends import registry
from paretosat.backends.base import BaseSolver
from paretosat.errors import InputError, Interrupted
from paretosat.formats.dispatch import load_with
from paretosat.formats.text import counted
from paretosat.lowering.problem import Vector
from paretosat.model.model import Model
from paretosat.model.numbered import as_saved
from paretosat.model.reals import has_reals
from paretosat.result import Point, Result
from paretosat.run.options import available_cores
from paretosat.search.options import Options
from paretosat.verification import cover
from paretosat.verification.candidates import CandidateClaims
from paretosat.verification.claims import Claims, claims_of
from paretosat.verification.conflicts import check_conflict
from paretosat.verification.prover import Prover
from paretosat.verification.query import Query, read_query, table_flags
from paretosat.verification.records import check_counts, check_form, check_header, checked_points
from paretosat.verification.setting import Backend, Setting, Stage
from paretosat.verification.verdict import (
    FalseClaimError,
    Verdict,
    proven,
    proven_of_candidates,
    shown,
)
from paretosat.workers.budget import Budget

# With more objectives than this, one call that excludes every point beats a call for each box.
_MOST_OBJECTIVES_FOR_BOXES = 5


def verify(
    model: Model | str | os.PathLike[str],
    result: Result | str | os.PathLike[str],
    *,
    backend: str | type[BaseSolver] = "auto",
    time_limit: float | None = None,
    workers: int | None = None,
) -> Verdict:
    """Prove or refute all that a result claims of a model. Either may be given as a path.

    `backend` is by default another than the result's. `time_limit` is wall time in seconds.
    """
    return verify_showing(Stage(), model, result, backend, time_limit, workers)


def verify_showing(
    progress: Stage,
    model: Model | str | os.PathLike[str],
    result: Result | str | os.PathLike[str],
    backend: Backend,
    time_limit: float | None,
    workers: int | None,
) -> Verdict:
    workers = available_cores() if workers is None else workers
    options = Options(backend=backend, time_limit=time_limit, workers=workers)
    for given, kind in (model, Model), (result, Result):
        if not isinstance(given, kind | str | os.PathLike):
            raise InputError(
                f"verify takes a {kind.__name__} or a path, not {type(given).__name__}"
            )
    if model == "-" and result == "-":
        raise InputError("only one of the model and the result can come from standard input")
    claims = claims_of(result)
    check_form(claims.result)
    if not isinstance(model, Model):
        model = load_with(model, table_flags(claims.result.header, claims.where))
    model = as_saved(model, claims.result.header.model)
    if is_earlier_hash(model, claims.result.header.model):
        # Its boxes end at values that are now rounded otherwise, and no run will rely on them.
        seen = restated(model, replace(claims.result, candidates=tuple(claims.seen))).candidates
        claims = replace(claims, result=restated(model, claims.result), empty=(), seen=seen)
    budget = Budget(time_limit)
    budget.start()
    # A run with bounds was too large to finish, and has tried every back end that suits it.
    is_large = claims.result.status == "stopped" and bool(claims.result.bounds)
    setting = Setting(
        backend, claims.backends, options.workers, budget, progress, makers_may_help=is_large
    )
    return _verdict(model, claims, setting)


def _verdict(model: Model, claims: Claims, setting: Setting) -> Verdict:
    query = read_query(claims.result.header, claims.where)
    try:
        check_header(model, claims.result.header)
        verdict = Verdict("verified", _checked(model, claims, query, setting))
    except FalseClaimError as claim:
        verdict = Verdict("refuted", str(claim), claim.witness)
    except Interrupted:
        verdict = Verdict("stopped", "the time limit came first; no fault was found until then")
    checkers = dict.fromkeys(setting.checkers)
    independent = bool(checkers) and checkers.keys().isdisjoint(setting.makers)
    return replace(verdict, backend="+".join(checkers) or None, independent=independent)


def _checked(model: Model, claims: Claims, query: Query, setting: Setting) -> str:
    if not has_reals(model):
        return _Verification(model, claims, query, setting).check()
    from paretosat.lowering.discretise import discretised
    from paretosat.verification.mixed.checks import MixedVerification

    if discrete := discretised(model, all_solutions=query.all_solutions):
        return _Verification(discrete, claims, query, setting).check()
    return MixedVerification(model, claims, query, setting).check()


class _Verification:
    def __init__(self, model: Model, claims: Claims, query: Query, setting: Setting) -> None:
        self._model, self._claims, self._query, self._setting = model, claims, query, setting
        self._result = claims.result

    def check(self) -> str:
        """What was proven, in words."""
        model, result, query, setting = self._model, self._result, self._query, self._setting
        listed = checked_points(model, self._claims, query, setting)
        setting.progress.begin("preparing")
        with closing(Prover(model, setting)) as prover:
            points = {prover.vector(at): next(iter(each.values())) for at, each in listed.items()}
            if pair := cover.dominated_pair(points, setting.budget.poll):
                raise _dominated(points[pair[1]], points[pair[0]])
            candidates = CandidateClaims(prover, points, self._claims, query, setting)
            if result.status == "stopped":
                candidates.check_bounds()  # first, as they rule out boxes in all that follows
                self._check_undominated(prover, points)
                self._check_empty(prover)
                self._check_gap(prover, points)
                candidates.check_gap()
            elif query.wants_best and points:
                self._check_undominated(prover, points)
                self._check_best(prover, *points.values())
                candidates.check_bounds()
            else:
                self._check_whole(prover, points)
                candidates.check_bounds(is_whole=True)
            if query.all_solutions and result.status == "complete":
                lists = {prover.vector(at): each for at, each in listed.items()}
                if found := prover.unlisted(lists, "listing the solutions"):
                    at = shown(found.objectives)
                    raise FalseClaimError(f"a solution at the point {at} is missing", found)
        check_counts(self._claims)
        if result.conflict:
            check_conflict(model, result.conflict, query, setting)
        message = proven(result.status, query, counted(len(points), "point"))
        message += proven_of_candidates(result)
        if setting.backend in registry.NAMES and not registry.backend(str(setting.backend)).exact:
            message += f"; this rests on the tolerance of {setting.backend}, which is not exact"
        return message

    def _check_undominated(self, prover: Prover, points: dict[Vector, Point]) -> None:
        boxes = [box for point in points for box in cover.dominating(point)]
        if found := prover.inside(boxes, "proving that no point is dominated"):
            raise self._fault(prover, found, points)

    def _check_empty(self, prover: Prover) -> None:
        boxes = [prover.box(dict(enumerate(corner))) for corner in self._claims.empty]
        if found := prover.inside(boxes, "checking the searched boxes"):
            raise FalseClaimError("a box that is recorded as empty holds a solution", found)

    def _check_gap(self, prover: Prover, points: dict[Vector, Point]) -> None:
        """A gap of 1 is true of any point of the front."""
        if (gap := self._result.gap) is None or gap >= 1 or not points:
            return
        sizes = [max(1, max(values) - min(values)) for values in zip(*points, strict=True)]
        margin = [int(Fraction(str(gap)) * size) for size in sizes]
        better = sorted({tuple(map(sub, point, margin)) for point in points})
        limit, poll = prover.box(self._query.bounds), self._setting.budget.poll
        if found := prover.inside(cover.uncovered(better, limit, poll), "proving the gap"):
            raise FalseClaimError(f"a solution beats the points by more than the gap, {gap}", found)

    def _check_whole(self, prover: Prover, points: dict[Vector, Point]) -> None:
        """No point dominates another, so whatever dominates one is uncovered too."""
        limit, step = prover.box(self._query.bounds), "proving that no point is missing"
        if points and len(limit) > _MOST_OBJECTIVES_FOR_BOXES:
            found = prover.outside(points, limit, step)
        else:
            found = prover.inside(cover.uncovered(points, limit, self._setting.budget.poll), step)
        if found:
            raise self._fault(prover, found, points)

    def _check_best(self, prover: Prover, point: Point) -> None:
        query, step = self._query, "proving that the point is best"
        boxes = cover.ahead(prover.vector(point.objectives), query.order, prover.box(query.bounds))
        message = f"the point {shown(point.objectives)} is not the best"
        if found := prover.inside(boxes, step):
            raise FalseClaimError(f"{message} in that order", found)
        if not query.weights:
            return
        pairs = zip(self._model.objectives, query.weights, strict=True)
        weights = [weight if each.sense == "min" else -weight for each, weight in pairs]
        plane = prover.plane(weights, sum(map(mul, weights, map(Fraction, point.objectives))))
        if found := prover.under(plane, prover.box(query.bounds), step):
            raise FalseClaimError(f"{message} for those weights", found)

    def _fault(self, prover: Prover, found: Point, points: dict[Vector, Point]) -> FalseClaimError:
        if self._result.status == "infeasible":
            return FalseClaimError("the result says infeasible, and there is a solution", found)
        vector = prover.vector(found.objectives)
        for point, record in points.items():
            if cover.within(vector, point):
                return _dominated(record, found)
        message = f"a point is missing: none dominates or equals {shown(found.objectives)}"
        return FalseClaimError(message, found)


def _dominated(point: Point, by: Point) -> FalseClaimError:
    message = f"the point {shown(point.objectives)} is dominated by {shown(by.objectives)}"
    return FalseClaimError(message, by)
