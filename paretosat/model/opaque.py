"""A constraint adopted whole from another library. It brings its own check."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from typing import Any

from paretosat.model.expressions import Condition


class Opaque(Condition):
    """Holds for the model's first variables, by their index. It is never part of an expression.

    It is no `ABC`, since that would slow the `isinstance` that is asked of every constraint.
    """

    __slots__ = ()

    @property
    @abstractmethod
    def parts(self) -> Sequence[str]:
        """The name of each of the user's constraints in it."""

    @abstractmethod
    def only(self, parts: Collection[int]) -> "Opaque":
        """The looser constraint that keeps only the parts at these places."""

    @abstractmethod
    def broken_part(self, values: Sequence[int]) -> str | None:
        """The name of a part that these values break, or None if they meet all."""

    @abstractmethod
    def canonical(self) -> str:
        """ASCII for the fingerprint, so it must never change."""

    @abstractmethod
    def write(self, proto: Any, variables: Sequence[tuple[int, int]]) -> None:
        """Fill an empty CP-SAT model with itself, and with variables of these bounds."""

    @abstractmethod
    def written_out(self, problem: Any) -> Any:
        """The `Problem` with rows and clauses in its place, or None if a part is neither."""
