"""Reads the options of a run as a user gives them."""

import math
import os
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from paretosat.errors import InputError
from paretosat.model.model import Model
from paretosat.search.options import DEFAULT_TOLERANCE

_BOUND = re.compile(r"(.*)(<=|>=)\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*", re.DOTALL)
_SIGNS = {"min": "<=", "max": ">="}


def read_gap(gap: object) -> Fraction | None:
    """A gap of 0 asks for the whole front, as none does."""
    if gap is None:
        return None
    if not isinstance(gap, Real | Decimal) or math.isnan(gap) or not 0 <= float(gap) < 1:
        raise InputError(f"the gap must be a share from 0 to below 1, such as 0.01, not {gap!r}")
    return Fraction(str(gap)) or None


def read_candidate_gap(gap: object) -> Fraction | None:
    """It may pass 1. A gap of 0 asks for the whole front, as none does."""
    if gap is None:
        return None
    if not isinstance(gap, Real | Decimal) or not 0 <= float(gap) < math.inf:
        raise InputError(
            f"the candidate gap must be a share of 0 or more, such as 0.05, not {gap!r}"
        )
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
