"""Counts the work of writing a model out, and refuses early what would not end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from paretosat.errors import ModelError
from paretosat.model.limits import MOST_STEPS

_SAMPLE = MOST_STEPS // 30


@dataclass(slots=True)
class _Loop:
    spent_before: int
    passes: int
    begun: int = 0


class Budget:
    def __init__(self) -> None:
        self._spent = 0
        self._loops: list[_Loop] = []
        self._next_forecast = 0

    def spend(self, steps: int) -> None:
        self._spent += steps
        if self._spent > MOST_STEPS:
            raise _too_large()

    def check_capacity(self, steps: int) -> None:
        if self._spent + steps > MOST_STEPS:
            raise _too_large()

    def loop(self, items: Sequence[Any], steps_each: int) -> Iterator[Any]:
        """Yield the items, and refuse the loop early if it is on course to far exceed the limit."""
        self.check_capacity(len(items) * steps_each)
        if not self._loops:
            self._next_forecast = self._spent + _SAMPLE
        self._loops.append(loop := _Loop(self._spent, len(items)))
        for item in items:
            loop.begun += 1
            self.spend(steps_each)
            yield item
            if self._spent > self._next_forecast:
                self._next_forecast = self._spent + _SAMPLE
                # Twice the limit, as the first passes over a triangle are twice the mean.
                if self._forecast() > 2 * MOST_STEPS:
                    raise _too_large()
        self._loops.pop()

    def _forecast(self) -> int:
        """Estimate the total work, assuming that the open loops go on at their rate so far."""
        end = self._spent
        for loop in reversed(self._loops):
            end = loop.spent_before + (end - loop.spent_before) * loop.passes // loop.begun
        return end


def _too_large() -> ModelError:
    return ModelError(
        f"written out, the model passes the limit of {MOST_STEPS:,} names, numbers and "
        "operations: shorten its loops"
    )
