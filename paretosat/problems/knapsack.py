"""Take items within every capacity. Each objective adds up a profit for each item taken."""

from collections.abc import Sequence
from decimal import Decimal

from paretosat.model.functions import dot
from paretosat.model.model import Model
from paretosat.problems.objectives import add_objectives

Row = Sequence[int | Decimal]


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
        model.add(dot(row, take) <= capacity, name=f"capacities[{index}]")
    add_objectives(model, (dot(row, take) for row in profits), names, senses)
    return model
