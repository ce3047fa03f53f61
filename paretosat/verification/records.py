"""The claims that need no solver: what each record says of itself, checked on the model."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from math import inf

from paretosat.errors import InputError, SolverError
from paretosat.formats.text import counted
from paretosat.model.evaluate import Evaluator
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model, scalars
from paretosat.model.numbers import Number, as_decimal
from paretosat.result import Header, Point, Result
from paretosat.verification.claims import Claims
from paretosat.verification.query import Query
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import FalseClaimError, shown

Listed = dict[tuple[int | Decimal, ...], dict[tuple[int, ...], Point]]
"""The records at each point, by the raw values of their solutions."""

# Records are evaluated in batches of about this many values, each a moment's work.
_VALUES_AT_ONCE = 50_000


def check_header(model: Model, header: Header) -> None:
    if header.model != fingerprint(model):
        raise FalseClaimError("the result is of another model: their hashes differ")
    own = [f"{objective.sense} {objective.name}" for objective in model.objectives]
    said = [f"{sense} {name}" for sense, name in zip(header.senses, header.names, strict=True)]
    if own != said:
        raise FalseClaimError(
            f"the result's objectives are {', '.join(said)}, and the model's are {', '.join(own)}"
        )


def checked_points(model: Model, claims: Claims, query: Query, setting: Setting) -> Listed:
    """The result's points, after checking each of its solutions on the model."""
    result = claims.result
    if result.segments:
        raise FalseClaimError("the result has a segment, and the front of this model is finite")
    candidates = [*result.candidates, *claims.seen]
    setting.progress.begin("checking the solutions", len(result.points) + len(candidates))
    evaluator, size = Evaluator(model), 1 + _VALUES_AT_ONCE // (1 + len(scalars(model)))

    def checked(records: Sequence[Point], kind: str) -> Iterator[tuple[Point, tuple[int, ...]]]:
        for first in range(0, len(records), size):
            batch = records[first : first + size]
            for record, values, point in _evaluated(evaluator, batch, kind):
                setting.budget.poll()
                setting.progress.done += 1
                _check_reached(model, record, point, kind, query)
                yield record, values

    listed: Listed = {}
    for point, values in checked(result.points, "point"):
        name, earlier = _name("point", point), listed.setdefault(point.objectives, {})
        if earlier and not query.all_solutions:
            raise FalseClaimError(f"{name} is given twice", point)
        if values in earlier:
            raise FalseClaimError(f"a solution at {name} is given twice", point)
        earlier[values] = point
    for _ in checked(candidates, "candidate"):
        pass
    check_status(claims, query)
    return listed


def _evaluated(
    evaluator: Evaluator, batch: Sequence[Point], kind: str
) -> list[tuple[Point, tuple[int, ...], tuple[Number, ...]]]:
    """Each record with its raw values, and the point that they reach."""
    try:
        values = [evaluator.plain_values(r.solution) or evaluator.values(r.solution) for r in batch]
        return list(zip(batch, values, evaluator.objectives_of_many(values), strict=True))
    except (InputError, SolverError) as error:
        if len(batch) > 1:
            return [each for record in batch for each in _evaluated(evaluator, [record], kind)]
        fault = str(error).replace("the back end's", "the", 1)
        raise FalseClaimError(f"at {_name(kind, batch[0])}, {fault}", batch[0]) from None


def _check_reached(
    model: Model, record: Point, point: Sequence[Number], kind: str, query: Query
) -> None:
    if (reached := tuple(map(as_decimal, point))) != record.objectives:
        message = f"the solution of {_name(kind, record)} reaches {shown(reached)} instead"
        raise FalseClaimError(message, Point(reached, record.solution))
    for index, bound in query.bounds.items():
        objective, excess = model.objectives[index], point[index] - bound
        if excess > 0 if objective.sense == "min" else excess < 0:
            message = f"{_name(kind, record)} is outside the bound on {objective.name}"
            raise FalseClaimError(message, record)


def _name(kind: str, record: Point) -> str:
    return f"the {kind} {shown(record.objectives)}"


def check_status(claims: Claims, query: Query) -> None:
    result = claims.result
    ends = tuple(end for segment in result.segments for end in segment.ends)
    solutions = [*result.points, *ends, *result.candidates, *claims.seen]
    if result.status == "infeasible" and solutions:
        raise FalseClaimError("the result says infeasible, and holds a solution", solutions[0])
    count = len({point.objectives for point in result.points + ends})
    if query.wants_best and result.status == "complete" and count > 1:
        given = counted(count, "point")
        raise FalseClaimError(f"the one best point was asked for, and the result has {given}")


def check_form(result: Result) -> None:
    """What the reader requires of a file's bounds and margins, for a `Result` that was built."""
    senses, margins = result.header.senses, result.candidate_margins
    if margins is not None and len(margins) != len(senses):
        raise InputError("the result: candidate_margins must have one value for each objective")
    if not 0 <= (result.candidate_gap or 0) < inf:
        raise InputError("the result: candidate_gap must be a share of 0 or more")
    for bound in result.bounds:
        if len(bound.weights) != len(senses) or len(bound.box) not in (0, len(senses)):
            raise InputError("the result: a bound must have one value for each objective")
        pairs = zip(bound.weights, senses, strict=True)
        if any(weight < 0 if sense == "min" else weight > 0 for weight, sense in pairs):
            raise InputError("the result: a weight has the wrong sign for its objective's sense")


def check_counts(claims: Claims) -> None:
    """Checked last: if a line was lost, it helps more to be shown the missing point."""
    result = claims.result
    points, segments = len({point.objectives for point in result.points}), len(result.segments)
    counts = (points, claims.count, "point"), (segments, claims.segment_count, "segment")
    for held, said, noun in counts:
        if said not in (None, held):
            raise FalseClaimError(f"the result holds {counted(held, noun)}, and counts {said:,}")
    if result.status == "complete" and not points and not segments:
        raise FalseClaimError("the result says complete, where it should say infeasible")
