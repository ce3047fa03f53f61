"""Random instances, as the JSON format holds them.

Knapsacks and boards follow Rayside, Estler and Jackson, "The Guided Improvement Algorithm for
Exact, General-Purpose, Many-Objective Combinatorial Optimization", section 6.
"""

from collections.abc import Callable
from random import Random
from typing import Any

from paretosat.errors import InputError
from paretosat.problems.rings import rings

MAX_NUMBERS = 10_000_000  # Half the limit on nonzeros, so that what is generated can be read back.


def _draw(random: Random, rows: int, size: int, low: int, high: int) -> list[list[int]]:
    # Python promises the same sequence in every version for random() alone, not for randint().
    span = high - low + 1
    return [[low + int(random.random() * span) for _ in range(size)] for _ in range(rows)]


def _check_count(numbers: int) -> None:
    if numbers > MAX_NUMBERS:
        raise InputError(
            f"the instance would hold more than {MAX_NUMBERS:,} numbers; "
            "lower the size or the objectives"
        )


def _knapsack(random: Random, size: int, objectives: int) -> dict[str, Any]:
    _check_count(2 * size * objectives)
    profits = _draw(random, objectives, size, 10, 100)
    weights = _draw(random, objectives, size, 10, 100)
    capacities = [sum(row) // 2 for row in weights]
    return {"profits": profits, "weights": weights, "capacities": capacities}


def _board(random: Random, size: int, objectives: int) -> dict[str, Any]:
    _check_count(size * size * objectives)
    return {"scores": [_draw(random, size, size, 0, size) for _ in range(objectives)]}


def _swimlanes(random: Random, size: int, objectives: int) -> dict[str, Any]:
    """A chain of steps that branches here and there, with a few loops back and joins ahead."""
    if objectives != 2:
        raise InputError(f"swimlanes has 2 objectives, not {objectives}; leave out --objectives")
    _check_count(4 * size)

    def below(count: int) -> int:
        return int(random.random() * count)

    lanes = max(min(size, 2), (size + 1) // 3)
    roles = [shape % lanes if shape < 2 * lanes else below(lanes) for shape in range(size)]
    roles.sort(key=lambda _: random.random())
    connectors = {
        (max(0, shape - 1 - (below(4) if random.random() < 0.3 else 0)), shape)
        for shape in range(1, size)
    }
    while len(connectors) < size - 1 + size // 6:
        early = below(size)
        late = early + 2 + below(6)
        if late < size and not connectors & {(early, late), (late, early)}:
            is_loop = (len(connectors) - size) % 2
            connectors.add((late, early) if is_loop else (early, late))
    return {"rows": size, "roles": roles, "connectors": sorted(map(list, connectors))}


def _rings(random: Random, size: int, objectives: int, dimensions: int = 2) -> dict[str, Any]:
    _check_count(size * objectives * (3 * dimensions + 1))
    return rings(random, size, objectives, dimensions)


RECIPES: dict[str, Callable[..., dict[str, Any]]] = {
    "knapsack": _knapsack,
    "queens": _board,
    "rings": _rings,
    "rooks": _board,
    "swimlanes": _swimlanes,
}


def generate(problem: str, size: int, objectives: int, seed: int, **options: int) -> dict[str, Any]:
    kind = "piecewise" if problem == "rings" else problem
    return {"problem": kind, **RECIPES[problem](Random(seed), size, objectives, **options)}
