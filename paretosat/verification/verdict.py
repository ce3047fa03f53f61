"""What a verification finds."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from paretosat.formats.text import number_text
from paretosat.result import Point, Status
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
