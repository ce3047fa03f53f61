"""Find layers, capacity rows and an assignment in a problem, however it was written."""

import numpy as np

from paretosat.backends.native.cliques import columns, regrown
from paretosat.backends.native.groups import Choice, layers_of_choices
from paretosat.backends.native.inequalities import Inequalities, inequalities
from paretosat.backends.native.layers import Array, Decoder, Layers
from paretosat.errors import UnsupportedError
from paretosat.lowering.builder import Poll, never_stop
from paretosat.lowering.linearise import linearise
from paretosat.lowering.problem import Problem

# The sum or difference of two still fits 64 bits.
LARGEST_SUM = 1 << 61
# They bound the memory: the coefficients are a dense matrix of choices by rows.
_MOST_CELLS = 10_000_000
_MOST_CHOICES = 100_000
# Conflicts between choices are held as a square of bits.
_MOST_CHOICES_WITH_CLIQUES = 4096


def detect(problem: Problem, poll: Poll = never_stop) -> Layers:
    """Raises `UnsupportedError` if the problem is too large, or its numbers are."""
    _check_size(len(problem.bounds), len(problem.rows) + len(problem.clauses))
    linear = linearise(problem, poll)
    _check_size(len(linear.bounds), len(linear.rows) + len(linear.clauses))
    system = inequalities(linear, poll)
    groups, free = layers_of_choices(system, linear.decisions)
    choices = [choice for group in groups for choice in group]
    _check_size(len(choices), len(system.rows) + len(system.objectives))
    load, capacity = _loads(system, groups, poll)
    layer = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    size = len(system.objectives)

    kept = _possible(load[:, size:], capacity, layer, poll)
    if kept is None:  # infeasible: keep a single row that cannot be met
        kept = np.unique(layer, return_index=True)[1]
        load, capacity = np.pad(load[:, :size], ((0, 0), (0, 1))), np.array([-1])
    load, layer = load[kept], layer[kept]
    least = _by_layer(np.minimum, load, layer)
    load, total = load - least[layer], least.sum(axis=0)
    coefficient, capacity = load[:, size:], capacity - total[size:]
    coefficient, capacity = _binding(
        coefficient, capacity, _by_layer(np.maximum, coefficient, layer).sum(axis=0)
    )

    exclusive = _exclusive(coefficient, capacity) & (len(layer) <= _MOST_CHOICES_WITH_CLIQUES)
    cliques = [frozenset(row.nonzero()[0].tolist()) for row in coefficient.T[exclusive]]
    cliques = regrown(cliques, len(layer), poll)
    coefficient, capacity = coefficient[:, ~exclusive], capacity[~exclusive]
    column = columns(cliques, layer)
    # Each column is used at most once, so a row that this already implies is dropped.
    place = np.where(column >= 0, layer[-1] + 1 + column, layer)
    order = np.argsort(place, kind="stable")
    most = _by_layer(np.maximum, coefficient[order], place[order]).astype(object).sum(axis=0)
    coefficient, capacity = _binding(coefficient, capacity, most)

    variable, amount = np.array(choices, np.int64)[kept].T
    lows = tuple(low for low, _ in linear.bounds)
    decoder = Decoder(
        variable,
        amount,
        lows,
        system.definitions[::-1],
        linear.definitions,
        problem.bounds[: problem.decisions],
    )
    offset = tuple(a + b for a, b in zip(system.constants, total[:size].tolist(), strict=True))
    return Layers(
        layer, free, load[:, :size], offset, coefficient, capacity, cliques, column, decoder
    )


def _check_size(choices: int, rows: int) -> None:
    if choices > _MOST_CHOICES or choices * rows > _MOST_CELLS:
        raise UnsupportedError(
            "the model has too many variables and constraints for the native back end;"
            " use sat or cpsat"
        )


def _loads(system: Inequalities, groups: list[list[Choice]], poll: Poll) -> tuple[Array, Array]:
    """What each choice adds to each objective and row, and the rows' limits."""
    reach = [0] * (len(system.widths) + 1)
    for group in groups:
        for variable, amount in dict(sorted(group)).items():
            reach[variable] += amount
    sums = [*system.objectives, *(terms for terms, _ in system.rows)]
    weights = np.zeros((len(reach), len(sums)), np.int64)
    extents = [max(reach)]
    for index, terms in enumerate(sums):
        poll()
        extents.append(sum([abs(weight) * reach[v] for v, weight in terms.items()]))
        if max(extents[0], extents[-1]) >= LARGEST_SUM:
            raise UnsupportedError(
                "the model's sums can pass 2^61, too much for the native back end; use sat"
            )
        weights[list(terms), index] = list(terms.values())
    variable, amount = np.array([choice for group in groups for choice in group], np.int64).T
    limits = [
        max(-extent - 1, min(limit, extent))
        for (_, limit), extent in zip(system.rows, extents[-len(system.rows) :], strict=False)
    ]
    return weights[variable] * amount[:, None], np.array(limits, np.int64)


def _possible(coefficient: Array, capacity: Array, layer: Array, poll: Poll) -> Array | None:
    """The choices that no single row rules out, or None if a row cannot be met."""
    kept = np.arange(len(layer))
    while True:
        poll()
        least = _by_layer(np.minimum, coefficient[kept], layer[kept])
        fits = (coefficient[kept] - least[layer[kept]] <= capacity - least.sum(axis=0)).all(axis=1)
        if fits.all():
            return kept
        kept = kept[fits]
        if len(np.unique(layer[kept])) <= layer[-1]:
            return None


def _by_layer(reduction: np.ufunc, values: Array, layer: Array) -> Array:
    reduced: Array = reduction.reduceat(values, np.flatnonzero(np.diff(layer, prepend=-1)))
    return reduced


def _binding(coefficient: Array, capacity: Array, most: Array) -> tuple[Array, Array]:
    binds = most > capacity
    return coefficient[:, binds], capacity[binds]


def _exclusive(coefficient: Array, capacity: Array) -> Array:
    """Which rows only say that at most one of their choices is made."""
    least = np.where(coefficient > 0, coefficient, LARGEST_SUM).min(axis=0)
    exclusive: Array = (capacity >= 0) & (least > capacity // 2)
    return exclusive
