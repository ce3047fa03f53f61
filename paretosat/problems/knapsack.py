"""Take items within every capacity. Each objective adds up a profit for each item taken."""

from collections.abc import Sequence

from paretosat.model.functions import dot
from paretosat.model.model import Model
from paretosat.model.numbers import Number, in_decimals
from paretosat.problems.objectives import add_objectives

Row = Sequence[Number]


def knapsack(
    profits: Sequence[Row],
    weights: Sequence[Row],
    capacities: Row,
    names: Sequence[str],
    senses: Sequence[str],
) -> Model:
    model = Model()
    take = model.bools("take", len(profits[0]))
    for index, (row, capacity) in enumerate(zip(weights, capacities, strict=True)):
        *scaled, limit = in_decimals([*row, capacity])
        model.add(dot(scaled, take) <= limit, name=f"capacities[{index}]")
    add_objectives(model, (dot(row, take) for row in profits), names, senses)
    return model
