"""Reads instances, and writes and reads results.

`dispatch` picks the reader for a file, from `linear`, `clauses`, `sheets`, `toml` or `builtin`.
`results` has the result formats. The other modules are shared by all of them.
"""

from paretosat.formats.dispatch import load
from paretosat.formats.results.reader import read_result

__all__ = ["load", "read_result"]
