"""Where an encoding writes its clauses."""

from collections.abc import Callable
from typing import Protocol

TRUE = 1
FALSE = -TRUE


class ClauseSink(Protocol):
    """Holds `TRUE` true from the start. `add` and `poll` may raise, to stop the encoding."""

    written: int
    """How many clauses it has been given."""

    def new_literal(self) -> int: ...

    def add(self, clause: list[int]) -> None: ...

    def add_all(self, clauses: list[list[int]]) -> None:
        """Quicker than `add` for each. None of them is empty."""

    def add_later(self, clause: Callable[[], list[int]]) -> None:
        """Add a clause that takes long to make. Making it may be broken off and tried again."""

    def poll(self, steps: int = 0) -> None:
        """Called in long work that writes nothing, with the count of its innermost steps."""
