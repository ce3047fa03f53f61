"""Several objectives as one weighted sum."""

from collections import defaultdict
from math import gcd

from paretosat.lowering.problem import Terms, Vector


def weighted_sum(objectives: tuple[Terms, ...], weights: Vector) -> Terms:
    """The sum with its common factor taken out, which ranks solutions the same way."""
    merged: defaultdict[int, int] = defaultdict(int)
    for terms, weight in zip(objectives, weights, strict=True):
        for variable, coefficient in terms:
            merged[variable] += weight * coefficient
    factor = gcd(*merged.values())
    return tuple((variable, total // factor) for variable, total in merged.items() if total)
