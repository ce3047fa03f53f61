"""The options of a run, checked before anything is solved."""

import math
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from paretosat.backends.base import BaseSolver
from paretosat.errors import InputError
from paretosat.model.model import Model
from paretosat.model.numbers import as_decimal
from paretosat.run.choices import ALGORITHMS, BACKENDS

_BOUND = re.compile(r"(.*)(<=|>=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*", re.DOTALL)
DEFAULT_TOLERANCE = 1e-6
_SIGNS = {"min": "<=", "max": ">="}


@dataclass(frozen=True)
class Options:
    algorithm: str
    backend: str | type[BaseSolver]
    time_limit: float | None
    max_points: int | None
    all_solutions: bool
    bounds: dict[int, Fraction]
    """The worst value allowed, by objective."""
    workers: int
    scheduler: Any = None
    """The address of a Dask scheduler, or a client of one."""
    gap: Fraction | None = None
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
        if self.wants_best and (self.algorithm != "auto" or self.gap):
            other = "gap" if self.gap else "algorithm"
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
        query: dict[str, Any] = dict(getattr(model, "query", {}))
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


def read_gap(gap: object) -> Fraction | None:
    """A gap of 0 asks for the whole front, as none does."""
    if gap is None:
        return None
    if not isinstance(gap, Real | Decimal) or math.isnan(gap) or not 0 <= float(gap) < 1:
        raise InputError(f"the gap must be a share from 0 to below 1, such as 0.01, not {gap!r}")
    return Fraction(str(gap)) or None


def read_tolerance(tolerance: object) -> float:
    if tolerance is None:
        return DEFAULT_TOLERANCE
    if not isinstance(tolerance, Real | Decimal) or not 0 < float(tolerance) < 1:
        raise InputError(
            f"the tolerance must be a share above 0 and below 1, such as 1e-6, not {tolerance!r}"
        )
    return float(tolerance)


def read_scheduler(address: object, client: object) -> Any:
    if address is not None and client is not None:
        raise InputError("give a scheduler or a client, not both")
    if address is not None and not (isinstance(address, str) and address.strip()):
        raise InputError(f"the scheduler must be an address like tcp://HOST:8786, not {address!r}")
    if isinstance(client, str):
        raise InputError("client takes a Dask client; give an address as scheduler")
    return client if address is None else address


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def read_bounds(model: Model, texts: str | Iterable[str]) -> dict[int, Fraction]:
    """Bounds such as "cost <= 250". Of two on one objective, the tighter holds."""
    names = [objective.name for objective in model.objectives]
    bounds: dict[int, Fraction] = {}
    for text in texts if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]:
        if not isinstance(text, str) or not (match := _BOUND.fullmatch(text)):
            raise InputError(f"bound {text!r}: write 'NAME <= NUMBER' or 'NAME >= NUMBER'")
        name, sign, value = match[1].strip(), match[2], Fraction(Decimal(match[3]))
        if name not in names:
            known = ", ".join(map(repr, names))
            raise InputError(f"bound {text!r}: no objective is named {name!r}; there are {known}")
        index = names.index(name)
        sense = model.objectives[index].sense
        if sign != _SIGNS[sense]:
            raise InputError(
                f"bound {text!r}: {name!r} is {sense}imised, so its bound takes {_SIGNS[sense]};"
                " a bound can only rule out bad values"
            )
        tighter = min if sense == "min" else max
        bounds[index] = tighter(value, bounds.get(index, value))
    return bounds
