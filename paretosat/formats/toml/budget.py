"""Counts the work of writing a model out, and refuses early what would not end."""

from collections.abc import Iterator, Sequence
from typing import Any

from paretosat.errors import ModelError
from paretosat.limits import MOST_STEPS

_SAMPLE = MOST_STEPS // 30


class Budget:
    def __init__(self) -> None:
        self._spent = 0

    def spend(self, steps: int) -> None:
        self._spent += steps
        if self._spent > MOST_STEPS:
            raise _too_large()

    def loop(self, items: Sequence[Any], steps_each: int) -> Iterator[Any]:
        """The items. A loop whose passes so far point far past the limit is not waited for."""
        self.spend(len(items) * steps_each)
        start = self._spent
        for done, item in enumerate(items, 1):
            yield item
            used = self._spent - start
            if used > _SAMPLE and done > 2 and used * len(items) > 2 * MOST_STEPS * done:
                raise _too_large()


def _too_large() -> ModelError:
    return ModelError(
        f"written out, the model passes the limit of {MOST_STEPS:,} names, numbers and "
        "operations: shorten its loops"
    )
