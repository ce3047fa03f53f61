"""Our own solver: a depth-first search over layers of choices, pruned by tables of bounds.

`detect` needs NumPy alone, so that `auto` can look at a problem without loading the kernels.
"""
