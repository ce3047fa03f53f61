"""The start and the end of a mixed search. In Python they would take longer than most searches.

The search has one objective, a weighted sum. The problem's own objectives are its next constraints.
"""

from paretosat.backends.simplex.compiled.branching import round_solution
from paretosat.backends.simplex.compiled.memory import WORD, add_multiple, floats, integers
from paretosat.kernels.jit import Array, kernel

# The rows of a question, which has a column for each objective of the problem.
BOX, WEIGHTS, UNITS, CONSTANTS, GREATEST = range(5)


@kernel
def begin(
    searches: Array, nodes: Array, goals: Array, question: Array, cutoff: float, probing: bool
) -> tuple[float, float]:
    """Begin a tree from the last basis. Gives the weighted sum's unit and its constant."""
    search, root = searches[0], nodes[0]
    size, columns = goals.shape
    unit = constant = 0.0
    for goal in range(size):
        unit += question[WEIGHTS, goal] * question[UNITS, goal]
        constant += question[WEIGHTS, goal] * question[CONSTANTS, goal]
    unit = unit if unit > 0 else 1.0
    cost, coefficient, weight = (
        floats(root.tableau),
        floats(root.coefficient),
        floats(search.weight),
    )
    for column in range(columns):
        coefficient[column] = 0.0
    root.live, magnitude, greatest = 1, 1.0, 1.0
    for goal in range(size):
        weight[goal + 1] = share = question[WEIGHTS, goal] * question[UNITS, goal] / unit
        for column in range(columns):
            coefficient[column] += share * goals[goal, column]
        magnitude += share * floats(root.magnitude)[goal + 1]
        greatest += share * question[GREATEST, goal]
        limit = (question[BOX, goal] - question[CONSTANTS, goal]) / question[UNITS, goal]
        floats(root.high)[goal + 1] = min(limit, question[GREATEST, goal])
        root.live &= limit >= floats(root.low)[goal + 1]
    floats(root.magnitude)[0], weight[0] = magnitude, -1.0
    floats(search.corners)[0] = max(-magnitude, min((cutoff - constant) / unit, greatest))
    for position in range(root.positions):
        variable = integers(root.nonbasic)[position]
        cost[position] = weight[variable] if variable <= size else 0.0
    for row in range(1, root.rows):
        variable = integers(root.basic)[row]
        if variable <= size:
            source = root.tableau + WORD * row * root.stride
            add_multiple(root.tableau, source, weight[variable], root.stride)
    value = 0.0
    for position in range(root.positions):
        value += cost[position] * floats(root.resting)[position]
    floats(root.value)[0], floats(search.tested)[0] = value, 0.0
    search.depth, search.at_root, search.probing = 0, 1, probing
    root.focus = root.solved = root.pivots = root.rounds = 0
    return unit, constant


@kernel
def measure(searches: Array, nodes: Array) -> tuple[float, float]:
    """Of the point in hand: its worst breach of a row, and how far its cost is above the bound.

    Both are shares of the sizes of the terms, and come from the original numbers.
    """
    search, root = searches[0], nodes[0]
    if search.at_root:
        round_solution(search, root)
    values, start, column = floats(search.values), integers(root.start), integers(root.column)
    breach = excess = 0.0
    for constraint in range(root.constraints):
        total, size = 0.0, 1.0
        for entry in range(start[constraint], start[constraint + 1]):
            term = floats(root.coefficient)[entry] * values[column[entry]]
            total += term
            size += abs(term)
        if constraint == 0:
            bound = floats(search.corners)[0] - nodes[search.depth].gap
            excess = (total - bound) / size
        else:
            low, high = floats(root.low)[constraint], floats(root.high)[constraint]
            breach = max(breach, max(low - total, total - high) / size)
    search.work += root.entries
    return breach, excess
