"""A short search for any solution. A walk learns nothing from a dead end, so where rows contradict
each other it may try every combination of the rest, while a general solver sees it at once.
"""

import numpy as np

from paretosat.backends.native.descent import TIES
from paretosat.backends.native.layers import Layers
from paretosat.backends.native.solver import Engine
from paretosat.model.builder import Poll

_WORK = 30_000_000


def settles_quickly(layers: Layers, poll: Poll) -> bool:
    """Whether a walk soon finds a solution, or that there is none. Work is counted, not timed."""
    walk, guide = Engine(layers, poll).walk(np.array([layers.span]), TIES)
    return bool(len(walk.advance(guide, 1, _WORK))) or walk.finished
