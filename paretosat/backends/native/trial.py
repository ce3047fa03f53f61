"""A short search for any solution.

The depth-first search learns nothing from a dead end. Where rows contradict each other it may try
every combination of the other variables, while a general solver sees the conflict at once.
"""

import numpy as np

from paretosat.backends.native.descent import TIES
from paretosat.backends.native.layers import Layers
from paretosat.backends.native.solver import Engine
from paretosat.model.builder import Poll

_WORK = 30_000_000


def settles_quickly(layers: Layers, poll: Poll) -> bool:
    """Whether a search soon finds a solution, or that there is none. Work is counted, not timed."""
    search, guide = Engine(layers, poll).search(np.array([layers.span]), TIES)
    return bool(len(search.advance(guide, 1, _WORK))) or search.finished
