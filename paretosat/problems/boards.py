"""Place a piece in each row so that none attacks another. Objectives add up squares' scores."""

from collections.abc import Sequence

from paretosat.model.functions import all_different, lookup
from paretosat.model.model import Model
from paretosat.model.numbers import Number
from paretosat.problems.objectives import add_objectives

Board = Sequence[Sequence[Number]]


def board(
    scores: Sequence[Board], names: Sequence[str], senses: Sequence[str], *, diagonals: bool
) -> Model:
    """Queens with `diagonals`, rooks without."""
    model = Model()
    rows = range(len(scores[0]))
    column = model.integers("column", len(rows), 0, len(rows) - 1)
    model.add(all_different(column), name="columns")
    if diagonals:
        model.add(all_different([column[row] + row for row in rows]), name="rising diagonals")
        model.add(all_different([column[row] - row for row in rows]), name="falling diagonals")
    totals = (sum(lookup(squares[row], column[row]) for row in rows) for squares in scores)
    add_objectives(model, totals, names, senses)
    return model
