"""The best completion from each node of a relaxation, under many weights at once.

A scalarisation is a sum of objectives and rows with weights of 0 or more. A solution in a box keeps
that sum within a limit. Costs are rounded down, so floats can loosen a bound but not make it wrong.
"""

from typing import NamedTuple

import numpy as np

from paretosat.backends.native.layers import Array, Layers
from paretosat.backends.native.multipliers import Lagrangian
from paretosat.backends.native.weight_vectors import central_scalarisation
from paretosat.kernels.jit import inlined, kernel
from paretosat.kernels.simd import (
    count_bits,
    filled,
    least,
    load,
    plus,
    store,
    unsigned,
    vectors,
)

LARGEST = 1 << 29
"""No solution costs more in any scalarisation."""
MARGIN = 0.25
"""Added to a limit before it is rounded down: far more than floats can err by, below `LARGEST`."""
# Above every limit, and a cost can still be added to it in 32 bits.
_IMPOSSIBLE = 1 << 30
# If the usual weight spans fewer of the table's steps, multipliers bound better than it does.
_FINE = 24
# Bounds tighten once the layers that the objectives dispute are decided, so those come earlier.
_WEIGHT_OF_DISAGREEMENT = 0.2
# A node has a vector of 128 bytes, so a table takes a few megabytes, about what a cache holds.
_NODES = 1 << 15
# The surrogate row is scaled to this: fine enough to round to integers, and far from overflow.
_LARGEST_CAPACITY = 1 << 36


class Graph(NamedTuple):
    """The relaxation's states. A node is the capacity left, or a bit set of the free columns."""

    start: Array
    """By depth: where its choices begin in `choices`."""
    choices: Array
    step: Array
    """By choice: what it takes from a node."""
    root: int
    shift: int
    """Nodes that agree but for so many low bits share a row of the table."""
    band: Array
    """By depth: the lowest and highest shifted node, and the row that node 0 would have."""


class BoundTable(NamedTuple):
    graph: Graph
    cost: Array
    """By choice and scalarisation."""
    best: Array
    """By row and scalarisation. Row 0 is for nodes with no completion."""
    weights: Array
    """By objective and scalarisation."""
    dual_constant: Array
    """By scalarisation: capacities times multipliers. A box's limit adds its weighted corner."""


@inlined
def row_of(band: Array, depth: int, node: int) -> int:
    at = unsigned(depth)
    return 0 if node < band[at, 0] else band[at, 2] + min(node, band[at, 1])


def tabulate(
    layers: Layers,
    lagrangian: Lagrangian,
    weights: Array,
    corners: Array | None,
    *,
    for_ideals: bool = False,
) -> BoundTable:
    """With `corners`, the table leaves out choices that cannot lead into those boxes.

    `for_ideals` orders the layers for a search that prunes by ideal points.
    """
    firsts, centre = layers.start[:-1], central_scalarisation(len(weights))
    plain = layers.cost @ weights
    multipliers = lagrangian.multipliers(plain)
    relaxed = plain + lagrangian.coefficient @ multipliers
    cheapest = np.minimum.reduceat(relaxed, firsts)
    reduced_cost = relaxed - cheapest[layers.layer]
    kept: Array = np.ones(len(reduced_cost), bool)
    if corners is not None:
        noise = 1e-9 * (relaxed.sum(axis=0) + np.abs(lagrangian.capacity) @ multipliers)
        slack = corners @ weights + lagrangian.capacity @ multipliers - cheapest.sum(axis=0) + noise
        kept = _affordable(reduced_cost, slack)
    by_reduced_cost = np.lexsort((reduced_cost[:, centre], ~kept, layers.layer))
    kept[by_reduced_cost[firsts]] = True  # a layer is never left empty
    assigns = bool((layers.column >= 0).any())
    if for_ideals and not assigns:
        urgency = _disagreement(layers, reduced_cost[:, :centre])
    else:
        runner_up = by_reduced_cost[np.minimum(firsts + 1, len(reduced_cost) - 1)]
        urgency = reduced_cost[runner_up, centre]
        if centre > 2 and not assigns:
            urgency += _WEIGHT_OF_DISAGREEMENT * _disagreement(layers, plain[:, :centre])
    choices, start = _ordered(layers, by_reduced_cost, urgency, kept)

    if assigns:
        graph, rows = _assignment(layers, choices, start)
        multipliers[:, centre + 1 :: 2] = 0  # deep in the tree, multipliers set at the root mislead
    else:
        surrogate = _surrogate(layers, multipliers[: len(layers.capacity), centre])
        graph, rows = _knapsack(layers, choices, start, surrogate)
        if _is_fine(graph):
            _discount(multipliers[: len(layers.capacity)], surrogate)

    relaxed = plain + lagrangian.coefficient @ multipliers
    scale = (LARGEST - 1) / np.maximum(np.maximum.reduceat(relaxed, firsts).sum(axis=0), 1e-9)
    cost = vectors(len(relaxed))
    cost[:] = relaxed * scale
    table = BoundTable(
        graph,
        cost,
        vectors(rows),
        np.ascontiguousarray(weights * scale),
        lagrangian.capacity @ multipliers * scale,
    )
    _fill(graph, cost, table.best, len(np.unique(layers.layer[layers.column >= 0])))
    return table


def work_of(table: BoundTable) -> float:
    """The work of building it, as a meter counts: a fixed cost, its choices, and its entries."""
    choices_a_layer = len(table.graph.choices) / len(table.graph.start)
    return 2e-3 + 1.5e-5 * len(table.cost) + len(table.best) * (3e-8 + 5e-9 * choices_a_layer)


def _affordable(reduced_cost: Array, slack: Array) -> Array:
    """Which choices some box has the slack for, going by that box's tightest scalarisation."""
    tightest = slack.argmin(axis=1)
    most = np.full(reduced_cost.shape[1], -1.0)
    np.maximum.at(most, tightest, slack[np.arange(len(slack)), tightest])
    return np.asarray((reduced_cost <= most).any(axis=1))


def _disagreement(layers: Layers, cost: Array) -> Array:
    """By layer: how much the objectives differ over its choices.

    An ideal point lets each objective choose for itself, so it is close once these are decided.
    """
    apart, firsts = cost - cost.mean(axis=1, keepdims=True), layers.start[:-1]
    spread = np.maximum.reduceat(apart, firsts) - np.minimum.reduceat(apart, firsts)
    return np.asarray(np.linalg.norm(spread, axis=1))


def _ordered(
    layers: Layers, by_reduced_cost: Array, urgency: Array, kept: Array
) -> tuple[Array, Array]:
    """The choices in search order, and where each layer starts.

    The assignment's layers come first. Then come the most urgent. For boxes, those are mainly the
    layers whose second-best choice costs most, so that the tree is narrow near its root.
    """
    firsts = layers.start[:-1]
    counts = np.add.reduceat(kept, firsts, dtype=np.int64)
    urgency = np.where(counts > 1, urgency, np.inf)
    urgency[layers.free :] = -1
    order = np.lexsort((-urgency, layers.column[firsts] < 0))
    choices = by_reduced_cost[kept[by_reduced_cost]]
    choices = choices[np.argsort(np.argsort(order)[layers.layer[choices]], kind="stable")]
    return choices, _running(counts[order])


def _running(values: Array) -> Array:
    return np.concatenate([[0], np.cumsum(values)])


def _surrogate(layers: Layers, multipliers: Array) -> Array:
    """Weights that combine the rows into a single surrogate row."""
    total = np.maximum(1, layers.coefficient.sum(axis=0, dtype=float))
    if len(multipliers) == 1 and total[0] < _LARGEST_CAPACITY:
        return np.ones(1)
    weights = multipliers if multipliers.any() else 1 / total
    surrogate: Array = weights * _LARGEST_CAPACITY / max(weights @ total, 1e-300)
    return surrogate


def _is_fine(graph: Graph) -> bool:
    """Whether the table tells weights apart well enough to bound better than multipliers do."""
    steps = np.abs(graph.step[graph.choices])
    return not graph.shift or bool(
        steps.sum() >= int(np.count_nonzero(steps)) * _FINE << graph.shift
    )


def _discount(multipliers: Array, surrogate: Array) -> None:
    """Subtract the largest possible multiple of the surrogate row, which the table enforces."""
    used = surrogate > 0
    if used.any():
        share = (multipliers[used] / surrogate[used, None]).min(axis=0)
        multipliers[:] = np.maximum(0, multipliers - surrogate[:, None] * share)


def _knapsack(layers: Layers, choices: Array, start: Array, surrogate: Array) -> tuple[Graph, int]:
    weight = (layers.coefficient @ surrogate).astype(np.int64)
    capacity = int(np.floor(layers.capacity @ surrogate + MARGIN))
    # Steps count from each layer's likeliest choice, so only the other choices are rounded.
    likeliest = choices[start[:-1]]
    usual = np.zeros(len(likeliest), np.int64)
    usual[layers.layer[likeliest]] = weight[likeliest]
    step, root = weight - usual[layers.layer], capacity - int(usual.sum())
    lightest = np.minimum.reduceat(step[choices], start[:-1])
    heaviest = np.maximum.reduceat(step[choices], start[:-1])

    def band(shift: int) -> tuple[Array, Array]:
        light, heavy = _running(lightest >> shift), _running(heaviest >> shift)
        high = np.minimum((root >> shift) - light, heavy[-1] - heavy)
        low = np.minimum((root - _running(heaviest)) >> shift, high)
        return np.maximum(low, light[-1] - light), high

    low, high = band(0)
    shift = (int(np.maximum(0, high - low).sum()) // _NODES).bit_length()
    while True:
        low, high = band(shift)
        rows = 1 + _running(np.maximum(0, high - low + 1))
        if rows[-1] <= 2 * _NODES + 2 * len(rows):
            break
        if shift > _LARGEST_CAPACITY.bit_length():  # even one step a layer is too many
            return _knapsack(layers, choices, start, 0 * surrogate)
        shift += 1
    low = np.where(low <= high, low, _LARGEST_CAPACITY << 1)
    bands = np.stack([low, high, rows[:-1] - low], axis=1)
    return Graph(start, choices, step, root, shift, bands), int(rows[-1])


def _assignment(layers: Layers, choices: Array, start: Array) -> tuple[Graph, int]:
    """The number of free columns gives the depth, so the assignment's layers share table rows."""
    sets = 1 << (int(layers.column.max()) + 1)
    step = np.where(layers.column >= 0, 1 << np.maximum(layers.column, 0), 0)
    band = np.zeros((len(start), 3), np.int64)
    band[:, 2] = 1 + sets + np.arange(len(start))
    band[:-1][layers.column[choices[start[:-1]]] >= 0] = (0, sets - 1, 1)
    return Graph(start, choices, step, sets - 1, 0, band), 1 + sets + len(start)


@kernel
def _fill(graph: Graph, cost: Array, best: Array, assigned: int) -> None:
    start, choices, step, root, shift, band = graph
    last = len(start) - 1
    store(best, 0, filled(_IMPOSSIBLE))
    for depth in range(last, assigned - 1, -1):
        for node in range(band[depth, 0], band[depth, 1] + 1):
            bound = filled(0 if depth == last else _IMPOSSIBLE)
            for index in range(start[depth], start[min(depth + 1, last)]):
                choice = unsigned(choices[unsigned(index)])
                rest = load(best, row_of(band, depth + 1, node - (step[choice] >> shift)))
                bound = least(bound, plus(load(cost, choice), rest))
            store(best, band[depth, 2] + node, bound)
    for free in range(root + 1 if assigned else 0):
        depth = count_bits(root ^ free)
        if depth >= assigned:
            continue
        bound = filled(_IMPOSSIBLE)
        for index in range(start[depth], start[depth + 1]):
            choice = unsigned(choices[unsigned(index)])
            # Row 0, chosen without a branch, stands for a column that is taken.
            row = row_of(band, depth + 1, free ^ step[choice]) * ((free & step[choice]) != 0)
            bound = least(bound, plus(load(cost, choice), load(best, row)))
        store(best, 1 + free, bound)
