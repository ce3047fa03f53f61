"""The claims that need no solver: what each record says of itself, checked on the model."""

from decimal import Decimal

from paretosat.errors import InputError, SolverError
from paretosat.formats.text import counted
from paretosat.model.evaluate import Evaluator
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import Model
from paretosat.model.numbers import as_decimal, exact
from paretosat.result import Header, Point, Result
from paretosat.verification.claims import Claims
from paretosat.verification.query import Query
from paretosat.verification.setting import Setting
from paretosat.verification.verdict import FalseClaimError, shown

Listed = dict[tuple[int | Decimal, ...], dict[tuple[int, ...], Point]]
"""The records at each point, by the raw values of their solutions."""


def check_header(model: Model, header: Header) -> None:
    if header.model != fingerprint(model):
        raise FalseClaimError("the result is of another model: their hashes differ")
    own = [f"{objective.sense} {objective.name}" for objective in model.objectives]
    said = [f"{sense} {name}" for sense, name in zip(header.senses, header.names, strict=True)]
    if own != said:
        raise FalseClaimError(
            f"the result's objectives are {', '.join(said)}, and the model's are {', '.join(own)}"
        )


def checked_points(model: Model, result: Result, query: Query, setting: Setting) -> Listed:
    """The result's points, after checking each of its solutions on the model."""
    if result.segments:
        raise FalseClaimError("the result has a segment, and the front of this model is finite")
    setting.progress.begin("checking the solutions", len(result.points) + len(result.candidates))
    evaluator = Evaluator(model)

    def values_of(record: Point, name: str) -> tuple[int, ...]:
        setting.budget.poll()
        setting.progress.done += 1
        try:
            values = evaluator.plain_values(record.solution) or evaluator.values(record.solution)
            reached = tuple(map(as_decimal, evaluator.objectives(values)))
        except (InputError, SolverError) as error:
            fault = str(error).replace("the back end's", "the", 1)
            raise FalseClaimError(f"at {name}, {fault}", record) from None
        if reached != record.objectives:
            message = f"the solution of {name} reaches {shown(reached)} instead"
            raise FalseClaimError(message, Point(reached, record.solution))
        for index, bound in query.bounds.items():
            objective, excess = model.objectives[index], exact(reached[index]) - bound
            if excess > 0 if objective.sense == "min" else excess < 0:
                raise FalseClaimError(f"{name} is outside the bound on {objective.name}", record)
        return values

    listed: Listed = {}
    for point in result.points:
        name = f"the point {shown(point.objectives)}"
        values, earlier = values_of(point, name), listed.setdefault(point.objectives, {})
        if earlier and not query.all_solutions:
            raise FalseClaimError(f"{name} is given twice", point)
        if values in earlier:
            raise FalseClaimError(f"a solution at {name} is given twice", point)
        earlier[values] = point
    for candidate in result.candidates:
        values_of(candidate, f"the candidate {shown(candidate.objectives)}")
    check_status(result, query)
    return listed


def check_status(result: Result, query: Query) -> None:
    ends = tuple(end for segment in result.segments for end in segment.ends)
    if result.status == "infeasible" and (solutions := result.points + ends + result.candidates):
        raise FalseClaimError("the result says infeasible, and holds a solution", solutions[0])
    count = len({point.objectives for point in result.points + ends})
    if query.wants_best and result.status == "complete" and count > 1:
        given = counted(count, "point")
        raise FalseClaimError(f"the one best point was asked for, and the result has {given}")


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
