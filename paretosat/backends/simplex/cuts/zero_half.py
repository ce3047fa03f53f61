"""Sets of rows whose half sum rounds to a violated cut. Odd cycles are among them.

See Koster, Zymolka and Kutschka, "Algorithms to separate {0, 1/2}-Chvátal-Gomory cuts".
"""

from collections.abc import Iterator

import numpy as np

from paretosat.backends.simplex.cuts.point import TOLERANCE, FractionalPoint
from paretosat.lowering.milp.matrix import Matrix
from paretosat.lowering.milp.program import Array

# The elimination is dense, so it takes only the tightest rows, and gives only the best sets.
MOST_ROWS = 300
MOST_COLUMNS = 1000
MOST_SETS = 50


def odd_sets(matrix: Matrix, point: FractionalPoint) -> Iterator[Array]:
    """Multipliers of 0 or 1 on the rows, found by Gaussian elimination modulo 2.

    The cut is violated if the sum's side is odd, and if the slacks of its rows and the distances
    of its odd columns from their bounds add up to less than 1.
    """
    size = len(matrix.widths)
    slack = point.distance[size:]
    odd = (matrix.value % 2 == 1) & (point.distance[matrix.column] > TOLERANCE)
    rows = np.flatnonzero((slack < 1 - TOLERANCE) & ~matrix.all_in_row(~odd))
    rows = rows[np.argsort(slack[rows], kind="stable")[:MOST_ROWS]]
    tight = matrix.taken(rows)
    odd = (tight.value % 2 == 1) & (point.distance[tight.column] > TOLERANCE)
    columns, places = np.unique(tight.column[odd], return_inverse=True)
    if not 0 < len(columns) <= MOST_COLUMNS:
        return
    # A line of the table has its odd columns, the rows that it sums, and its side's parity.
    table = np.zeros((len(rows), len(columns) + len(rows) + 1), bool)
    table[tight.row[odd], places] = True
    table[:, len(columns) : -1] = np.eye(len(rows), dtype=bool)
    sides = point.bound[size + rows] - tight.by_row(tight.value * point.bound[tight.column])
    table[:, -1] = sides % 2
    costs = np.concatenate([point.distance[columns], slack[rows], [0]])
    unused, found = np.ones(len(rows), bool), {}
    for place in np.argsort(-point.distance[columns], kind="stable").tolist():
        lines = np.flatnonzero(table[:, place])
        if unused[lines].any():
            pivot = lines[unused[lines]][0]
            unused[pivot], lines = False, lines[lines != pivot]
            table[lines] ^= table[pivot]
            changed = table[lines[table[lines, -1]]]
            totals = changed @ costs
            for line, cost in zip(changed[totals < 0.95], totals[totals < 0.95], strict=True):
                found[line[len(columns) : -1].tobytes()] = round(cost, 3), int(line.sum())
    for chosen in sorted(found, key=found.__getitem__)[:MOST_SETS]:
        multipliers = np.zeros(len(matrix.low), np.int64)
        multipliers[rows] = np.frombuffer(chosen, bool)
        yield multipliers
