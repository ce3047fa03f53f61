"""The compiled search. It has a folder of its own, since any edit here recompiles all of it."""
