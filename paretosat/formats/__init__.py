"""Files in and out: one reader for each kind of instance, the result writers and their reader."""

from paretosat.formats.dispatch import load
from paretosat.formats.results.reader import read_result

__all__ = ["load", "read_result"]
