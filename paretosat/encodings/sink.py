"""Where an encoding writes its clauses."""

from typing import Protocol

TRUE = 1
FALSE = -TRUE


class ClauseSink(Protocol):
    """Holds `TRUE` true from the start. `add` and `poll` may raise, to stop the encoding."""

    def new_literal(self) -> int: ...

    def add(self, clause: list[int]) -> None: ...

    def poll(self) -> None:
        """Called in long work that writes nothing."""
