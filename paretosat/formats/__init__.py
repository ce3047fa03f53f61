"""Reads instances.

`dispatch` picks the reader for a file, from `linear`, `clauses`, `sheets`, `toml` or `builtin`.
The other modules are shared by all of them, and by `results`.
"""
