"""The back ends by name. Importing this imports none of them."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from paretosat.backends.offer import Backend

NAMES = ("sat", "cpsat", "native", "piecewise", "enumerate", "simplex", "highs")
"""Each is a folder beside this file. Of two that suit a problem equally, the earlier goes first."""


def backend(name: str) -> "Backend":
    entry: Backend = import_module(f"paretosat.backends.{name}.entry").BACKEND
    return entry


def names_with(capability: str) -> list[str]:
    """The back ends that have this flag of `Backend` set."""
    return [name for name in NAMES if getattr(backend(name), capability)]
