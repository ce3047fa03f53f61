"""The stack of a search's nodes, and the arena that holds their arrays."""

import numpy as np

from paretosat.backends.simplex.compiled import layout
from paretosat.backends.simplex.compiled.memory import LANES, WORD
from paretosat.errors import UnsupportedError
from paretosat.lowering.milp.program import Array

# In bytes. A solver seldom has more than two searches with deep stacks.
_COPYING_LIMIT, _SHRINKING_LIMIT, _ARENA_LIMIT = 128 << 20, 192 << 20, 384 << 20
# The limit holds so few copies of a larger one that a quarter of it does about as well.
_LARGE_TABLEAU = 16 << 20


class ArenaStack:
    """The kernel allocates nothing. It returns when it needs room, and goes on after `grow`."""

    def __init__(self, search: layout.Record, tableau_bytes: int) -> None:
        self._spared = _COPYING_LIMIT * 3 // 4 * (tableau_bytes > _LARGE_TABLEAU)
        self.nodes = np.zeros(64, layout.NODE)
        self._search, self._arena = search, np.empty(0)
        self.nodes["end"][0] = self._arena.ctypes.data
        self._move_arena(1 << 16)

    def grow(self) -> None:
        if self._search["depth"] + 8 > len(self.nodes):
            self.nodes = np.concatenate([self.nodes, np.zeros_like(self.nodes)])
        elif self._arena.nbytes < _ARENA_LIMIT:
            self._move_arena(min(4 * self._arena.nbytes, _ARENA_LIMIT))
        else:
            raise UnsupportedError("the search is too deep for the simplex back end; use cpsat")

    def by_column(self, node: layout.Record, name: str) -> Array:
        """The columns' entries in one of a node's arrays by variable, as floats."""
        start = (node[name] - self._arena.ctypes.data) // WORD
        return self._arena[start + node["constraints"] : start + node["variables"]]

    def _move_arena(self, size: int) -> None:
        """Pages that are never written take no memory, so the arena grows in large steps."""
        old, search = self._arena, self._search
        nodes = self.nodes[: search["depth"] + 1]
        used = (nodes["end"].max() - old.ctypes.data) // WORD
        block = np.empty(size // WORD + LANES)
        # The same alignment in every run keeps the search the same.
        self._arena = new = block[-block.ctypes.data // WORD % LANES :][: size // WORD]
        new[:used] = old[:used]
        for name in layout.ADDRESSES:
            offset = nodes[name] - old.ctypes.data
            inside = ((offset >= 0) & (offset < old.nbytes)) | (name == "end")
            nodes[name][inside] = offset[inside] + new.ctypes.data
        search["arena_end"] = new.ctypes.data + new.nbytes
        search["copies_end"] = new.ctypes.data + _COPYING_LIMIT - self._spared
        search["shrinking_end"] = new.ctypes.data + _SHRINKING_LIMIT - self._spared
