"""The options of a run, checked before anything is solved."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from paretosat.backends.base import BaseSolver
from paretosat.errors import InputError
from paretosat.model.model import Model, origin
from paretosat.model.numbers import as_decimal
from paretosat.search.choices import ALGORITHMS, BACKENDS

DEFAULT_TOLERANCE = 1e-6


@dataclass(frozen=True, kw_only=True)
class Options:
    algorithm: str = "auto"
    backend: str | type[BaseSolver]
    time_limit: float | None
    max_points: int | None = None
    all_solutions: bool = False
    bounds: dict[int, Fraction] = field(default_factory=dict)
    """The worst value allowed, by objective."""
    workers: int
    scheduler: Any = None
    """The address of a Dask scheduler, or a client of one."""
    gap: Fraction | None = None
    candidate_gap: Fraction | None = None
    weights: tuple[Fraction, ...] = ()
    order: tuple[int, ...] = ()
    tolerance: float = DEFAULT_TOLERANCE
    """An exact run ignores it."""

    @property
    def wants_best(self) -> bool:
        return bool(self.weights or self.order)

    def __post_init__(self) -> None:
        if self.algorithm not in ALGORITHMS:
            raise InputError(f"algorithm {self.algorithm!r} is not one of {', '.join(ALGORITHMS)}")
        own = isinstance(self.backend, type) and issubclass(self.backend, BaseSolver)
        if not own and self.backend not in BACKENDS:
            raise InputError(
                f"backend {self.backend!r} is not one of {', '.join(BACKENDS)},"
                " nor a subclass of BaseSolver (pass the class itself)"
            )
        if self.weights and self.order:
            raise InputError("give weights or an order, not both")
        if self.wants_best and (self.algorithm != "auto" or self.gap or self.candidate_gap):
            other = "algorithm" if self.algorithm != "auto" else "gap"
            raise InputError(f"weights or an order go straight to one point, so take no {other}")
        if self.gap and self.algorithm in ("gia", "oia"):
            raise InputError(f"{self.algorithm} proves no gap before its end; use auto or tpa")
        limit = self.time_limit
        if limit is not None and not (
            isinstance(limit, Real | Decimal) and not math.isnan(limit) and limit >= 0
        ):
            raise InputError(f"the time limit must be 0 or more seconds, not {limit!r}")
        for name, count in (("points", self.max_points), ("workers", self.workers)):
            if count is not None and not (isinstance(count, Integral) and count >= 1):
                raise InputError(f"the number of {name} must be 1 or more, not {count!r}")

    def query(self, model: Model) -> dict[str, Any]:
        """Whatever changes the answer, in a form that does not depend on how it was typed."""
        # A model read from a table brings the flags that made it.
        query: dict[str, Any] = dict(origin(model).query)
        if self.bounds:
            query["bounds"] = {
                model.objectives[index].name: as_decimal(value)
                for index, value in sorted(self.bounds.items())
            }
        if self.all_solutions:
            query["all_solutions"] = True
        if self.weights:
            query["weights"] = list(map(as_decimal, self.weights))
        if self.order:
            query["order"] = [model.objectives[index].name for index in self.order]
        return query
