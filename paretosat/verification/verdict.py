"""What a verification finds."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from paretosat.formats.text import number_text
from paretosat.result import Point


@dataclass(frozen=True, slots=True)
class Verdict:
    """True only if all that the result claims was proven. `stopped` says nothing either way."""

    status: Literal["verified", "refuted", "stopped"]
    message: str
    witness: Point | None = None
    """The solution that shows why a claim is false, if one does."""
    backend: str | None = None
    """The back end that was asked, if it came to that."""
    independent: bool = False
    """Whether that is another back end than the one that made the result."""

    def __bool__(self) -> bool:
        return self.status == "verified"


class FalseClaimError(Exception):
    """Ends a verification at the first claim that is not true."""

    def __init__(self, message: str, witness: Point | None = None) -> None:
        super().__init__(message)
        self.witness = witness


def shown(values: Iterable[int | Decimal]) -> str:
    return f"({', '.join(map(number_text, values))})"
