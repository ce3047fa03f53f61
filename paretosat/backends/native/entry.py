"""The registry's entry for `native`."""

from functools import partial
from importlib import import_module
from math import inf, log2
from typing import TYPE_CHECKING

from paretosat.backends.offer import Backend, Factory, Offer, Request, Suitability

if TYPE_CHECKING:
    from paretosat.backends.native.layers import Layers

FEW_BITS = 24
"""So few ways to choose, as a power of two, are soon searched whatever the bounds."""


def _expect(request: Request) -> Suitability:
    """The tables see nothing of a product or a maximum, so those suit only a tiny model."""
    problem = request.problem
    if not (problem.products or problem.maxima):
        return Suitability.GOOD
    bits = sum(log2(high - low + 1) for low, high in problem.bounds[: problem.decisions])
    return Suitability.GOOD if bits <= FEW_BITS else Suitability.UNSUITED


def _offers(request: Request, expected: Suitability) -> list[Offer]:
    detection = request.clock.load(partial(import_module, "paretosat.backends.native.detect"))
    from paretosat.backends.sweep import Sweeper

    layers: Layers = detection.detect(request.problem, request.clock.poll)
    assigns = bool((layers.column >= 0).any())
    sweeper = Sweeper(layers.offset, layers.span, layers.solutions, _tree_work(layers), assigns)
    suitability = expected
    if not layers.well_bounded:
        suitability = Suitability.UNSUITED if layers.slow_to_bound else Suitability.POOR
    load = partial(_load, layers)
    return [Offer("native", load, suitability, sweeper, quick_nearest=True, easy=layers.easy)]


def _tree_work(layers: "Layers") -> float:
    """Boxes multiply with the objectives, so with many it is quicker to leave the one box whole.

    That proves nothing before its end, so its work is limited while boxes are still an option.
    """
    objectives = len(layers.offset)
    if objectives <= 4:
        # Under a single row, ideal points are exact and prune far more.
        most_bits = 45 if len(layers.capacity) <= 1 and not layers.cliques else 40
        return 0.25 if objectives == 4 and layers.bits <= most_bits else 0
    return {5: 2, 6: 10}.get(objectives, inf)


def _load(layers: "Layers") -> Factory:
    from paretosat.backends.native.solver import NativeSolver
    from paretosat.backends.native.warm import warm

    warm()
    return partial(NativeSolver, layers=layers)


BACKEND = Backend(_expect, _offers, sweeps=True)
