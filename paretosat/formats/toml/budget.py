"""Counts the work of writing a model out, and refuses a model that takes too much."""

from dataclasses import dataclass

from paretosat.errors import ModelError
from paretosat.model.limits import MOST_STEPS


class TooManyStepsError(ModelError):
    def __init__(self) -> None:
        super().__init__(
            f"written out, the model passes the limit of {MOST_STEPS:,} names, numbers and "
            "operations: shorten its loops"
        )


@dataclass(slots=True)
class StepCount:
    spent: int = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > MOST_STEPS:
            raise TooManyStepsError

    def check_capacity(self, steps: int) -> None:
        if self.spent + steps > MOST_STEPS:
            raise TooManyStepsError

    def refund_items(self, count: int) -> None:
        """A loop's passes pay for its items, so opening its list straight away is free."""
        self.spent -= count
