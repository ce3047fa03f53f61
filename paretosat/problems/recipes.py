"""Random instances, as the JSON format holds them.

The recipes are those of Rayside, Estler and Jackson, "The Guided Improvement Algorithm for Exact,
General-Purpose, Many-Objective Combinatorial Optimization", section 6.
"""

from collections.abc import Callable
from random import Random
from typing import Any

from paretosat.errors import InputError

MAX_NUMBERS = 10_000_000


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


RECIPES: dict[str, Callable[[Random, int, int], dict[str, Any]]] = {
    "knapsack": _knapsack,
    "queens": _board,
    "rooks": _board,
}


def generate(problem: str, size: int, objectives: int, seed: int) -> dict[str, Any]:
    return {"problem": problem, **RECIPES[problem](Random(seed), size, objectives)}
