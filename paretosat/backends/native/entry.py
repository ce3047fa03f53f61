"""The registry's entry for `native`."""

from functools import partial
from importlib import import_module
from math import inf
from typing import TYPE_CHECKING

from paretosat.backends.offer import Backend, Factory, Offer, Request

if TYPE_CHECKING:
    from paretosat.backends.native.layers import Layers

# Boxes multiply with the objectives, so with many it is quicker to leave the one box whole. That
# proves nothing before its end, so its work is limited while boxes are still an option.
_TREE_WORK = {1: 0, 2: 0, 3: 0, 4: 0.25, 5: 2, 6: 10}
# With four objectives that wins only if the tree ends within its work, as a larger seldom does.
_SMALL_TREE_BITS = 40


def _offers(request: Request) -> list[Offer]:
    detection = request.clock.load(partial(import_module, "paretosat.backends.native.detect"))
    from paretosat.backends.sweep import Sweeper

    layers: Layers = detection.detect(request.problem, request.clock.poll)
    assigns = bool((layers.column >= 0).any())
    tree_work = _TREE_WORK.get(len(layers.offset), inf)
    if len(layers.offset) == 4 and layers.bits > _SMALL_TREE_BITS:
        tree_work = 0
    sweeper = Sweeper(layers.offset, layers.span, layers.solutions, tree_work, assigns)
    load = partial(_load, layers)
    return [Offer("native", load, sweeper=sweeper, quick_nearest=True, facts=layers.facts())]


def _load(layers: "Layers") -> Factory:
    from paretosat.backends.native.solver import NativeSolver
    from paretosat.backends.native.warm import warm

    warm()
    return partial(NativeSolver, layers=layers)


BACKEND = Backend(_offers, sweeps=True)
