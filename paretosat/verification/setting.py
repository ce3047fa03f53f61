"""How a verification was asked for, and how far it has come."""

from collections.abc import Collection
from dataclasses import dataclass, field

from paretosat.backends.base import BaseSolver
from paretosat.workers.budget import Budget

Backend = str | type[BaseSolver]


@dataclass
class Stage:
    """Written by the verifying thread, for any other to read."""

    step: str = "reading"
    done: int = 0
    total: int = 0

    def begin(self, step: str, total: int = 0) -> None:
        self.step, self.done, self.total = step, 0, total


@dataclass(frozen=True)
class Setting:
    backend: Backend
    makers: Collection[str]
    """The back ends that made the result, which `auto` avoids."""
    workers: int
    budget: Budget
    progress: Stage
    checkers: list[str] = field(default_factory=list)
    """Those that the verdict rests on. Each prover adds its own."""
    makers_may_help: bool = False
    """Whether the makers get turns once the others stall."""
