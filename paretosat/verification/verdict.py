"""What a verification finds."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from paretosat.formats.text import counted, number_text
from paretosat.result import Bound, Point, Result, Status
from paretosat.verification.query import Query


@dataclass(frozen=True, slots=True)
class Verdict:
    """True only if all that the result claims was proven. `stopped` says nothing either way."""

    status: Literal["verified", "refuted", "stopped"]
    message: str
    witness: Point | None = None
    """The solution that shows why a claim is false, if one does."""
    backend: str | None = None
    """The back ends that the verdict rests on, joined by "+". `certificates` is verify's own."""
    independent: bool = False
    """Whether none of them had a hand in the result."""

    def __bool__(self) -> bool:
        return self.status == "verified"


class FalseClaimError(Exception):
    """Ends a verification at the first claim that is not true."""

    def __init__(self, message: str, witness: Point | None = None) -> None:
        super().__init__(message)
        self.witness = witness


def shown(values: Iterable[int | Decimal | float]) -> str:
    texts = (f"{at:.12g}" if isinstance(at, float) else number_text(at) for at in values)
    return f"({', '.join(texts)})"


def false_bound(bound: Bound, witness: Point) -> FalseClaimError:
    level = shown([bound.level])[1:-1]
    message = f"a solution is below the bound of {level} for the weights {shown(bound.weights)}"
    return FalseClaimError(message, witness)


def false_candidate_gap(result: Result, witness: Point) -> FalseClaimError:
    message = f"{shown(witness.objectives)} beats the points and candidates by more than"
    return FalseClaimError(f"{message} {_candidate_gap(result)}", witness)


def _candidate_gap(result: Result) -> str:
    gap, margins = result.candidate_gap, result.candidate_margins
    words = [] if gap is None else [f"the candidate gap of {100 * gap:.4g}%"]
    words += [] if margins is None else [f"the margins {shown(margins)}"]
    return ", or ".join(words)


def proven_of_candidates(result: Result) -> str:
    """What a true result shows beside its points, in words that follow those of `proven`."""
    if result.status != "stopped":
        return ""
    words = ""
    if count := len(result.candidates):
        words += f"; {counted(count, 'candidate')} {'is' if count == 1 else 'are'} feasible"
    if count := len(result.bounds):
        words += f"; {counted(count, 'bound')} {'holds' if count == 1 else 'hold'}"
    if gap := _candidate_gap(result):
        words += f"; no solution beats the points and candidates by more than {gap}"
    return words


def proven(status: Status, query: Query, size: str) -> str:
    """What a true result of this size shows, in words."""
    where = " within the bounds" if query.bounds else ""
    if status == "infeasible":
        return f"no solution exists{where}"
    if status == "stopped":
        return f"{size} on the front; the run stopped, so more may exist"
    every = ", with every solution" if query.all_solutions else ""
    if query.wants_best:
        return f"the point is on the front, and is the best{where}{every}"
    return f"the front{where} is whole, at {size}{every}"
