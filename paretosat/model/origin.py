"""Where a model came from: what its reader knows beyond variables, constraints and objectives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

CellValue = str | int | Decimal
# A table's header, and each row's cells by its label, with numbers as numbers.
LabelledRows = tuple[list[str], dict[str, list[CellValue]]]


@dataclass(frozen=True, kw_only=True)
class Origin:
    """None of this is in the model's hash. A model built in Python has the defaults."""

    source: str | None = None
    """The file's name, without its folder."""
    query: Mapping[str, Any] = field(default_factory=dict)
    """The flags that made the model from the file, as a result records them."""
    totals: Mapping[str, Callable[[Mapping[str, Any]], int | Decimal | None]] = field(
        default_factory=dict
    )
    """Of a table: from a solution to each required sum, count or mean."""
    limits: Mapping[str, str] = field(default_factory=dict)
    """What each total must meet, such as "<= 250" or ">= 1, <= 3"."""
    rows: Callable[[], LabelledRows] | None = None
    """Of a table. Only a workbook shows them, so they are parsed on demand."""
    bound_reasons: Mapping[str, list[str]] = field(default_factory=dict)
    """By the name of a variable that came with no bounds: the constraints that imply them."""
    highest_number: int | None = None
    """Of a model over x1, x2, ... that leaves out the unused ones: how many there were."""
    is_adopted: bool = False
    """Whether it is from another library, whose variables are then keys of its solutions."""
    earlier_hash: str | None = None
    """The hash of an adopted model as release 0.1.0 read it, if it read it otherwise."""
